import { integers } from '../../numerics/grids';
import type { Form } from '../../system/forms/equations';
import { chunks, comment } from './layout';
import { constraintsOf, type ExportedModel, type SecondOrder } from './model';
import { romanised } from './names';
import { isAlias } from './program';

const TERMS_PER_LINE = 2;
/** TeX holds a whole display in memory, so a long equation is set as several. */
const LINES_PER_DISPLAY = 200;

/** A document that needs only amsmath, with every equation written out. */
export function writeLatex(model: ExportedModel): string {
  const { order, inputs, outputs, parameters, equations } = model;
  const { symbols, definitions } = namedTerms(model);
  const constraints = constraintsOf(model).map((form) => equation('0', summandsOf(form, symbols)));
  const legend = (symbol: string, names: readonly string[], offset: readonly number[]) =>
    names.map((name, k) => {
      const shift = offset[k] === 0 ? '' : ` ${signed(-offset[k])}`;
      return `\\item $${symbol}_{${k + 1}} = \\texttt{${escaped(name)}}${shift}$`;
    });
  return `${[
    comment('%', model.notes),
    '\\documentclass{article}',
    '\\usepackage{amsmath}',
    '\\allowdisplaybreaks',
    '\\begin{document}',
    `The reduced model \\texttt{${escaped(model.name)}} has order ${order}. Its inputs and outputs are:`,
    '\\begin{itemize}',
    ...legend('u', inputs, model.u0),
    ...legend('y', outputs, model.y0),
    ...legend('p', parameters, model.p0),
    '\\end{itemize}',
    ...equations.derivative.map((form, i) => equation(`\\dot{x}_{${i + 1}}`, summandsOf(form, symbols))),
    ...equations.output.map((form, i) => equation(`y_{${i + 1}}`, summandsOf(form, symbols))),
    ...(constraints.length > 0
      ? ['The unknowns $z$ have no derivative. They are 0 at rest, and solve', ...constraints]
      : []),
    ...(definitions.length > 0 ? ['where', ...definitions] : []),
    ...(model.secondOrder ? structure(model.secondOrder) : []),
    '\\end{document}',
  ].join('\n')}\n`;
}

/** Each matrix by its product with a vector, as a row of full numbers is wider than the page. */
function structure({ matrices: { mass, damping, stiffness }, places }: SecondOrder): string[] {
  const states = (list: readonly number[]) => list.map((place) => `$x_{${place + 1}}$`).join(', ');
  const product = (letter: string, rows: typeof mass, vector: string) =>
    rows.map((row, i) =>
      equation(
        `(${letter}${vector})_{${i + 1}}`,
        row.map((entry, j) => `${signed(entry)}\\,${vector}_{${j + 1}}`),
      ),
    );
  return [
    `The model is a structure, whose positions $q$ are ${states(places.positions)} and whose velocities $\\dot{q}$ are ${states(places.velocities)}.`,
    'Its linear part at rest is $M\\ddot{q} + C\\dot{q} + Kq$, with',
    ...product('M', mass, '\\ddot{q}'),
    ...product('C', damping, '\\dot{q}'),
    ...product('K', stiffness, 'q'),
  ];
}

/** How each value is written. A monomial stands for itself; any other term or argument gets a symbol and a definition. */
function namedTerms({ order, inputs, parameters, equations }: ExportedModel) {
  const numbered = (letter: string, count: number) => integers(1, count).map((k) => `${letter}_{${k}}`);
  const symbols = [...numbered('x', order), ...numbered('u', inputs.length), ...numbered('p', parameters.length)];
  const factors = symbols.map((symbol) => [symbol]);
  const definitions: string[] = [];
  const define = (summands: string[]): string[] => {
    const symbol = `w_{${definitions.length + 1}}`;
    definitions.push(equation(symbol, summands));
    return [symbol];
  };
  const factorsOf = (form: Form) => (isAlias(form) ? factors[form.indices[0]] : define(summandsOf(form, symbols)));
  for (const [k, { operation, exponent, arguments: args }] of equations.terms.entries()) {
    const all = operation === 'unknown' ? [`z_{${k + 1}}`] : args.flatMap(factorsOf);
    const argument = `\\left(${monomial(all)}\\right)`;
    const applied = operation === 'power' ? `${argument}^{${exponent}}` : `\\operatorname{${operation}}${argument}`;
    const term = ['unknown', 'sum', 'product'].includes(operation) ? all : define([applied]);
    factors.push(term);
    symbols.push(monomial(term));
  }
  return { symbols, definitions };
}

function summandsOf({ constant, indices, weights }: Form, symbols: readonly string[]): string[] {
  const summands = indices.map((j, k) => `${signed(weights[k])}\\,${symbols[j]}`);
  return constant === 0 && summands.length > 0 ? summands : [signed(constant), ...summands];
}

function equation(left: string, summands: readonly string[]): string {
  const lines = chunks(summands, TERMS_PER_LINE).map((line, k) =>
    k === 0 ? `${left} ={}& ${line.join(' ').replace(/^\+ /, '')}` : `& ${line.join(' ')}`,
  );
  return chunks(lines, LINES_PER_DISPLAY)
    .map((display) => `\\begin{align*}\n${display.join(' \\\\\n')}\n\\end{align*}`)
    .join('\n');
}

function monomial(factors: readonly string[]): string {
  const powers = [...new Set(factors)].map((symbol) => {
    const power = factors.filter((factor) => factor === symbol).length;
    return power === 1 ? symbol : `${symbol}^{${power}}`;
  });
  return powers.join(' ');
}

function signed(value: number): string {
  return `${value < 0 ? '-' : '+'} ${String(Math.abs(value)).replace(/e\+?(.*)/, ' \\cdot 10^{$1}')}`;
}

/** For the typewriter font, which holds all of ASCII at its usual codes. Any other character is shown by its number. */
function escaped(text: string): string {
  return romanised(text).replace(/[^A-Za-z0-9[\](),. ]/gu, (character) => {
    const code = character.codePointAt(0) ?? 0;
    return /[!-~]/.test(character) ? `\\symbol{${code}}` : `(U+${code.toString(16).toUpperCase().padStart(4, '0')})`;
  });
}
