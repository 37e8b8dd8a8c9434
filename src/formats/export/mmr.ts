import { commentLines, matrixLiteral, wrap } from './layout';
import { usedTerms, type ExportedModel, type Terms } from './model';
import { identifier, nameRegister } from './names';

const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u;

/** A scalar signal, or an array of them. */
interface Signal {
  readonly name: string;
  /** Such as "[2, 3]", or empty for a scalar. */
  readonly extents: string;
  /** Its entries, as written in an expression, and the place of the first among all inputs or outputs. */
  readonly entries: string[];
  readonly first: number;
}

/** The names that the block defines besides the signals. One that a signal has taken gets a number. */
const OWN_NAMES = ['x', 'input', 'output', 'z', 'terms', 'A', 'B', 'C', 'D', 'F', 'H'] as const;
type OwnNames = Record<(typeof OWN_NAMES)[number], string>;

/** One `model` block, with its matrices inside it, so that they collide with nothing that is appended. */
export function writeMmr(model: ExportedModel): string {
  const register = nameRegister();
  const inputs = signalsOf(model.inputs, 'u', register);
  const outputs = signalsOf(model.outputs, 'y', register);
  const own = Object.fromEntries(OWN_NAMES.map((name) => [name, register(name)])) as OwnNames;
  const terms = usedTerms(model);

  const declare = (signals: Signal[]) => signals.map(({ name, extents }) => name + extents).join(', ');
  const states = model.order > 0 ? [`states  ${own.x}[${model.order}]`] : [];
  const matrices = { A: model.A, B: model.B, C: model.C, D: model.D, F: terms.F, H: terms.H };
  const params = (['A', 'B', 'C', 'D', 'F', 'H'] as const)
    .filter((name) => matrices[name].some((row) => row.length > 0))
    .map((name) => `param ${own[name]} = ${matrixLiteral(matrices[name], matrices[name][0].length, '  ')}`);
  const paragraphs = [
    [...states, `inputs  ${declare(inputs)}`, `outputs ${declare(outputs)}`],
    params,
    [
      ...argumentLines(model, terms, inputs, own),
      ...equationLines(model, terms, outputs, own),
      ...aroundLines(model, inputs),
    ],
  ];
  const body = paragraphs.map((lines) => lines.map((line) => `  ${line}\n`).join('')).join('\n');
  return `${commentLines('#', model.notes).join('\n')}\n\nmodel ${safeName(model.name, 'Reduced')} {\n${body}}\n`;
}

/** The input as one vector of deviations, and the monomials. */
function argumentLines(
  { order, operatingPoint }: ExportedModel,
  { factors }: Terms,
  inputs: Signal[],
  own: OwnNames,
): string[] {
  const given = soleVector(inputs) ?? column(inputs.flatMap(({ entries }) => entries));
  const input = `let ${own.input} = ${given}${operatingPoint ? ` - ${column(operatingPoint.u)}` : ''}`;
  if (factors.length === 0) return [input];
  const products = factors.map((monomial) => monomial.map((k) => `${own.z}[${k + 1}]`).join('*'));
  return [
    input,
    `let ${own.z} = ${order > 0 ? `[${own.x}; ${own.input}]` : own.input}`,
    `let ${own.terms} = ${column(products)}`,
  ];
}

function equationLines(
  { order, operatingPoint }: ExportedModel,
  { factors }: Terms,
  outputs: Signal[],
  own: OwnNames,
): string[] {
  const sum = (onState: string, onInput: string, onTerms: string) =>
    [order > 0 && `${onState}*${own.x}`, `${onInput}*${own.input}`, factors.length > 0 && `${onTerms}*${own.terms}`]
      .filter(Boolean)
      .join(' + ');
  const state = order > 0 ? [`${own.x}' = ${sum(own.A, own.B, own.F)}`] : [];
  const response = `${operatingPoint ? `${column(operatingPoint.y)} + ` : ''}${sum(own.C, own.D, own.H)}`;
  const vector = soleVector(outputs);
  if (vector) return [...state, `${vector} = ${response}`];
  const entries = outputs.flatMap((signal) => signal.entries);
  return [
    ...state,
    `let ${own.output} = ${response}`,
    ...entries.map((entry, k) => `${entry} = ${own.output}[${k + 1}]`),
  ];
}

function aroundLines({ operatingPoint }: ExportedModel, inputs: Signal[]): string[] {
  if (!operatingPoint) return [];
  const values = inputs.map(
    ({ name, first, entries }) => `${name} = ${column(operatingPoint.u.slice(first, first + entries.length))}`,
  );
  return [`around ${values.join(', ')}`];
}

/** Puts "u[1]", "u[2]" together again as u[2]. What is not a whole array becomes scalars. */
function signalsOf(names: readonly string[], fallback: string, register: (wanted: string) => string): Signal[] {
  const signals: Signal[] = [];
  const parsed = names.map((name) => /^([^[]+)\[(\d+)(?:, ?(\d+))?\]$/.exec(name));
  for (let first = 0; first < names.length;) {
    const base = parsed[first]?.[1];
    let end = first + 1;
    while (base !== undefined && parsed[end]?.[1] === base) end++;
    const [, , rows, cols] = parsed[end - 1] ?? [];
    const whole = base !== undefined && Number(rows) * Number(cols ?? 1) === end - first;
    const name = register(safeName(whole ? base : names[first], fallback));
    const height = Number(rows);
    const index = (k: number) => (cols ? `[${(k % height) + 1}, ${Math.floor(k / height) + 1}]` : `[${k + 1}]`);
    const entries = whole ? names.slice(first, end).map((_, k) => name + index(k)) : [name];
    signals.push({ name, extents: whole ? index(entries.length - 1) : '', entries, first });
    first += entries.length;
  }
  return signals;
}

/** The name that stands for all the signals at once, if there is one. */
function soleVector([first, ...rest]: Signal[]): string | undefined {
  return rest.length === 0 && !first.extents.includes(',') ? first.name : undefined;
}

function safeName(name: string, fallback: string): string {
  return NAME.test(name) ? name : identifier(name, fallback);
}

function column(entries: readonly (string | number)[]): string {
  const lines = wrap(entries.map(String), '; ').join('\n    ');
  return entries.length === 1 && !lines.startsWith('-') ? lines : `[${lines}]`;
}
