import { LIMITS } from '../language/compile/limits';
import { type Fix, replacement } from '../language/problem';
import type { Range } from '../language/syntax';
import { counted, figure } from '../language/wording';
import { boundsOf, orderForIndex } from '../reduction/bounds';
import { firstMatch, isMatch, leastMatch } from '../reduction/candidates';
import { type Attempt, type Task, worstMismatch } from '../reduction/match';
import { type ModelRanks, ranksOf } from '../reduction/ranks';
import { type Method, methodsOf } from '../reduction/settings';
import { givenStarts, plainStarts, projectedStarts } from '../reduction/starts';
import { bareSamples } from '../reduction/study';
import { EXACT_MATCH, MATCH } from '../reduction/target';
import { monomialCount } from '../series/monomials';
import { sizesOf } from './describe';
import type { Findings } from './findings';
import { judgeRanks } from './judge-ranks';
import type { Prepared } from './prepare';
import type { Session } from './session';

/** Up to this many equations at degree 1, every order from 0 is tried; beyond, only those that the theory allows. */
const SMALL_LINEAR_PROBLEM = 60;
/** The coefficients that a reduced model may have. */
const MOST_COEFFICIENTS = 3e6;

/** The match of least order by each method, with the poles and all else left to the tool. */
export type Working = Partial<Record<Method, Attempt>>;

export function plainTask({ target, request, conditions }: Prepared): Task {
  return { target, settings: request.settings, samples: bareSamples(conditions, sizesOf(request).outputs) };
}

/** The highest order whose coefficients fit the limit. */
export function highestOrder({ request }: Prepared): number {
  const { inputs, outputs } = sizesOf(request);
  let order: number = LIMITS.order;
  while (
    order > 0 &&
    (order + outputs) * monomialCount(order + inputs + 1, request.settings.degree) > MOST_COEFFICIENTS
  )
    order--;
  return order;
}

/** The order below which a method's equations of degree 1 have no solution, but by chance. */
export function linearFloor(session: Session, { request }: Prepared, method: Method): number {
  const { generator, outputs } = sizesOf(request);
  const { inputRank = 0, index = generator } = session.generatorCheck(request.generator).visibility ?? {};
  const { feedthrough } = request.settings;
  return method === 'I' ? generator - (feedthrough ? inputRank : 0) : orderForIndex(outputs, index, feedthrough);
}

export function lowestOrder(session: Session, prepared: Prepared, method: Method): number {
  const { generator, outputs } = sizesOf(prepared.request);
  return generator * outputs <= SMALL_LINEAR_PROBLEM ? 0 : linearFloor(session, prepared, method);
}

/** @param methods those worth the cost of a search */
export function workingOrders(session: Session, prepared: Prepared, methods: readonly Method[]): Working {
  const { request, conditions } = prepared;
  const { degree, feedthrough, linear } = request.settings;
  const { generator, outputs } = sizesOf(request);
  const settings = {
    ...request.settings,
    order: 'minimal',
    poles: undefined,
    a: undefined,
    b: undefined,
    c: undefined,
    assigned: new Map(),
  } as const;
  const task = { ...plainTask(prepared), settings };
  const least = (method: Method) =>
    session.shared(request, `working ${method} ${degree} ${feedthrough} ${linear} ${conditions.band.join()}`, () => {
      const enough = Math.max(linearFloor(session, prepared, method), generator, outputs) + 1;
      return leastMatch(
        method,
        [lowestOrder(session, prepared, method), Math.min(enough, highestOrder(prepared))],
        (own) => plainStarts(own, conditions),
        task,
      );
    });
  return Object.fromEntries(methods.flatMap((method) => (least(method) ? [[method, least(method)]] : [])));
}

export function ordersOf(working: Working): Partial<Record<Method, number>> {
  return Object.fromEntries(Object.entries(working).map(([method, attempt]) => [method, attempt.model.states]));
}

