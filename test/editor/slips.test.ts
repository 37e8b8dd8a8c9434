import { expect, test } from 'vitest';
import { applyEdits } from '../../src/language/problem';
import { EXAMPLES } from '../syntax/trees';
import { errorsIn, offered } from './problems';

/** Each turns one piece of a sound file into a mistake that people make. */
const SLIPS = [
  [/(\w+)\[([^[\]]*)\]/g, '$1($2)'],
  [/(\w+)\(([^()]*)\)/g, '$1[$2]'],
  [/\b(\w+)(\[[^\]]*\])?'(?= *=)/g, 'd$1$2'],
  [/\b(\w+)(\[[^\]]*\])?'(?= *=)/g, '$1dot$2'],
  [/'(?= *=)/g, ''],
  [/\.([*/^])/g, '$1'],
  [/\^/g, '**'],
  [/(\d)\*/g, '$1'],
  [/\b(param|let|function) /g, ''],
  [/\bparam /g, 'let '],
  [/[)\]}{]/g, ''],
  [/[)\]}]/g, '$&$&'],
  [/\b([a-z]\w+)(\w)(\w)\b/gi, '$1$3$2'],
  [/\b[a-z]\b/g, (letter) => letter.toUpperCase()],
  [/ in /g, ' = '],
  [/,/g, ''],
  [/^ *\w+ *=.*\n/gm, '$&$&'],
  [/\b[xv]\b(?![['])/g, 'abs($&)'],
];

test.each(EXAMPLES)('after a slip in $name, no fix leaves more errors than it found', ({ text: original }) => {
  const sound = original.replace(/ *#.*/g, '').replace(/(param N\s*=) \d+/, '$1 6');
  const worse = [];
  let tried = 0;
  for (const [pattern, replacement] of SLIPS) {
    for (const { index } of sound.matchAll(pattern)) {
      const here = new RegExp(pattern.source, pattern.flags.replace('g', 'y'));
      here.lastIndex = index;
      const text = sound.replace(here, replacement);
      const errors = errorsIn(text);
      for (const { title, edits } of offered(text, errors)) {
        tried++;
        const left = errorsIn(applyEdits(text, edits));
        if (left.length > errors.length)
          worse.push(`${title} in "${text.slice(index - 9, index + 20)}": ${left.map(({ code }) => code)}`);
      }
    }
  }
  expect(worse).toEqual([]);
  expect(tried).toBeGreaterThan(20);
});
