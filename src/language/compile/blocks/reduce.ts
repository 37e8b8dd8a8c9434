import { eigenvalues } from '../../../numerics/dense/eigenvalues';
import { columnOf, type Matrix, peak } from '../../../numerics/dense/matrix';
import { integers } from '../../../numerics/grids';
import type { Sizes } from '../../../reduction/matching/bounds';
import {
  type Assigned,
  type Band,
  DEFAULT_SETTINGS,
  type Overrides,
  polynomialSetting,
  type Settings,
} from '../../../reduction/matching/settings';
import { monomialCount } from '../../../series/monomials';
import { areStable, rightmostFirst } from '../../../system/poles/stability';
import { replacement } from '../../problem';
import type { Range } from '../../syntax';
import { complexFigure, count } from '../../wording';
import { attempt, type Context, fail, Failure } from '../context';
import { wholeNumber } from '../expressions/frame';
import { LIMITS } from '../limits';
import type { Constant } from '../values/types';
import { asDense, isScalar, isVector, sizeOf } from '../values/value';
import { polesOf } from './poles';
import { choiceOf, constantSetting, matrixOf, positiveNumberOf, type Setting, vectorOf, wordOf } from './settings';

type Given = ReadonlyMap<string, Setting>;

/** Reads and cross-checks the settings of a `reduce` block. Each one's own error is reported before any is given up on. */
export function reduceSettings(
  context: Context,
  given: Given,
  sizes: Sizes,
  defaultDegree: number,
  blame: Range,
  overrides: Overrides = {},
): Settings {
  let sound = true;
  const read = <T>(key: string, reader: (setting: Setting) => T): T | undefined => {
    const setting = given.get(key);
    const value = setting && attempt(context, () => reader(setting));
    sound &&= !setting || value !== undefined;
    return value;
  };
  const choice = <Word extends string>(key: string, words: readonly Word[]): Word | undefined =>
    read(key, (setting) => choiceOf(setting, words));
  const whole = (setting: Setting, least: number, most: number) =>
    wholeNumber(setting, constantSetting(setting), `\`${setting.key}\``, least, most);
  const a = read('A', stateMatrix);
  const feedthrough = choice('feedthrough', ['auto', 'true', 'false']) ?? 'auto';
  const settings: Settings = {
    form: overrides.form ?? choice('form', ['auto', 'polynomial', 'projected']),
    degree: overrides.degree ?? read('degree', (setting) => whole(setting, 1, LIMITS.degree)) ?? defaultDegree,
    method: choice('method', ['I', 'II', 'auto']) ?? DEFAULT_SETTINGS.method,
    order:
      overrides.order ??
      read('order', (setting): Settings['order'] | undefined =>
        wordOf(setting) ? choiceOf(setting, ['minimal', 'auto'] as const) : whole(setting, 0, LIMITS.order),
      ) ??
      DEFAULT_SETTINGS.order,
    feedthrough: feedthrough !== 'false',
    avoidsFeedthrough: feedthrough === 'auto',
    linear: choice('linear', ['auto', 'state', 'output']) ?? DEFAULT_SETTINGS.linear,
    tolerance: overrides.tolerance ?? read('tolerance', positiveNumberOf) ?? DEFAULT_SETTINGS.tolerance,
    judge: choice('judge', ['any', 'smooth', 'given', 'steady']) ?? DEFAULT_SETTINGS.judge,
    measure: choice('error', ['relative', 'peak']) ?? DEFAULT_SETTINGS.measure,
    budget: read('budget', positiveNumberOf) ?? DEFAULT_SETTINGS.budget,
    band: read('band', bandOf),
    stateMaps: choice('states', ['true', 'false']) === 'true',
    fullReference: choice('reference', ['auto', 'full']) === 'full',
    poles: read('poles', polesOf),
    a,
    b:
      a &&
      read('B', (setting) =>
        matrixOf(setting, a.rows, sizes.inputs, 'a row for each row of `A`, and a column for each input'),
      ),
    c:
      a &&
      read('C', (setting) =>
        matrixOf(setting, sizes.outputs, a.rows, 'a row for each output, and a column for each row of `A`'),
      ),
    assigned: new Map(),
  };
  if (!sound) throw new Failure();

  const monomials = monomialCount(sizes.generator, settings.degree);
  if (monomials > LIMITS.monomials) {
    fail(
      'limit',
      given.get('degree')?.range ?? blame,
      `Degree ${settings.degree} in ${sizes.generator} generator states has ${count(monomials)} monomials, above the limit of ${count(LIMITS.monomials)}. Lower \`degree\`, or use fewer frequencies.`,
    );
  }
  const complete = withAssigned(withPair(settings, given), given, sizes);
  const fixing = given.get(polynomialSetting(complete) ?? '');
  if (fixing && complete.form === 'projected')
    contradiction(
      fixing,
      `Only a polynomial model can honour this \`${fixing.key}\`, and the projected form was asked for. Remove one of the two.`,
    );
  if (fixing && typeof overrides.order === 'number' && overrides.order !== complete.order)
    contradiction(
      fixing,
      `\`${fixing.key}\` fixes the order at ${complete.order}, not ${overrides.order}. Remove one of the two.`,
    );
  return complete;
}

