import type { Request } from '../language/compile/compile';
import { applyEdits } from '../language/problem';
import { counted, figure, gigabytes } from '../language/wording';
import { projectionBytes } from '../reduction/design/polynomial/starts';
import { verify } from '../reduction/matching/match';
import { isPrescribed, polynomialSetting } from '../reduction/matching/settings';
import { MATCH } from '../reduction/moments/target';
import { isSearched } from '../reduction/validation/conditions';
import { simulationCosts } from '../reduction/validation/effort';
import type { InputRange } from '../reduction/validation/inputs';
import type { Reference } from '../reduction/validation/reference';
import { monomialCount } from '../series/monomials';
import { operationCount } from '../system/forms/cost';
import { equationsOfSystem } from '../system/forms/equations';
import { taylorPolynomial } from '../system/forms/polynomial';
import { isLinearSystem } from '../system/system';
import { AFTER_ERROR, requireReduction } from './check';
import { Findings } from './checks/findings';
import { checkMatch } from './checks/match';
import { orderFits, ordersOf, workingOrders } from './checks/orders';
import { prepare, type Prepared } from './checks/prepare';
import { designed, formsOf, type Pace, paceOf } from './design';
import { resultOf, UsageError } from './open';
import { type OwnInput, refuseOwnErrors, withOwnInput } from './own-input';
import { responsesAt, type Wanted } from './plots';
import { forcedPlots } from './plots/forced';
import { valueSizes } from './plots/value-sizes';
import { qualityOf } from './quality';
import { changesFor, workingRemedies } from './remedies';
import type { Checked, Reduced, Remedy, Resimulation, Result } from './result';
import { type Session, startSession } from './session';
import type { Options, Source } from './source';
import { byDegree, checkedEntry } from './wording/entry';
import { matricesOf, modelOf, secondOrderOf } from './wording/matrices';
import { remedyStage } from './wording/stages';
import { stateNotes, statesOf } from './wording/states';
import { formNotes, verdictOf } from './wording/verdict';

/** Beyond this many equations at the top degree, the order that works is searched for only to explain a failure. */
const QUICK_EQUATIONS = 200;
/** Further remedies are tried while less than this share of the budget is spent, which takes some seconds. */
const REMEDY_SHARE = 0.2;

/** Designs, verifies and assesses each reduction of a file. */
export function reduce(source: Source, options: Options = {}): Result<Checked | Reduced> {
  const session = startSession(source, options);
  requireReduction(session);
  return resultOf(
    session,
    session.requests.map((request) => reduceRequest(source, session, request)),
  );
}

/**
 * The responses of a finished reduction at a multiple of its inputs.
 * @param options its `parameters` are the values of the ranged params for every run, in place of each run's own.
 * With `only: 'forced'`, the result holds the forced-response curves instead
 */
export function resimulate(
  source: Source,
  reduced: Reduced,
  scale: number,
  options: Options & { parameters?: readonly number[]; ownInput?: OwnInput; only?: 'forced' } = {},
): Resimulation {
  if (!(scale > 0 && scale < Infinity)) throw new UsageError('The amplitude must be a positive number.');
  const own = options.ownInput && withOwnInput(source, reduced.model, options.ownInput);
  const session = startSession(own?.source ?? source, { ...options, name: reduced.name });
  refuseOwnErrors(session, source);
  const prepared = session.requests[0] && prepare(session, session.requests[0], new Findings());
  const { inputs, outputs } = prepared ? prepared.request.sizes : { inputs: -1, outputs: -1 };
  if (
    !prepared ||
    inputs !== reduced.sizes.inputs ||
    outputs !== reduced.sizes.outputs ||
    prepared.request.settings.degree !== reduced.degree ||
    prepared.conditions.parameters.length !== (reduced.parameters?.length ?? 0)
  ) {
    throw new UsageError('The model has changed since it was reduced. Reduce it again.');
  }
  const { ranges } = prepared.conditions;
  const claimed = (isSearched(prepared.conditions) && reduced.quality.claim?.ranges) || ranges;
  const reference = prepared.reference(
    ranges.map((range, j): InputRange => [claimed[j][0] && range[0], claimed[j][1] && range[1]]),
  );
  const subject = { prepared, reference, model: modelOf(reduced), entry: reduced };
  if (options.only) return { scale, trials: [], plots: forcedPlots(subject, scale) };
  const responses = responsesAt(subject, reduced, { scale, parameters: options.parameters }, options.progress);
  return { ...responses, ...(own && { ownInput: own.name }) };
}

