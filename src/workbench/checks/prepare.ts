import type { CompiledModel, Request } from '../../language/compile/compile';
import { figure } from '../../language/wording';
import { type Complex, modulus } from '../../numerics/complex';
import { peak } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import { rounded } from '../../numerics/rounding';
import type { Band } from '../../reduction/matching/settings';
import { mildInitialState, typicalSizes } from '../../reduction/moments/amplitude';
import type { Generator } from '../../reduction/moments/drive';
import type { Fields } from '../../reduction/moments/fields';
import type { Target } from '../../reduction/moments/target';
import { conditionsOf, type Purpose } from '../../reduction/validation/conditions';
import type { Conditions, InputRange, Trial } from '../../reduction/validation/inputs';
import type { Reference } from '../../reduction/validation/reference';
import { defaultBand, generatorTrial } from '../../reduction/validation/trials';
import { monomialCount } from '../../series/monomials';
import { inputPeaks } from '../../system/runs/simulate';
import { isLinearSystem } from '../../system/system';
import type { Session } from '../session';
import { Findings } from './findings';
import { type Obtained, obtainMoments } from './moments';
import { parametersOfRequest, withParameters } from './parametric';
import { sharedReference } from './reference';

/** To choose an amplitude, moments are computed to at least this degree, if they have no more monomials than this. */
const AMPLITUDE_DEGREE = 3;
const AMPLITUDE_MONOMIALS = 2000;
const SMALL = 1e-4;
/** An output with more entries than this is a field. */
const FIELD_ENTRIES = 16;

/** A reduction whose generator is sound and whose moments are known. */
export interface Prepared {
  /** Its model has the ranged params as further inputs. */
  readonly request: Request;
  readonly obtained: Obtained;
  readonly target: Target;
  readonly conditions: Conditions;
  /** Undefined where only moments are known. */
  readonly reference: (ranges?: readonly InputRange[]) => Reference | undefined;
  /** The model's poles as far as they are known, rightmost first. */
  readonly poles?: readonly Complex[];
  /** Computes something once for all reductions under the same conditions. */
  readonly shared: <T>(key: string, compute: () => T) => T;
}

/** Runs the checks that come before any match, and adds what they find. */
export function prepare(
  session: Session,
  request: Request,
  findings: Findings,
  mostWork?: number,
): Prepared | undefined {
  const { subject, settings } = request;
  const { judge, measure } = settings;
  const generatorCheck = session.generatorCheck(request.generator);
  const { generator } = generatorCheck;
  findings.include(generatorCheck.findings);
  const modelCheck = subject.kind === 'model' ? session.modelCheck(subject) : undefined;
  if (modelCheck) findings.include(modelCheck.findings);
  if (!generator) return undefined;
  const { obtained, ...stage } = obtainMoments(session, request, generator, settings.degree, mostWork);
  findings.include(stage.findings);
  if (!obtained || findings.hasError) return undefined;

  const poles = modelCheck?.stability?.poles;
  const band =
    settings.band ??
    defaultBand(generator, () => modulus(poles?.find((pole) => modulus(pole) > 0) ?? { re: 1, im: 0 }));
  const declared = subject.kind === 'model' ? subject.inputRanges : [];
  const initial =
    request.generator.initial ??
    fillingRanges(request, generator, band, declared) ??
    chooseInitial(session, request, generator, obtained, findings, mostWork);
  checkConvergence({ ...obtained, initial }, findings);
  const parameters = parametersOfRequest(request);
  const full = withParameters(request, generator);
  const second =
    parameters.length > 0 ? obtainMoments(session, full.request, full.generator, settings.degree, mostWork) : undefined;
  findings.problems.push(...(second?.findings.problems ?? []));
  const all = second ? second.obtained : obtained;
  if (!all) return undefined;
  const fields = subject.kind === 'model' ? fieldsOf(subject) : [];
  const target = { ...all, fields, initial: Float64Array.from([...initial, ...parameters.map(() => 0)]) };

  const shared = <T>(key: string, compute: () => T): T =>
    session.shared(request, `${key} ${band.join()} ${initial.join()} ${judge} ${measure}`, compute);
  const fromFile = full.request.subject.kind === 'model' ? trialsOfFile(full.request.subject) : [];
  const conditions = shared('conditions', () => ({
    ...conditionsOf(generator, initial, { judge, measure, band, parameters, declared, fromFile }),
    fields,
  }));
  const reference = (ranges = conditions.ranges) => {
    const { subject: model } = full.request;
    return model.kind === 'model'
      ? sharedReference(session, model, settings, conditions, ranges, modelCheck?.stability, shared)
      : undefined;
  };
  return { request: full.request, obtained: all, target, conditions, reference, poles, shared };
}