/** A match as the settings ask for it, but without the design: enough to tell whether one exists. */
export function trialMatch(prepared: Prepared, working: Working): Attempt | undefined {
  const task = plainTask(prepared);
  const { order, assigned } = task.settings;
  const allowed = methodsOf(task.settings)
    .flatMap((method) => working[method] ?? [])
    .sort((a, b) => a.model.states - b.model.states);
  if (typeof order !== 'number' && assigned.size === 0) return allowed[0];
  const n = typeof order === 'number' ? order : (allowed[0]?.model.states ?? sizesOf(prepared.request).generator);
  const given = givenStarts(task);
  const attempt = firstMatch(n, [given ?? plainStarts(task, prepared.conditions)], task);
  const study = given || (attempt && isMatch(attempt, task)) ? undefined : prepared.study().model;
  if (!study) return attempt;
  // A model with few essential states is matched below every bound.
  const projected = firstMatch(n, projectedStarts(task, study, n, false), task);
  return projected && isMatch(projected, task) ? projected : attempt;
}

/** Reports an order whose model would be too large to hold. */
export function orderFits(prepared: Prepared, session: Session, findings: Findings): boolean {
  const { request } = prepared;
  const { order, degree } = request.settings;
  const needed =
    typeof order === 'number'
      ? order
      : Math.min(...methodsOf(request.settings).map((method) => linearFloor(session, prepared, method)));
  if (needed <= highestOrder(prepared)) return true;
  findings.report(
    'error',
    'limit',
    orderRange(prepared),
    `Order ${needed} is above ${highestOrder(prepared)}, the limit for a reduced model of degree ${degree} with these inputs and outputs. Lower the order or \`degree\`, or use fewer frequencies.`,
  );
  return false;
}

/** Judges the assumptions on an attempt, and explains it if it is no match or a poor one. */
export function judgeAttempt(
  prepared: Prepared,
  attempt: Attempt | undefined,
  working: () => Working,
  findings: Findings,
): void {
  const { request } = prepared;
  const task = plainTask(prepared);
  const { order } = request.settings;
  if (!attempt) {
    findings.report(
      'error',
      'match-failed',
      orderRange(prepared),
      'No order that was tried gives a match, since the equations are too close to singular. Lower `degree`, or use fewer frequencies that lie further apart.',
    );
    return;
  }
  const matched = isMatch(attempt, task);
  const ranks = ranksOf(attempt.model, task);
  const problemsBefore = findings.problems.length;
  if (ranks) judgeRanks(request, attempt, ranks, matched, findings);
  const explained = findings.problems.slice(problemsBefore).some(({ severity }) => severity === 'error');
  if (!matched && !explained) reportFailure(prepared, attempt, ranks, ordersOf(working()), findings);
  if (!matched) return;

  const mismatch = worstMismatch(attempt);
  if (mismatch > EXACT_MATCH) {
    const wayOut =
      request.settings.poles || request.settings.a
        ? "Choose poles nearer to the generator's frequencies, or leave them to the tool."
        : 'Raise the order, lower `degree`, or use frequencies that lie further apart.';
    const condition = ranks
      ? ` Ω₁ has the condition number ${figure(ranks.omega.condition, 2)}, and W_l about its l-th power.`
      : '';
    findings.report(
      'warning',
      'ill-conditioned',
      orderRange(prepared),
      `Conditioning costs this match its last digits: the mismatch is ${figure(mismatch, 2)} at degree ${attempt.mismatch.indexOf(mismatch) + 1}.${condition} ${wayOut}`,
    );
  }
  const { subject } = request;
  if (subject.kind === 'model' && attempt.model.states >= subject.states.size) {
    const wayOut = typeof order === 'number' ? 'Lower the order' : 'Use fewer frequencies, or a larger `tolerance`,';
    findings.report(
      'warning',
      'order-not-smaller',
      orderRange(prepared),
      `Order ${attempt.model.states} is no smaller than the model, which has ${counted(subject.states.size, 'state')}. ${wayOut} or keep the model as it is.`,
    );
  }
}

