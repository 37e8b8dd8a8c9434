import { findSingularity } from '../../system/local-series';
import { smoothnessOf } from '../../system/smoothness';
import type { System } from '../../system/system';
import { type Fix, insertion } from '../problem';
import type { Block, Range } from '../syntax';
import { figure } from '../wording';
import { type Context, fail } from './context';

/** A kink at the operating point, which leaves a series up to some degree only. */
export interface Kink {
  readonly degree: number;
  readonly range: Range;
  readonly fixes: readonly Fix[];
}

const rounded = (x: string): string => `(${x}).*tanh((${x})/width)`;

/** Each equals its function at the kink, and again a few widths away. So the operating point stays where it is. */
const STAND_INS = new Map([
  ['abs', '(x, width) = x.*tanh(x/width)'],
  ['sign', '(x, width) = tanh(x/width)'],
  ['max', `(a, b, width) = (a + b + ${rounded('a - b')})/2`],
  ['min', `(a, b, width) = (a + b - ${rounded('a - b')})/2`],
  [
    'interp',
    `(xs, ys, x, width) = (ys[1] + ys[length(ys)])/2 + sum(
  (ys[k+1] - ys[k])/(xs[k+1] - xs[k])/2 *
  (${rounded('x - xs[k]')} - ${rounded('x - xs[k+1]')})
  for k in 1..length(xs)-1)`,
  ],
]);

export interface PointName {
  readonly where: string;
  readonly wayOut: string;
}

export interface Place {
  readonly context: Context;
  readonly block: Block;
  /** The place of each step's tag. */
  readonly origins: readonly Range[];
}

/** Fails where a term has no series at a system's point of rest. Gives the kink that limits the degree, if one does. */
export function checkSmooth(place: Place, system: System, point: PointName, guess?: Float64Array): Kink | undefined {
  const { limit, clippedRoots } = smoothnessOf(system, guess);
  checkRegular(place, system, point, clippedRoots);
  if (!limit) return undefined;
  const range = place.origins[limit.tag];
  const fixes = standIn(place, range);
  if (limit.degree > 0) return { degree: limit.degree, range, fixes };
  return fail(
    'not-smooth',
    range,
    `This has its kink exactly at ${point.where}, so the equations have no Taylor series there. Use a smooth stand-in, such as \`x*tanh(x/0.01)\` for \`abs(x)\`, or move the kink away.`,
    fixes,
  );
}

/** Fails at a pole or a branch point. */
export function checkRegular(
  { origins }: Place,
  system: System,
  { where, wayOut }: PointName,
  clippedRoots?: ReadonlySet<number>,
): void {
  const found = findSingularity(system) && findSingularity(system, clippedRoots ?? smoothnessOf(system).clippedRoots);
  if (!found) return;
  const { operation, argument, tag } = found;
  const cause =
    operation === -1
      ? 'the divisor'
      : operation === 0.5
        ? 'the argument of the root'
        : typeof operation === 'number'
          ? `the base of the power ${figure(operation)}`
          : `the argument of \`${operation}\``;
  fail(
    'not-smooth',
    origins[tag],
    `This has no Taylor series at ${where}, where ${cause} is ${figure(argument)}. ${wayOut}`,
  );
}

/** Fails unless the series reaches the degree of a reduction. */
export function checkDegree(kink: Kink | undefined, degree: number, lower: (degree: number) => Fix[]): void {
  if (!kink || degree <= kink.degree) return;
  fail(
    'not-smooth',
    kink.range,
    `This has its kink exactly at the operating point, so the Taylor series ends at degree ${kink.degree}, and degree ${degree} is wanted. Use a smooth stand-in, or set \`degree = ${kink.degree}\`.`,
    [...kink.fixes, ...lower(kink.degree)],
  );
}

/** Calls a smooth function in place of the built-in at this range, and defines it after the block. */
function standIn({ context, block }: Place, range: Range): Fix[] {
  const call = context.calls.get(range);
  const definition = call && STAND_INS.get(call.callee.text);
  if (!call || !definition || (call.args.length === 1 && definition.startsWith('(a, b'))) return [];
  const taken = new Set([...context.definitionOf.keys()].map(({ text }) => text));
  const stem = `smooth_${call.callee.text}`;
  let name = stem;
  for (let k = 2; taken.has(name); k++) name = `${stem}${k}`;
  const edits = [
    { range: call.callee.range, text: name },
    ...insertion('', call.brackets.end - 1, ', 0.01').edits,
    ...insertion('', block.range.end, `\n\nfunction ${name}${definition}\n`).edits,
  ];
  return [{ title: `Round the kink of ${call.callee.text} over a width of 0.01`, edits }];
}
