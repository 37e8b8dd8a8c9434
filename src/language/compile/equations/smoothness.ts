import { findSingularity } from '../../../system/expansion/local-series';
import { smoothnessOf } from '../../../system/expansion/smoothness';
import type { System } from '../../../system/system';
import { type Fix, insertAt } from '../../problem';
import type { Block, Range } from '../../syntax';
import { figure } from '../../wording';
import { type Context, fail } from '../context';

/** A kink at the operating point, which leaves a series up to some degree only. */
export interface Kink {
  readonly degree: number;
  readonly range: Range;
  readonly fixes: readonly Fix[];
  readonly wording: KinkWording;
}

/** What lies at the point, and how to smooth it. */
interface KinkWording {
  readonly cause: string;
  readonly remedy: string;
}

const HAS_KINK = 'This has its kink';
const WORDINGS = new Map<string, KinkWording>([
  ['abs', { cause: HAS_KINK, remedy: 'Use a smooth stand-in, such as `x*tanh(x/0.01)` for `abs(x)`' }],
  ['sign', { cause: 'This has its jump', remedy: 'Use a smooth stand-in, such as `tanh(x/0.01)` for `sign(x)`' }],
  ['max', { cause: 'The two sides of this `max` meet', remedy: 'Use a smooth stand-in' }],
  ['min', { cause: 'The two sides of this `min` meet', remedy: 'Use a smooth stand-in' }],
  ['interp', { cause: 'This table changes its slope at a point that lies', remedy: 'Round the corners of the table' }],
]);
const OF_ROOT = { cause: HAS_KINK, remedy: 'Add a small constant under the root, as in `sqrt(a^2 + b^2 + 1e-4)`' };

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
  (ys[k+1] - ys[k])/abs(xs[k+1] - xs[k])/2 *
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
  const wording = WORDINGS.get(place.context.calls.get(range)?.callee.text ?? '') ?? OF_ROOT;
  if (limit.degree > 0) return { degree: limit.degree, range, fixes, wording };
  return fail(
    'not-smooth',
    range,
    `${wording.cause} exactly at ${point.where}, so the equations have no Taylor series there. ${wording.remedy}, or move the operating point a little.`,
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
  const cause = `${argumentName(operation)} is ${figure(argument)}`;
  fail('not-smooth', origins[tag], `This has no Taylor series at ${where}, where ${cause}. ${wayOut}`);
}

function argumentName(operation: string | number): string {
  if (typeof operation === 'string') return `the argument of \`${operation}\``;
  if (operation === -1) return 'the divisor';
  return operation === 0.5 ? 'the argument of the root' : `the base of the power ${figure(operation)}`;
}

/** Fails unless the series reaches the degree of a reduction. */
export function checkDegree(kink: Kink | undefined, degree: number, lower: (degree: number) => Fix[]): void {
  if (!kink || degree <= kink.degree) return;
  fail(
    'not-smooth',
    kink.range,
    `${kink.wording.cause} exactly at the operating point, so the Taylor series ends at degree ${kink.degree}, and degree ${degree} is wanted. ${kink.wording.remedy}, or set \`degree = ${kink.degree}\`.`,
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
    insertAt(call.brackets.end - 1, ', 0.01'),
    insertAt(block.range.end, `\n\nfunction ${name}${definition}\n`),
  ];
  return [{ title: `Round the kink of ${call.callee.text} over a width of 0.01`, edits }];
}
