import { complexFigure, count, counted, figure, percent } from '../language/wording';
import { monomials, ofDegree } from '../series/monomials';
import {
  type Checked,
  hasModel,
  type Reduced,
  type Result,
  type Rows,
  type Trial,
  type WithMoments,
} from '../workbench/result';

/** Larger matrices are left to `--json`. */
const WIDEST_MATRIX = 10;
const MOST_MONOMIALS = 130;
const STATUS = { good: 'matched', caution: 'matched, with warnings', failed: 'FAILED' };

export function diagnosticLines(file: string, { diagnostics }: Result): string[] {
  return diagnostics.map(
    ({ line, column, severity, message, code }) => `${file}:${line}:${column}: ${severity}: ${message} [${code}]`,
  );
}

export function checkSummary(entry: Checked): string[] {
  const assumptions = entry.assumptions.map(({ status, title, detail }) => [status, `${title}. ${detail}`]);
  return [
    heading(entry),
    ...indented([
      ...fitLines(entry),
      ...boundLines(entry),
      ...entry.boundDetails.notes,
      'Assumptions',
      ...indented(table(assumptions)),
    ]),
  ];
}

export function momentsSummary(entry: Checked | WithMoments): string[] {
  if (!('moments' in entry)) return [`${heading(entry)}: no moments`];
  const degrees = Object.entries(entry.moments.original).flatMap(([degree, rows]) => {
    if (rows[0].length > MOST_MONOMIALS || rows.length > WIDEST_MATRIX)
      return [`Y${degree} is ${rows.length}×${rows[0].length}; --json prints it.`];
    const basis = monomials(entry.sizes.generator, Number(degree));
    const names = ofDegree(basis, Number(degree)).map((k) => monomialName(basis.factors[k], entry.signals.generator));
    return table([
      [`Y${degree}`, ...entry.signals.outputs],
      ...names.map((name, j) => [`  ${name}`, ...rows.map((row) => signed(row[j], 10))]),
    ]);
  });
  return [heading(entry), ...indented([...fitLines(entry), ...degrees])];
}

export function reduceSummary(entry: Checked | Reduced): string[] {
  if (!hasModel(entry)) return [`${heading(entry)}: no reduced model`, ...indented(boundLines(entry))];
  const { name, sizes, order, method, degree, verdict, quality } = entry;
  const from = sizes.states === null ? 'moments' : count(sizes.states);
  const title = `${name}: ${from} → ${counted(order, 'state')}, Method ${method}, degree ${degree}: ${STATUS[verdict.status]}`;
  const mismatch = `Mismatch: ${Object.entries(entry.mismatch)
    .map(([l, value]) => `${figure(value, 2)} at degree ${l}`)
    .join(', ')}`;
  const common = [verdict.summary, mismatch, ...fitLines(entry), ...boundLines(entry)];
  if (!verdict.matched) return [title, ...indented(common)];
  const trials =
    sizes.states === null
      ? []
      : [`Error from rest (tolerance ${percent(quality.tolerance)})`, ...indented(table(quality.trials.map(trialRow)))];
  const matrices = (['A', 'B', 'C', 'D'] as const).flatMap((key) => matrixLines(key, entry[key]));
  const poles = order > 0 ? [`Poles: ${entry.poles.map((pole) => complexFigure(pole)).join(', ')}`] : [];
  const terms = degree > 1 ? ['The nonlinear terms F and H are in --json, --report and "mmr export".'] : [];
  return [title, ...indented([...common, ...trials, ...quality.notes, ...poles, ...matrices, ...terms])];
}

function heading({ name, model, sizes, generator, degree }: Checked): string {
  const parts = [
    ...(sizes.states === null ? [] : [counted(sizes.states, 'state')]),
    counted(sizes.inputs, 'input'),
    counted(sizes.outputs, 'output'),
  ];
  return `${name}: ${model} (${parts.join(', ')}) under ${generator.name} (σ = ${sizes.generator}), degree ${degree}`;
}

function fitLines({ fit }: Checked): string[] {
  return fit
    ? [
        `Fitted to ${counted(fit.samples, 'sample')} up to degree ${fit.degree}: residual ${figure(fit.residual, 2)}, rank ${fit.rank} of ${fit.unknowns}`,
      ]
    : [];
}

function boundLines({ bounds, boundDetails: { terms, working } }: Checked): string[] {
  const rows = (['I', 'II'] as const).map((method) => {
    const reasons = terms[method].map(({ formula, numbers }) => `${formula}: ${numbers}`).join('; ');
    const works =
      working[method] === undefined || working[method] === bounds[method] ? '' : `; order ${working[method]} works`;
    return [`Method ${method}`, String(bounds[method]), `(${reasons}${works})`];
  });
  return ['Order bounds', ...indented(table(rows))];
}

function trialRow({ input, source, outcome, error }: Trial): string[] {
  const result = error !== null ? percent(error) : outcome === 'not-simulated' ? 'not simulated' : 'BLOWS UP';
  return [source === 'held-out' ? `${input} (held out)` : input, result];
}

function matrixLines(name: string, rows: Rows): string[] {
  if (rows.length === 0 || rows[0].length === 0) return [];
  if (Math.max(rows.length, rows[0].length) > WIDEST_MATRIX)
    return [`${name} is ${rows.length}×${rows[0].length}; --json prints it.`];
  return table(rows.map((row, i) => [i === 0 ? `${name} =` : '', ...row.map((value) => signed(value, 5))]));
}

function monomialName(factors: readonly number[], names: readonly string[]): string {
  const power = (j: number): number => factors.filter((factor) => factor === j).length;
  return [...new Set(factors)].map((j) => (power(j) > 1 ? `${names[j]}^${power(j)}` : names[j])).join('*');
}

function signed(value: number, digits: number): string {
  return `${value < 0 ? '' : ' '}${figure(value, digits)}`;
}

function table(rows: readonly string[][]): string[] {
  const widths = rows[0]?.map((_, j) => Math.max(...rows.map((row) => row[j].length))) ?? [];
  return rows.map((row) =>
    row
      .map((cell, j) => cell.padEnd(widths[j]))
      .join('  ')
      .trimEnd(),
  );
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
