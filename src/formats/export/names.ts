/** MATLAB allows 63 characters, and C99 tells that many apart. The rest is left for a prefix and a number. */
const LONGEST_NAME = 40;

const GREEK =
  'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega';

/** Drops accents and spells out Greek letters. Other characters stay. */
export function romanised(text: string): string {
  const names = GREEK.split(' ');
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replaceAll('ß', 'ss')
    .replace(/[α-ω]/g, (letter) => names[letter.charCodeAt(0) - 'α'.charCodeAt(0)])
    .replace(/[Α-Ω]/g, (letter) =>
      names[letter.charCodeAt(0) - 'Α'.charCodeAt(0)].replace(/^./, (first) => first.toUpperCase()),
    );
}

/** ASCII letters, digits and single underscores, with a letter first: "ω[2]" becomes omega_2. */
export function identifier(name: string, fallback: string): string {
  const words = romanised(name).match(/[A-Za-z0-9]+/g) ?? [];
  return (/^[A-Za-z]/.test(words[0] ?? '') ? words : [fallback, ...words]).join('_').slice(0, LONGEST_NAME);
}

/** Gives out each name once, and never a reserved one. */
export function nameRegister(reserved: readonly string[] = []): (wanted: string) => string {
  const taken = new Set(reserved);
  return (wanted) => {
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted}_${count}`;
    taken.add(name);
    return name;
  };
}

export function distinctIdentifiers(
  names: readonly string[],
  fallback: string,
  keywords: readonly string[] = [],
): string[] {
  const register = nameRegister();
  const safe = names
    .map((name) => identifier(name, fallback))
    .map((name) => (keywords.includes(name) ? `${name}_` : name));
  // A name that needs no change keeps its spelling, even if an earlier one is changed into it.
  const kept = names.map((name, k) => (safe[k] === name ? register(name) : undefined));
  return safe.map((name, k) => kept[k] ?? register(name));
}
