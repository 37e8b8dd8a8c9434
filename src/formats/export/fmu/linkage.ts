/** The names under which an FMU's functions are linked. */

/**
 * Defines `FMU(type, name)`, which starts the definition of a function. FMI 2.0 wants a prefix of the model's own in the
 * source, and none in a shared library.
 */
export function prefixMacros(prefix: string): string {
  return `/*
 * The functions have the prefix ${prefix}_, so several models link into one program. Define FMI2_FUNCTION_PREFIX to choose
 * another, or FMI2_OVERRIDE_FUNCTION_PREFIX for a shared library with no prefix.
 */
#if !defined(FMI2_FUNCTION_PREFIX) && !defined(FMI2_OVERRIDE_FUNCTION_PREFIX)
#define FMI2_FUNCTION_PREFIX ${prefix}_
#define FMU_HAS_OWN_PREFIX
#endif

#if defined(_WIN32) || defined(__CYGWIN__)
#define FMU_EXPORT __declspec(dllexport)
#elif defined(__GNUC__)
#define FMU_EXPORT __attribute__((visibility("default")))
#else
#define FMU_EXPORT
#endif

#if defined(FMI2_OVERRIDE_FUNCTION_PREFIX)
#define FMU(type, name) FMU_EXPORT type name
#else
#define FMU_JOIN(a, b) a##b
#define FMU_NAME(a, b) FMU_JOIN(a, b)
#define FMU(type, name) type FMU_NAME(FMI2_FUNCTION_PREFIX, name)
#endif`;
}

/**
 * Second names for the functions that `definitions` holds. Importers build a shared library from the source with no
 * macro, and expect their own copy of FMI's header to drop the prefix, but this source reads no such header.
 */
export function plainNames(definitions: string, prefix: string): string {
  const lines = [...definitions.matchAll(/^FMU\((.*?), (\w+)\)\(([^)]*)\)/gm)].map(([, type, name, list]) => {
    const declared = list.replace(/\s+/g, ' ');
    const passed = declared === 'void' ? [] : declared.split(', ').map((each) => each.split(/[ *]/).at(-1));
    const call = `${type === 'void' ? '' : 'return '}${prefix}_${name}(${passed.join(', ')})`;
    return `FMU_PLAIN(${type}, ${name}, (${declared}), ${call})`;
  });
  return `/* A shared library that is built with neither macro has the plain names too. They do not clash with another model's. */
#if defined(FMU_HAS_OWN_PREFIX)
#if defined(_MSC_VER) && defined(_M_IX86)
#define FMU_PLAIN(type, name, list, call) __pragma(comment(linker, "/EXPORT:" #name "=_${prefix}_" #name))
#elif defined(_MSC_VER)
#define FMU_PLAIN(type, name, list, call) __pragma(comment(linker, "/EXPORT:" #name "=${prefix}_" #name))
#elif defined(_WIN32) || defined(__CYGWIN__)
#define FMU_PLAIN(type, name, list, call) \\
    __asm__(".section .drectve\\n.ascii \\" -export:" #name "=${prefix}_" #name "\\"\\n.text");
#elif defined(__GNUC__)
#define FMU_PLAIN(type, name, list, call) FMU_EXPORT __attribute__((weak)) type name list { call; }
#else
#define FMU_PLAIN(type, name, list, call)
#endif
${lines.join('\n')}
#endif`;
}