function reduceRequest(source: Source, session: Session, request: Request): Checked | Reduced {
  const findings = new Findings();
  const prepared = prepare(session, request, findings);
  const fits = prepared && orderFits(prepared, session, findings) && designFits(session, prepared, findings);
  const entry = fits ? reducePrepared(source, session, prepared, findings) : undefined;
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

/** Reduces the file again with each change that a miss suggests. An order that the user chose is left alone. */
function remediesOf(
  source: Source,
  session: Session,
  { request }: Prepared,
  reference: Reference | undefined,
  { say, share, isStopped }: Pace,
  miss: Parameters<Wanted['remedies']>,
): Remedy[] {
  const { options } = session;
  const { subject, settings, name } = request;
  if (!reference || options.simulate === false || settings.order !== 'auto' || isPrescribed(settings)) return [];
  const mayProject =
    !options.form &&
    !polynomialSetting(settings) &&
    !formsOf(session, request).includes('projected') &&
    subject.kind === 'model' &&
    !isLinearSystem(subject.system);
  return workingRemedies(
    changesFor(source.text, request, mayProject, ...miss),
    () => share() < REMEDY_SHARE,
    ({ title, edits }) => {
      if (isStopped()) return undefined;
      say(remedyStage(title));
      const quietly = { ...options, name: name.text, simulate: false, plots: false, progress: undefined, isStopped };
      return reduce({ ...source, text: applyEdits(source.text, edits) }, quietly).reductions[0];
    },
  );
}

/** Refuses a design that would not fit in memory, before any of it is begun. */
function designFits(
  { options, spentBytes }: Session,
  { request, target, reference }: Prepared,
  findings: Findings,
): boolean {
  const { subject } = request;
  // The reference of a linear model is made only if the design needs it.
  const isLinear = subject.kind === 'model' && isLinearSystem(subject.system);
  const system = isLinear ? subject.system : reference()?.original.system;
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

function reducePrepared(source: Source, session: Session, prepared: Prepared, findings: Findings): Reduced | undefined {
  const { request, target, obtained } = prepared;
  const { simulate = true, plots: drawn = true } = session.options;
  const pace = paceOf(session, request);
  const { say } = pace;
  say('simulating the original');
  const { found, reference, spec } = designed(session, prepared, pace);
  const isOverBudget = pace.share() >= 1;
  const design = found.best?.design;

  say('verifying the moments');
  const finished = design?.finished();
  const verification = finished && verify(finished.model.system(), spec);
  const candidate = design &&
    finished &&
    verification && {
      model: finished.polynomial ?? taylorPolynomial(finished.model.system(), spec.settings.degree),
      method: design.method,
      mismatch: Math.max(...design.mismatch()) <= MATCH ? verification.worst : design.mismatch(),
    };
  const working = () => workingOrders(session, prepared);
  checkMatch(prepared, candidate, working, findings);
  if (!design || !finished || !candidate || !verification?.moments) return undefined;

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
  const { model, radius } = finished;
  const compared = { prepared, reference, model, entry: checked };
  const { quality, plots } = qualityOf(compared, findings, {
    matched,
    found,
    forms: formsOf(session, request),
    plots: !drawn ? 'none' : simulate ? 'all' : 'without responses',
    remedies: (...miss) => remediesOf(source, session, prepared, reference, pace, miss),
    say,
  });
  const { subject } = request;
  if (isOverBudget && quality.meetsTolerance !== true) {
    const message = `The search spent its budget, and this is the best model until then. \`budget = ${figure(4 * spec.settings.budget)}\` in the \`reduce\` block lets it go on.`;
    findings.report('warning', 'budget-spent', request.given.get('budget')?.range ?? request.name.range, message);
  }
  const simulation =
    matched && reference && subject.kind === 'model' ? simulationCosts(model, reference, subject.system) : undefined;
  const cost = {
    ...(simulation && { simulation }),
    original: subject.kind === 'model' ? operationCount(subject.system) : null,
    reduced: operationCount(model.system()),
  };
  const correctionRadius = radius === undefined ? null : radius * quality.amplitude;
  const states = matched ? statesOf(compared) : {};
  if (matched) quality.notes.push(...formNotes(design.form, correctionRadius, cost), ...stateNotes(states));
  const { parameters } = prepared.conditions;
  const sizes = drawn && simulate && matched ? valueSizes(model, prepared.conditions) : undefined;
  return {
    ...checked,
    moments: { original: byDegree(target.moments), reduced: byDegree(verification.moments) },
    form: design.form,
    ...matricesOf(candidate, request.sizes.inputs, target.drive.basis.variables),
    equations: equationsOfSystem(model.system()),
    ...(sizes && { valueSizes: sizes }),
    ...(design.form === 'projected' && { correctionRadius }),
    ...(request.pins && { subcircuit: request.pins }),
    ...(finished.positions && { secondOrder: secondOrderOf(model.space, finished.positions) }),
    cost,
    ...(parameters.length > 0 && { parameters: [...parameters] }),
    ...states,
    mismatch: Object.fromEntries(
      verification.mismatch.map((mismatch, k) => [k + 1, Math.min(mismatch, Number.MAX_VALUE)]),
    ),
    verdict: verdictOf(matched, Math.max(...verification.mismatch), checked, quality, cost, findings),
    quality,
    plots,
  };
}
