/** Files that the first release wrote. */
import { describe, expect, it } from 'vitest';
import { moments } from '../../src/workbench';
import { EXPORT_FORMATS, exportModel } from '../../src/workbench/export';
import { fixture, loaded } from './files';
import { call, isSkipped, LANGUAGES, numbersIn, PYTHON, withExport } from './runners';

const [stored] = JSON.parse(fixture('format-1/result.json.txt').toString()).reductions;
const [x, u] = [
  [0.3, -0.2],
  [1.4, -0.1],
];
const inOldModule = (script) =>
  withExport(stored, 'python', { 'old.py': fixture('format-1/plant.py') }, (run) => run(PYTHON, '-c', script));

describe('a stored result', () => {
  it.each(Object.keys(EXPORT_FORMATS))('is exported as %s', (format) => {
    expect(exportModel(stored, format).length).toBeGreaterThan(1000);
  });

  for (const language of LANGUAGES) {
    it.skipIf(isSkipped(language) || isSkipped('python'))(`gives in ${language} what its old module gives`, () => {
      const old = numbersIn(
        inOldModule(`from old import *; print(*derivative([${x}], [${u}]), *output([${x}], [${u}]))`),
      );
      const values = call(language, stored, [
        ['derivative', x, u],
        ['output', x, u],
      ]);
      expect(values).toEqual(old.map((value) => expect.closeTo(value, 11)));
    });
  }

  it.skipIf(isSkipped('python'))('keeps every name of its old module', () => {
    const script = `import old, plant
for name in dir(old):
    if name.isupper(): print(name, repr(getattr(old, name)) == repr(getattr(plant, name)))`;
    const names = 'A B C D F FACTORS H INPUTS OUTPUTS U0 X0 Y0'.split(' ');
    expect(inOldModule(script)).toBe(names.map((name) => `${name} True\n`).join(''));
  });

  it.each(['A', 'F2', 'H3', 'powers3', 'u0'])('keeps %s in its MAT file', (name) => {
    expect(loaded(exportModel(stored, 'mat'), name)).toEqual(loaded(fixture('format-1/plant.mat'), name));
  });

  it.each([
    ['old', fixture('format-1/plant.mmr')],
    ['new', exportModel(stored, 'mmr')],
  ])('has its moments in the %s model file', (_, bytes) => {
    const generator = 'generator Tones { frequencies = [0 1]; amplitude = 0.05 }';
    const [again] = moments({ text: `${new TextDecoder().decode(bytes)}\n${generator}` }).reductions;
    const all = (byDegree) => Object.values(byDegree).flat(2);
    expect(all(again.moments.original)).toEqual(all(stored.moments.reduced).map((value) => expect.closeTo(value, 11)));
  });
});
