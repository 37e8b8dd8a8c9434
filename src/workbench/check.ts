import type { Request } from '../language/compile/compile';
import { error } from '../language/problem';
import { Findings } from './checks/findings';
import { checkMatch } from './checks/match';
import { obtainMoments } from './checks/moments';
import { orderFits, ordersOf, trialMatch, workingOrders } from './checks/orders';
import { withParameters } from './checks/parametric';
import { prepare } from './checks/prepare';
import { resultOf } from './open';
import type { Checked, Result, WithMoments } from './result';
import { type Session, startSession } from './session';
import type { Options, Source } from './source';
import { byDegree, checkedEntry } from './wording/entry';

/** The operations beyond which a check leaves the moments, and all that needs them, unchecked. */
const CHECK_WORK = 6e10;
/** `moments` checks the stability only of models this small, where that costs nothing. */
const SMALL_MODEL = 200;

export const AFTER_ERROR = 'Not reached, because of an earlier finding.';

/** The diagnostics, assumptions and order bounds of a file. */
export function check(source: Source, options: Options = {}): Result {
  const session = startSession(source, options);
  return resultOf(session, checkAll(session));
}

/** The original's moments, and no more work than that. */
export function moments(source: Source, options: Options = {}): Result<Checked | WithMoments> {
  const session = startSession(source, options);
  requireReduction(session);
  const entries = session.requests.map((request): Checked | WithMoments => {
    const { subject, settings } = request;
    const findings = new Findings();
    const { generator, ...generatorCheck } = session.generatorCheck(request.generator);
    findings.include(generatorCheck.findings);
    if (subject.kind === 'model' && subject.system.states <= SMALL_MODEL)
      findings.include(session.modelCheck(subject).findings);
    const full = generator && withParameters(request, generator);
    const stage = full && obtainMoments(session, full.request, full.generator, settings.degree);
    if (stage) findings.include(stage.findings);
    session.problems.push(...findings.problems);
    const obtained = stage?.obtained;
    const entry = checkedEntry(session, request, { findings, whyNot: 'Only the moments were asked for.', obtained });
    return obtained ? { ...entry, moments: { original: byDegree(obtained.moments) } } : entry;
  });
  return resultOf(session, entries);
}

/** Checks every block, also those that no reduction uses, and adds the problems to the session's. */
export function checkAll(session: Session): Checked[] {
  const entries = session.requests.map((request) => checkRequest(session, request));
  if (session.options.name !== undefined) return entries;
  for (const generator of session.generators)
    session.problems.push(...session.generatorCheck(generator).findings.problems);
  for (const model of session.models) session.problems.push(...session.modelCheck(model).findings.problems);
  return entries;
}

export function requireReduction({ reductionNames, problems }: Session): void {
  if (reductionNames.length > 0 || problems.some(({ severity }) => severity === 'error')) return;
  const message =
    'There is nothing to reduce. A file needs a `model` and a `generator`; with several of either, it also needs a `reduce` block that names them.';
  problems.push(error('nothing-to-reduce', { start: 0, end: 0 }, message));
}

function checkRequest(session: Session, request: Request): Checked {
  const findings = new Findings();
  const prepared = prepare(session, request, findings, CHECK_WORK);
  const working = prepared && orderFits(prepared, session, findings) ? workingOrders(session, prepared) : undefined;
  if (prepared && working) checkMatch(prepared, trialMatch(prepared, working), () => working, findings);
  session.problems.push(...findings.problems);
  const reached = {
    obtained: prepared?.obtained,
    initial: prepared?.target.initial,
    working: working && ordersOf(working),
  };
  return checkedEntry(session, request, { findings, whyNot: AFTER_ERROR, ...reached });
}