function fieldsOf({ outputs }: CompiledModel): Fields {
  return outputs.signals.flatMap(({ first, rows, cols }) =>
    rows * cols > FIELD_ENTRIES ? [[first, first + rows * cols - 1] as const] : [],
  );
}

function trialsOfFile({ simulations, system, states }: CompiledModel): Trial[] {
  // With ranged params the system may have other helper states. A run finds their values itself.
  const fitted = (initial: Float64Array): Float64Array =>
    initial.length === system.states
      ? initial
      : new Float64Array(system.states).map((_, k) => (k < states.size ? initial[k] : 0));
  return simulations.map(({ name, signal, initial }) => ({
    name: name.text,
    source: 'file',
    signal,
    initial: initial && fitted(initial),
  }));
}

/** The state from which the generator's input swings as far as the declared ranges are wide. Undefined without any. */
function fillingRanges(
  request: Request,
  generator: Generator,
  band: Band,
  declared: Purpose['declared'],
): Float64Array | undefined {
  const direction = request.generator.direction ?? everyMode(generator);
  // A nonlinear generator is measured at a small size, where it is linear.
  const small = declared.some(Boolean)
    ? generatorTrial(
        generator,
        direction.map((value) => SMALL * value),
        band,
      )
    : undefined;
  if (!small) return undefined;
  const peaks = inputPeaks(small.signal, declared.length);
  const size = Math.min(
    ...declared.map((range, j) => (range ? (SMALL * (range[1] - range[0])) / 2 / peaks[j] : Infinity)),
  );
  return size < Infinity ? direction.map((value) => rounded(size, 2) * value) : undefined;
}

function chooseInitial(
  session: Session,
  request: Request,
  generator: Generator,
  obtained: Obtained,
  findings: Findings,
  mostWork?: number,
): Float64Array {
  const { subject } = request;
  const { states } = generator.system;
  const recorded =
    subject.kind === 'moments'
      ? subject.recordings
          .map(({ initial }) => initial)
          .reduce<Float64Array | undefined>((a, b) => (a && peak(a) >= peak(b) ? a : b), undefined)
      : undefined;
  if (recorded) return recorded;
  const looksFurther =
    subject.kind === 'model' &&
    !isLinearSystem(subject.system) &&
    request.settings.degree < AMPLITUDE_DEGREE &&
    monomialCount(states, AMPLITUDE_DEGREE) <= AMPLITUDE_MONOMIALS;
  const further = looksFurther
    ? obtainMoments(session, request, generator, AMPLITUDE_DEGREE, mostWork).obtained
    : undefined;
  const initial = mildInitialState((further ?? obtained).moments, request.generator.direction ?? everyMode(generator));
  const [what, key] = request.generator.direction
    ? [`Each tone has the amplitude ${figure(peak(initial))}`, 'amplitude']
    : [`The generator starts from [${Array.from(initial, (value) => figure(value)).join(' ')}]`, 'initial'];
  findings.report(
    'info',
    'amplitude-chosen',
    request.generator.block.name.range,
    `${what}, chosen so that the response of \`${subject.block.name.text}\` is at most mildly nonlinear. Set \`${key}\` to the size of your inputs.`,
  );
  return initial;
}

/** A state in which every mode has its share. */
function everyMode({ modes: { vectors, frequencies } }: Generator): Float64Array {
  const sum = Float64Array.from(frequencies, (_, i) =>
    frequencies.reduce(
      (total, frequency, j) =>
        total + vectors.re.data[i * frequencies.length + j] * (frequency === 0 ? 1 : Math.SQRT1_2),
      0,
    ),
  );
  return sum.map((value) => Number((value / peak(sum)).toFixed(3)));
}

function checkConvergence({ moments, initial }: Target, findings: Findings): void {
  const sizes = typicalSizes(moments, initial);
  const present = integers(1, moments.length - 1).filter((l) => sizes[l] > 1e-13 * Math.max(...sizes));
  const figures = present.map((l) => `${figure(sizes[l], 2)} (degree ${l})`).join(', ');
  if (present.length < 2)
    return findings.assumption('convergence', undefined, 'The moments have fewer than two degrees to compare.');
  const falls = sizes[present[present.length - 1]] < sizes[present[0]];
  const otherwise = ' They do not fall, so the match says little at this amplitude; the errors from rest do.';
  findings.assumption(
    'convergence',
    falls,
    `The terms of the output have the sizes ${figures}.${falls ? '' : otherwise}`,
  );
}