/** The text that sets the order. */
function orderRange({ request: { given, name } }: Prepared): Range {
  return (given.get('poles') ?? given.get('A') ?? given.get('order'))?.range ?? name.range;
}

function reportFailure(
  prepared: Prepared,
  attempt: Attempt,
  ranks: ModelRanks | undefined,
  working: Partial<Record<Method, number>>,
  findings: Findings,
): void {
  const { given, settings } = prepared.request;
  const order = attempt.model.states;
  const degree = attempt.mismatch.findIndex((mismatch) => !(mismatch <= MATCH)) + 1;
  const allowed = methodsOf(settings);
  const needed = Math.min(...allowed.map((method) => working[method] ?? Infinity));
  const other = (['I', 'II'] as const).find(
    (method) => !allowed.includes(method) && (working[method] ?? Infinity) <= order,
  );
  const [orderSetting, methodSetting, fixedBy] = [
    given.get('order'),
    given.get('method'),
    ['poles', 'A'].find((key) => given.has(key)),
  ];
  const tooLow = order < needed && needed < Infinity;

  const ways: string[] = [];
  const fixes: Fix[] = [];
  if (tooLow) {
    const method = allowed.find((candidate) => working[candidate] === needed);
    ways.push(`Order ${needed} works, with Method ${method}${fixedBy ? `: give \`${fixedBy}\` that size` : ''}.`);
    if (orderSetting && !fixedBy)
      fixes.push(replacement(`Set the order to ${needed}`, orderSetting.range, String(needed)));
  }
  if (other) ways.push(`Method ${other} works at order ${order}.`);
  if (other && methodSetting && !settings.b && !settings.c)
    fixes.push(replacement(`Switch to Method ${other}`, methodSetting.range, other));
  if (ways.length === 0) {
    const assigned = settings.assigned.get(degree);
    ways.push(
      assigned
        ? `Remove \`${assigned.kind}${degree}\`, or raise the order.`
        : fixedBy
          ? `Choose poles nearer to the generator's frequencies, or remove \`${fixedBy}\`.`
          : 'Raise the order, or use frequencies that lie further apart.',
    );
  }
  if (degree > 1) ways.push(`\`degree = ${degree - 1}\` works as it is.`);
  const bound = boundsOf(sizesOf(prepared.request), settings);
  const promised = Math.min(...allowed.map((method) => (method === 'I' ? bound.methodOne : bound.methodTwo)));
  const belowBound = order < promised ? ` The bound is ${promised}.` : '';
  const message = `Degree ${degree} cannot be matched at order ${order}: the mismatch is ${figure(attempt.mismatch[degree - 1], 2)}${causeOf(degree, attempt.method, ranks)}.${belowBound} ${ways.join(' ')}`;
  findings.report('error', tooLow ? 'order-too-low' : 'match-failed', orderRange(prepared), message, fixes);
}

function causeOf(degree: number, method: Method, ranks?: ModelRanks): string {
  if (!ranks) return '';
  const { omega } = ranks;
  if (degree === 1 && method === 'I' && omega.rank < omega.of)
    return `, since Ω₁ has rank ${omega.rank} of ${omega.of}`;
  const own = ranks.degrees.find((entry) => entry.degree === degree);
  const xi = degree === 1 ? ranks.xi : own?.xi;
  const index = own?.index?.index;
  const because =
    own?.index && index && index > own.index.least
      ? `, and (W_${degree}, S₁^⟨${degree}⟩) has the index ${index} where the bound assumes ${own.index.least}`
      : '';
  return xi && xi.rank < xi.of
    ? `, since Ξ_${degree} has rank ${xi.rank} of ${xi.of}${because}`
    : `, since its equations are too close to singular (Ω₁ has the condition number ${figure(omega.condition, 2)})`;
}
