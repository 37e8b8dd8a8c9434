import { commentLines } from './layout';
import { offsetsOf, usedTerms, type ExportedModel, type Rows } from './model';
import { romanised } from './names';

const TERMS_PER_LINE = 2;
/** TeX holds a whole display in memory, so a long equation is set as several. */
const LINES_PER_DISPLAY = 200;

/** A document that needs only amsmath, with every equation written out. */
export function writeLatex(model: ExportedModel): string {
  const { order, inputs, outputs } = model;
  const terms = usedTerms(model);
  const offsets = offsetsOf(model);
  const symbols = [...model.A.map((_, i) => `x_{${i + 1}}`), ...inputs.map((_, j) => `u_{${j + 1}}`)];
  const monomials = [...symbols, ...terms.factors.map((factors) => monomial(factors, symbols))];
  const joined = (...blocks: Rows[]) => blocks[0].map((_, i) => blocks.flatMap((rows) => rows[i]));
  const legend = (symbol: string, names: readonly string[], offset: readonly number[]) =>
    names.map((name, k) => {
      const shift = offset[k] === 0 ? '' : ` ${signed(-offset[k])}`;
      return `\\item $${symbol}_{${k + 1}} = \\texttt{${escaped(name)}}${shift}$`;
    });
  return `${[
    ...commentLines('%', model.notes),
    '\\documentclass{article}',
    '\\usepackage{amsmath}',
    '\\allowdisplaybreaks',
    '\\begin{document}',
    `The reduced model \\texttt{${escaped(model.name)}} has order ${order}. Its inputs and outputs are:`,
    '\\begin{itemize}',
    ...legend('u', inputs, offsets.u),
    ...legend('y', outputs, offsets.y),
    '\\end{itemize}',
    ...joined(model.A, model.B, terms.F).map((row, i) => equation(`\\dot{x}_{${i + 1}}`, row, monomials)),
    ...joined(model.C, model.D, terms.H).map((row, i) => equation(`y_{${i + 1}}`, row, monomials)),
    '\\end{document}',
  ].join('\n')}\n`;
}

function equation(left: string, coefficients: readonly number[], monomials: readonly string[]): string {
  const terms = coefficients.flatMap((value, k) => (value === 0 ? [] : [`${signed(value)}\\,${monomials[k]}`]));
  const lines = groups(terms.length > 0 ? terms : ['0'], TERMS_PER_LINE).map((line, k) =>
    k === 0 ? `${left} ={}& ${line.join(' ').replace(/^\+ /, '')}` : `& ${line.join(' ')}`,
  );
  return groups(lines, LINES_PER_DISPLAY)
    .map((display) => `\\begin{align*}\n${display.join(' \\\\\n')}\n\\end{align*}`)
    .join('\n');
}

function monomial(factors: readonly number[], symbols: readonly string[]): string {
  const powers = [...new Set(factors)].map((index) => {
    const power = factors.filter((factor) => factor === index).length;
    return power === 1 ? symbols[index] : `${symbols[index]}^{${power}}`;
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

function groups<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, k) => items.slice(k * size, (k + 1) * size));
}