function contradiction(setting: Setting, message: string): never {
  return fail('contradiction', setting.statement, message, [
    replacement(`Remove ${setting.key}`, setting.statement, ''),
  ]);
}

function stateMatrix(setting: Setting): Matrix {
  const value = constantSetting(setting);
  if (value.rows > LIMITS.order)
    fail(
      'limit',
      setting.range,
      `\`A\` has ${count(value.rows)} rows, above the limit of ${LIMITS.order}. It is the reduced model's matrix, not the original's.`,
    );
  const a = matrixOf(setting, value.rows, value.rows, 'a row and a column for each state of the reduced model', value);
  const poles = rightmostFirst(eigenvalues(a) ?? []);
  if (poles.length === a.rows && areStable(poles)) return a;
  return fail(
    'unstable-poles',
    setting.range,
    `\`A\` has the eigenvalue ${complexFigure(poles[0] ?? { re: NaN, im: 0 })}, so the reduced model would have no steady state. Every eigenvalue needs a negative real part.`,
  );
}

function bandOf(setting: Setting): Band {
  const [low, high] = vectorOf(setting, { length: 2, meaning: 'the lowest and the highest frequency' });
  if (low >= 0 && high > low) return [low || high / 1000, high];
  return fail(
    'invalid-value',
    setting.range,
    '`band` runs from a frequency of 0 or more to a higher one, in rad/s. Write, say, `[0.1 10]`.',
  );
}

/** `poles` or `A` fix the order, and `B` or `C` the method. */
function withPair(settings: Settings, given: Given): Settings {
  const [poles, b, c, method, order] = ['poles', 'B', 'C', 'method', 'order'].map((key) => given.get(key));
  if (poles && settings.a) contradiction(poles, '`A` already has its poles. Remove `poles`, or `A`.');
  if (b && c)
    contradiction(
      c,
      'Method I starts from `A` with `B`, and Method II from `A` with `C`; the match then decides the rest. Remove `B` or `C`.',
    );
  const half = b ?? c;
  if (half && !settings.a)
    contradiction(
      half,
      `\`${half.key}\` means something only beside \`A\`, which sets the state coordinates. Add \`A\`, or remove \`${half.key}\`.`,
    );
  const implied = half && (b ? 'I' : 'II');
  if (half && implied && method && settings.method !== 'auto' && settings.method !== implied) {
    const message = `\`A\` with \`${half.key}\` is the start of Method ${implied}; Method ${settings.method} solves for \`${half.key}\` itself. Switch the method, or give \`${b ? 'C' : 'B'}\` in its place.`;
    fail('contradiction', method.range, message, [replacement(`Switch to Method ${implied}`, method.range, implied)]);
  }
  const fixed = settings.a?.rows ?? settings.poles?.length;
  if (order && fixed !== undefined && typeof settings.order === 'number' && settings.order !== fixed) {
    const message = `\`${poles ? 'poles' : 'A'}\` fixes the order at ${fixed}, not ${settings.order}. Make them agree, or remove \`order\`.`;
    fail('contradiction', order.range, message, [replacement(`Set the order to ${fixed}`, order.range, String(fixed))]);
  }
  return { ...settings, method: implied ?? settings.method, order: fixed ?? settings.order };
}

