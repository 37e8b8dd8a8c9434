/** What typesetting makes of each plain character. */
const LOOK_ALIKES: Record<string, RegExp> = {
  ' ': /[\u0085\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/g,
  '-': /[\u2010-\u2015\u2212\ufe63\uff0d]/g,
  '*': /[\u00b7\u00d7\u2217\u2219\u22c5]/g,
  '/': /[\u00f7\u2044\u2215]/g,
  '^': /\u02c6/g,
  "'": /[\u00b4\u02b9\u02bc\u2018\u2019\u2032]/g,
  '"': /[\u201c-\u201e]/g,
};

/** The soft hyphen, zero-width spaces and joiners, direction marks, invisible operators and the byte-order mark. */
const INVISIBLE = /[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufeff]/g;

export interface PlainText {
  readonly original: string;
  readonly ascii: boolean;
  readonly plain: string;
  /** Where the character at this offset of `plain` stands in the original. */
  readonly originOf: (offset: number) => number;
}

/** The text as it would have been typed, had it not been pasted from a PDF or a word processor. */
export function plainText(text: string): PlainText {
  const same = { original: text, ascii: !/[\u0080-\uffff]/.test(text), originOf: (offset: number) => offset };
  if (same.ascii) return { ...same, plain: text };
  let plain = text;
  for (const [character, lookAlikes] of Object.entries(LOOK_ALIKES)) plain = plain.replace(lookAlikes, character);
  plain = plain.replace(INVISIBLE, '');
  if (plain.length === text.length) return { ...same, plain };

  const origins = new Int32Array(plain.length + 1);
  let [from, to] = [0, 0];
  for (const { index } of text.matchAll(INVISIBLE)) {
    while (from < index) origins[to++] = from++;
    from++;
  }
  while (from <= text.length) origins[to++] = from++;
  return { ...same, plain, originOf: (offset) => origins[offset] };
}
