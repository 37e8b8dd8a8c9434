import type { CompiledModel, Request } from '../language/compile/compile';
import type { CompiledMoments } from '../language/compile/moments';
import { insertion } from '../language/problem';
import { count, counted, figure, gigabytes, percent } from '../language/wording';
import { integers } from '../numerics/grids';
import { type Matrix, peak } from '../numerics/matrix';
import { type Drive, driveOf, type Generator, type ModalSeries, toModalBasis } from '../reduction/drive';
import { type Fit, fitMoments, type Unidentifiable } from '../reduction/fit';
import { distinctFrequencies } from '../reduction/modes';
import { momentMatrices, steadyState, steadyStateBytes, steadyStateWork } from '../reduction/moments';
import { Findings } from './findings';
import type { Session } from './session';

/** A fit is poor when it leaves this share of the data, or when a moment's standard error is this share of it. */
const POOR_RESIDUAL = 0.05;
const POOR_MOMENT = 0.2;
/** The most unknowns that a fit may have. */
const FIT_UNKNOWNS = 800;

/** The original's moments: computed, given or fitted. */
export interface Obtained {
  readonly drive: Drive;
  readonly moments: readonly Matrix[];
  readonly modal: ModalSeries;
  readonly fit?: Fit;
}

/** @param mostWork the operations beyond which the moments are left uncomputed, with a note */
export function obtainMoments(
  session: Session,
  request: Request,
  generator: Generator,
  degree: number,
  mostWork = Infinity,
): { findings: Findings; obtained?: Obtained } {
  return session.shared(request, `moments ${degree}`, () => {
    const findings = new Findings();
    const drive = driveOf(generator, degree);
    const { subject } = request;
    if (subject.kind === 'model')
      return { findings, obtained: computed(session, request, subject, drive, mostWork, findings) };
    for (const id of ['stability', 'resonance'] as const)
      findings.judge(id, undefined, 'Only the moments of the model are known.');
    const fit = subject.given ? undefined : fitted(subject, drive, findings);
    const moments = subject.given?.slice(0, degree + 1) ?? fit?.moments;
    return { findings, obtained: moments && { drive, moments, modal: toModalBasis(drive, moments), fit } };
  });
}

function computed(
  { options, spentBytes }: Session,
  request: Request,
  { system, block }: CompiledModel,
  drive: Drive,
  mostWork: number,
  findings: Findings,
): Obtained | undefined {
  const { degree } = drive.basis;
  const bytes = spentBytes + steadyStateBytes(system, drive, false);
  const job = `The moments of ${counted(system.states, 'state')} to degree ${degree}`;
  if (bytes > options.memory || steadyStateWork(system, drive) > mostWork) {
    const cause =
      bytes > options.memory
        ? `${job} need about ${gigabytes(bytes)}, and ${gigabytes(options.memory)} are available.`
        : `${job} take too long for a check.`;
    if (mostWork < Infinity)
      findings.report(
        'info',
        'unchecked',
        request.name.range,
        `Resonance and the order are unchecked. ${cause} They are checked when the model is reduced.`,
      );
    else
      findings.report(
        'error',
        'limit',
        block.name.range,
        `${cause} Lower \`degree\`, use fewer frequencies, or use a coarser model.`,
      );
    findings.judge('resonance', undefined, cause);
    return undefined;
  }

  const state = steadyState(system, drive, {
    progress: (l) => options.progress?.(`Computing the moments of degree ${l}`),
  });
  if ('resonant' in state) {
    const frequency = drive.frequency[state.resonant];
    const terms = drive.basis.factors[state.resonant]
      .map((j) => drive.generator.modes.frequencies[j])
      .sort((a, b) => b - a);
    const sum = terms
      .map((term, k) => `${k === 0 ? '' : term < 0 ? ' − ' : ' + '}${figure(Math.abs(term), 6)}`)
      .join('');
    const which =
      terms.length === 1
        ? `the generator's frequency ${sum}`
        : `the sum of generator frequencies ${sum} = ${figure(frequency, 6)}`;
    const cause = `The model has a pole at ${which} rad/s, so it has no moment of degree ${terms.length}.`;
    const ways = [
      frequency > 0 || terms.length === 1 ? 'Shift or remove a frequency' : 'Give the model a restoring term',
      'add damping',
      ...(terms.length > 1 ? [`set \`degree = ${terms.length - 1}\``] : []),
    ];
    findings.judge('resonance', false, cause);
    findings.report('error', 'resonance', request.generator.ranges.rate, `${cause} ${ways.join(', or ')}.`);
    return undefined;
  }
  const moments = momentMatrices(drive, state.outputs);
  const overflow = moments.findIndex((moment) => !(peak(moment.data) < 1e150));
  if (overflow >= 0) {
    findings.report(
      'error',
      'invalid-value',
      block.name.range,
      `The moments of degree ${overflow} overflow. Choose units in which the model's numbers are nearer to 1, or lower \`degree\`.`,
    );
    return undefined;
  }
  const sums = distinctFrequencies(drive.frequency.subarray(1));
  findings.judge(
    'resonance',
    true,
    `None of the ${counted(sums.length, 'sum')} up to degree ${degree}, from ${figure(sums[0])} to ${figure(sums[sums.length - 1])} rad/s, is a pole.`,
  );
  return { drive, moments, modal: state.outputs };
}

