/** The constants of MAT files of versions 5 to 7. */

export const HEADER_BYTES = 128;
export const TAG_BYTES = 8;

/** What the tag of a data element says that it holds. */
export const ELEMENT = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, compressed: 15, utf16: 17 };

/** The class of an array, by its number. */
export const CLASSES = [
  ...['unknown', 'cell', 'struct', 'object', 'char', 'sparse', 'double', 'single'],
  ...['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64', 'function_handle', 'opaque'],
];
