import type { Request } from '../language/compile/compile';
import { counted, gigabytes } from '../language/wording';
import { integers } from '../numerics/grids';
import { isMatch } from '../reduction/design/candidates';
import { design, type Design } from '../reduction/design/search';
import { projectionBytes } from '../reduction/design/starts';
import { verify } from '../reduction/matching/match';
import { methodsOf } from '../reduction/matching/settings';
import type { Specification } from '../reduction/matching/specification';
import { monomialCount } from '../series/monomials';
import { coefficientCount } from '../system/polynomial';
import { polynomialModel } from '../system/reduced-model';
import { AFTER_ERROR, requireReduction } from './check';
import { Findings } from './checks/findings';
import { checkMatch } from './checks/match';
import {
  certainOrder,
  highestOrder,
  leastFloor,
  lowestOrder,
  orderFits,
  ordersOf,
  plainSpecification,
  workingOrders,
} from './checks/orders';
import { prepare, type Prepared } from './checks/prepare';
import { resultOf, UsageError } from './open';
import type { Checked, Reduced, Resimulation, Result } from './result';
import { type Session, startSession } from './session';
import type { Options, Source } from './source';
import { validate, validateAtScale } from './validate';
import { byDegree, checkedEntry } from './wording/entry';
import { matricesOf, polynomialOf } from './wording/matrices';
import { verdictOf } from './wording/verdict';

/** `order = auto` goes this far above the order that matches, and no further than this many coefficients. */
const EXTRA_ORDERS = 60;
const AUTO_COEFFICIENTS = 60_000;
/** Beyond this many equations at the top degree, the order that works is searched for only to explain a failure. */
const QUICK_EQUATIONS = 200;

/** Designs, verifies and assesses each reduction of a file. */
export function reduce(source: Source, options: Options = {}): Result<Checked | Reduced> {
  const session = startSession(source, options);
  requireReduction(session);
  return resultOf(
    session,
    session.requests.map((request) => reduceRequest(session, request)),
  );
}

/** The responses of a finished reduction at a multiple of its inputs. */
export function resimulate(source: Source, reduced: Reduced, scale: number, options: Options = {}): Resimulation {
  if (!(scale > 0 && scale < Infinity)) throw new UsageError('The amplitude must be a positive number.');
  const session = startSession(source, { ...options, name: reduced.name });
  const prepared = session.requests[0] && prepare(session, session.requests[0], new Findings());
  const { inputs, outputs } = prepared ? prepared.request.sizes : { inputs: -1, outputs: -1 };
  if (
    !prepared ||
    inputs !== reduced.sizes.inputs ||
    outputs !== reduced.sizes.outputs ||
    prepared.request.settings.degree !== reduced.degree
  ) {
    throw new UsageError('The model has changed since it was reduced. Reduce it again.');
  }
  return validateAtScale(prepared, polynomialModel(polynomialOf(reduced)), reduced, scale, options.progress);
}

function reduceRequest(session: Session, request: Request): Checked | Reduced {
  const findings = new Findings();
  const prepared = prepare(session, request, findings);
  const fits = prepared && orderFits(prepared, session, findings) && designFits(session, prepared, findings);
  const entry = fits ? reducePrepared(session, prepared, findings) : undefined;
  session.problems.push(...findings.problems);
  return (
    entry ??
    checkedEntry(session, request, {
      findings,
      whyNot: AFTER_ERROR,
      obtained: prepared?.obtained,
      initial: prepared?.target.initial,
    })
  );
}

/** Refuses a design that would not fit in memory, before any of it is begun. */
function designFits(
  { options, spentBytes }: Session,
  { request, target, study }: Prepared,
  findings: Findings,
): boolean {
  const system = study().model?.original.system;
  const { order, degree } = request.settings;
  const bytes =
    spentBytes +
    (system ? projectionBytes(system, typeof order === 'number' ? order : target.drive.basis.variables, degree) : 0);
  if (!system || bytes <= options.memory) return true;
  const cause = `Designing a reduced model from ${counted(system.states, 'state')} needs about ${gigabytes(bytes)}, and ${gigabytes(options.memory)} are available.`;
  findings.report(
    'error',
    'limit',
    request.name.range,
    `${cause} Lower \`degree\` or the order, or use a coarser model.`,
  );
  return false;
}

function reducePrepared(session: Session, prepared: Prepared, findings: Findings): Reduced | undefined {
  const { request, target, obtained } = prepared;
  const { progress, simulate = true, plots: drawn = true } = session.options;
  const say = (stage: string): void => progress?.(`${request.name.text}: ${stage}`);
  say('simulating the original');
  const spec: Specification = {
    target,
    settings: request.settings,
    samples: prepared.study().model?.sampled().samples ?? plainSpecification(prepared).samples,
  };
  const found = search(session, prepared, spec, say);

  say('verifying the moments');
  const verification = found.candidate && verify(found.candidate.model, spec);
  const candidate =
    found.candidate &&
    verification &&
    (isMatch(found.candidate, spec) && !verification.matched
      ? { ...found.candidate, mismatch: verification.worst }
      : found.candidate);
  const working = () => workingOrders(session, prepared);
  checkMatch(prepared, candidate, working, findings);
  if (!candidate || !verification?.moments) return undefined;

  const { matched } = verification;
  const isQuick =
    monomialCount(target.drive.basis.variables, request.settings.degree) * request.sizes.outputs <= QUICK_EQUATIONS;
  const orders = isQuick || !matched ? ordersOf(working()) : {};
  const own = orders[candidate.method];
  if (matched && own !== undefined) orders[candidate.method] = Math.min(own, candidate.model.states);
  const checked = checkedEntry(session, request, {
    findings,
    whyNot: AFTER_ERROR,
    obtained,
    initial: target.initial,
    working: orders,
  });
  const { quality, plots } = validate(prepared, polynomialModel(candidate.model), checked, findings, {
    matched,
    plots: !drawn ? 'none' : simulate ? 'all' : 'without responses',
    errorsByOrder: found.errors,
    say,
  });
  return {
    ...checked,
    moments: { original: byDegree(target.moments), reduced: byDegree(verification.moments) },
    ...matricesOf(candidate, target.drive.basis.variables),
    mismatch: Object.fromEntries(
      verification.mismatch.map((mismatch, k) => [k + 1, Math.min(mismatch, Number.MAX_VALUE)]),
    ),
    verdict: verdictOf(matched, Math.max(...verification.mismatch), checked, quality, findings),
    quality,
    plots,
  };
}

function search(session: Session, prepared: Prepared, spec: Specification, say: (stage: string) => void): Design {
  const { subject, settings } = prepared.request;
  const { inputs, outputs } = prepared.request.sizes;
  const methods = methodsOf(settings);
  const sufficient = leastFloor(session, prepared);
  const original = subject.kind === 'model' ? subject.states.size : Infinity;
  const degree = subject.kind === 'model' && subject.system.steps.length === 0 ? 1 : settings.degree;
  const affordable =
    integers(sufficient, sufficient + EXTRA_ORDERS).findLast(
      (order) => coefficientCount(order, inputs, outputs, degree) <= AUTO_COEFFICIENTS,
    ) ?? 0;
  const certain = certainOrder(prepared, sufficient);
  return design(spec, prepared.study(), {
    lowest: Math.min(original, ...methods.map((method) => lowestOrder(session, prepared, method))),
    highest: Math.min(highestOrder(prepared), Math.max(certain, Math.min(original, affordable))),
    sufficient,
    certain,
    original,
    progress: (order) => say(order < sufficient ? 'trying the lowest orders' : `designing order ${order}`),
  });
}