/** An assigned X_l, F_l or H_l fixes the order by its shape, unless it is a plain 0. */
function withAssigned(settings: Settings, given: Given, sizes: Sizes): Settings {
  const assigned = new Map<number, Assigned>();
  let { order } = settings;
  for (const setting of [...given.values()].filter(({ key }) => /^[XFH]\d/.test(key))) {
    const [kind, degree] = [setting.key[0] as Assigned['kind'], Number(setting.key.slice(1))];
    const other = assigned.get(degree);
    if (degree > settings.degree)
      contradiction(
        setting,
        `\`${setting.key}\` is of degree ${degree}, and the reduction stops at ${settings.degree}. Raise \`degree\`, or remove it.`,
      );
    if (other)
      contradiction(
        setting,
        `\`${other.kind}${degree}\` has already used the freedom of degree ${degree}. Keep one of X, F and H for a degree.`,
      );
    const value = constantSetting(setting);
    const isZero = peak(asDense(setting, value).data) === 0;
    if (settings.linear !== 'auto' && !(isZero && kind === (settings.linear === 'state' ? 'F' : 'H'))) {
      contradiction(
        setting,
        `\`linear = ${settings.linear}\` has already used the freedom of every degree. Remove it, or \`${setting.key}\`.`,
      );
    }
    if (isZero && isScalar(value)) {
      assigned.set(degree, { kind });
      continue;
    }
    if (typeof order !== 'number') order = orderFromShape(kind, degree, value, sizes);
    const [rows, cols] = assignedShape(kind, degree, order, sizes);
    const columns = kind === 'X' ? "the generator's states" : `the ${order} reduced states and the inputs`;
    const meaning = `a row for each ${kind === 'H' ? 'output' : 'reduced state'}, and a column for each monomial of degree ${degree} in ${columns}`;
    const matrix = matrixOf(setting, rows, cols, meaning, value);
    const ofStates = monomialCount(order, degree);
    const isUsed = (j: number): boolean => peak(columnOf(matrix, j)) > 0;
    if (kind === 'H' && !settings.feedthrough && integers(ofStates, cols - 1).some(isUsed)) {
      contradiction(
        setting,
        `With \`feedthrough = false\` no term of the output holds u, and \`${setting.key}\` has some. Make all but its first ${ofStates} columns zero.`,
      );
    }
    assigned.set(degree, { kind, matrix });
  }
  return { ...settings, order, assigned };
}

function assignedShape(
  kind: Assigned['kind'],
  degree: number,
  order: number,
  { generator, inputs, outputs }: Sizes,
): [number, number] {
  return [kind === 'H' ? outputs : order, monomialCount(kind === 'X' ? generator : order + inputs, degree)];
}

/** The order whose shape comes nearest to the value's, so that a wrong shape gets a helpful message. */
function orderFromShape(kind: Assigned['kind'], degree: number, value: Constant, sizes: Sizes): number {
  if (kind !== 'H' && !isVector(value)) return Math.min(value.rows, LIMITS.order);
  const distance = (order: number): number =>
    Math.abs(assignedShape(kind, degree, order, sizes).reduce((a, b) => a * b) - sizeOf(value));
  return integers(0, LIMITS.order).reduce((best, order) => (distance(order) < distance(best) ? order : best));
}
