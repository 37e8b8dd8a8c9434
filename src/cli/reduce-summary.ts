import { complexFigure, count, counted, figure, percent } from '../language/wording';
import { type Checked, hasModel, type Reduced, type Rows, type Trial } from '../workbench/result';
import { costGain, evaluationText, gainText } from '../workbench/wording/cost';
import { JUDGED } from '../workbench/wording/verdict';
import { paragraph, styled, table } from './layout';
import { boundLines, fitLines, heading, restRows, signed, subheading } from './summary';
import type { Line, Span, Style } from './terminal';

/** Larger matrices would not fit the page, and are left to `--json`. */
const WIDEST_MATRIX = 6;
const MOST_POLES = 20;

/** Accuracy and cost first, then what they rest on, and last the model. */
export function reduceSummary(entry: Checked | Reduced): Line[] {
  if (!hasModel(entry)) return [...heading(entry, 'no reduced model'), ...boundLines(entry)];
  const { name, sizes, order, form = 'polynomial', method, degree, verdict, quality } = entry;
  const from = sizes.states === null ? 'moments' : count(sizes.states);
  const [style, status] = statusOf(entry);
  const judged = verdict.matched && quality.worst ? `, judged on ${JUDGED[quality.judge ?? 'any']}` : '';
  const title = `${name}: ${from} → ${counted(order, 'state')}, ${form}, Method ${method}, degree ${degree}: ${status}${judged}`;
  const mismatch = Object.entries(entry.mismatch).map(([l, value]) => `${figure(value, 2)} at degree ${l}`);
  const figures = [
    ...(verdict.matched ? [...settledRows(entry), errorRow(entry), ...costRows(entry)] : []),
    ['Mismatch', mismatch.join(', ')],
    ...restRows(entry),
  ];
  const lead = [...paragraph(styled(style, title)), ...table(figures, 2), ...fitLines(entry)];
  if (!verdict.matched) return [...lead, ...paragraph(verdict.summary, 2), ...boundLines(entry)];
  const trials = quality.trials.map((trial) => trialRow(trial, quality.tolerance));
  return [
    ...lead,
    ...quality.notes.flatMap((note) => paragraph(note, 2)),
    ...(sizes.states === null ? [] : [...subheading('Error from rest'), ...table(trials, 4)]),
    ...boundLines(entry),
    ...modelLines(entry),
  ];
}

function statusOf({ verdict: { matched, status, accuracy } }: Reduced): [Style, string] {
  if (!matched) return ['failed', 'FAILED'];
  if (accuracy === 'unusable') return ['failed', 'UNUSABLE'];
  if (accuracy === 'missed') return ['caution', 'matched, but misses the tolerance'];
  return status === 'good' ? ['good', 'matched'] : ['caution', 'matched, with warnings'];
}

/** Where the file leaves the design little freedom, what the match promises comes first. */
function settledRows({ quality: { settledError, judge } }: Reduced): Span[][] {
  if (settledError === undefined || judge === 'steady') return [];
  if (settledError === null) return [['Settled', styled('failed', 'blows up')]];
  return [['Settled', `${percent(settledError)} on the generator's input`]];
}

function errorRow({ quality: { worst, trials, tolerance, inputsTried, standIn, measure }, verdict }: Reduced): Span[] {
  const exploding = trials.find(({ outcome, judged }) => outcome === 'reduced-blows-up' && judged !== false);
  if (exploding) return ['Error', styled('failed', `blows up on "${exploding.input}"`)];
  if (!worst || worst.error === null) return ['Error', styled('caution', 'unknown')];
  const remarks = [
    `tolerance ${percent(tolerance)}${measure === 'peak' ? ' of the peak response' : ''}`,
    ...(inputsTried ? [`the worst of ${counted(inputsTried, 'input')}`] : []),
    ...(standIn ? ['an estimate'] : []),
    ...(verdict.accuracy === 'unknown' ? ['unknown on some inputs'] : []),
  ];
  const style = verdict.accuracy === 'within' ? 'good' : verdict.accuracy === 'unusable' ? 'failed' : 'caution';
  return ['Error', styled(style, `${percent(worst.error)} on "${worst.input}" (${remarks.join('; ')})`)];
}

function costRows({ cost }: Reduced): Span[][] {
  if (!cost) return [];
  const gain = gainText(cost);
  const text = gain ? `${gain}; ${evaluationText(cost)}` : evaluationText(cost);
  return [['Cost', styled((costGain(cost) ?? Infinity) < 1 ? 'caution' : undefined, text)]];
}

function trialRow({ input, source, outcome, error, judged }: Trial, tolerance: number): Span[] {
  const label = judged === false ? `${input} (not judged)` : source === 'held-out' ? `${input} (held out)` : input;
  if (error === null)
    return [label, outcome === 'not-simulated' ? styled('faint', 'not simulated') : styled('failed', 'BLOWS UP')];
  if (judged === false) return [label, styled('faint', percent(error))];
  return [label, styled(error > tolerance ? 'caution' : undefined, percent(error))];
}

/** A to D are printed only where they are a part of the model's equations. */
function modelLines(entry: Reduced): Line[] {
  const { form, order, degree, poles, equations, parameters } = entry;
  const listed = poles.slice(0, MOST_POLES).map((pole) => complexFigure(pole));
  const further = poles.length > MOST_POLES ? ` and ${count(poles.length - MOST_POLES)} more` : '';
  const start = [...subheading('Model'), ...(order > 0 ? paragraph(`Poles: ${listed.join(', ')}${further}`, 4) : [])];
  if (form === 'projected') {
    const text = `Its equations have ${counted(equations?.terms.length ?? 0, 'nonlinear term')}. They are in --report, "mmr export" and --json --form projected.`;
    return [...start, ...paragraph(text, 4)];
  }
  const rest = [
    ...(degree > 1 ? ['The nonlinear terms F and H'] : []),
    ...(parameters ? ['the terms in the params'] : []),
  ];
  const where = `${rest.join(' and ').replace(/^t/, 'T')} are in --json, --report and "mmr export".`;
  return [
    ...start,
    ...(['A', 'B', 'C', 'D'] as const).flatMap((key) => matrixLines(key, entry[key])),
    ...(rest.length > 0 ? paragraph(where, 4) : []),
  ];
}

function matrixLines(name: string, rows: Rows): Line[] {
  if (rows.length === 0 || rows[0].length === 0) return [];
  if (Math.max(rows.length, rows[0].length) > WIDEST_MATRIX)
    return paragraph(`${name} is ${rows.length}×${rows[0].length}; --json prints it.`, 4);
  return table(
    rows.map((row, i) => [i === 0 ? `${name} =` : '', ...row.map((value) => signed(value, 5))]),
    4,
  );
}