function fitted(subject: CompiledMoments, drive: Drive, findings: Findings): Fit | undefined {
  const { degree, count: monomials } = drive.basis;
  const range = subject.dataRange;
  if (monomials - 1 > FIT_UNKNOWNS) {
    findings.report(
      'error',
      'limit',
      range,
      `A fit to degree ${degree} has ${count(monomials - 1)} unknowns, above the limit of ${FIT_UNKNOWNS}. Lower \`degree\`, or use fewer frequencies.`,
    );
    return undefined;
  }
  const fit = fitMoments(drive.generator, subject.recordings, degree);
  if (!fit)
    findings.report(
      'error',
      'invalid-value',
      range,
      'From the initial state of a run, the generator grows without bound before the recording ends. Check the vectors after `from`.',
    );
  else if ('proposals' in fit) reportUnidentifiable(subject, fit, degree, findings);
  else {
    const vague = integers(1, degree).find((l) => fit.uncertainty[l] > POOR_MOMENT);
    if (fit.residual > POOR_RESIDUAL) {
      findings.report(
        'warning',
        'poor-fit',
        range,
        `The fit leaves ${percent(fit.residual)} of the data unexplained. Unless that is noise, raise \`discard\` past the transient, check the vectors after \`from\`, or record at a smaller amplitude.`,
      );
    } else if (vague) {
      findings.report(
        'warning',
        'poor-fit',
        range,
        `The noise leaves Y${vague} uncertain by ${fit.uncertainty[vague] > 1 ? 'more than' : `${percent(fit.uncertainty[vague])} of`} its size. Record longer or at more varied amplitudes, or lower \`degree\`.`,
      );
    }
    return fit;
  }
  return undefined;
}

function reportUnidentifiable(
  { dataRange }: CompiledMoments,
  { rank, unknowns, identifiable, proposals }: Unidentifiable,
  degree: number,
  findings: Findings,
): void {
  const vectors = proposals.map((initial) => `[${initial.join(' ')}]`);
  const record =
    vectors.length > 0
      ? `Record ${counted(vectors.length, 'more run')}, from ${vectors.join(', ')}`
      : 'Record longer runs, from more initial states';
  const lower = identifiable > 0 ? `; or set \`degree = ${identifiable}\`` : '';
  const lines = vectors.map((vector, k) => `\n  # run "more-${k + 1}.csv" from ${vector}`).join('');
  const fixes = vectors.length > 0 ? [insertion('List the runs to record', dataRange.end, lines)] : undefined;
  findings.report(
    'error',
    'unidentifiable',
    dataRange,
    `These runs cannot identify degree ${degree}: the regression has rank ${rank} of ${unknowns}. ${record}${lower}.`,
    fixes,
  );
}
