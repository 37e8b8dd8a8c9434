import { norm, scaleInPlace } from '../../numerics/matrix';
import { type Run, type RunOptions, scaledSignal, type Signal } from '../../system/simulate';
import { type Original, runOriginal, runWork } from './original';
import { TRIAL_TOLERANCE } from './trials';

/** The operations that one run of the original may take: for a trial, some seconds; for what only adds detail, less. */
export const RUN_WORK = { trial: 1.2e10, detail: 1e9 } as const;
const SNAPSHOTS_PER_RUN = 30;
/** The doubles that snapshots may hold. */
const SNAPSHOT_MEMORY = 2e7;

/** The original's responses from rest, each computed once. */
export class Reference {
  /** States along each run at full scale, weighted to length 1 in all. */
  readonly snapshots = new Map<Signal, Float64Array[]>();
  private readonly runs = new Map<Signal, Map<number | 'linearised', Run | undefined>>();

  constructor(readonly original: Original) {}

  /** The response to a multiple of a signal, or that of the linear part to the signal. Undefined if too costly. */
  response(signal: Signal, scale: number | 'linearised' = 1): Run | undefined {
    const known = this.runs.get(signal) ?? new Map<number | 'linearised', Run | undefined>();
    this.runs.set(signal, known);
    if (!known.has(scale)) known.set(scale, scale === 1 ? this.recorded(signal) : this.plain(signal, scale));
    return known.get(scale);
  }

  /** The operations of a run from rest. */
  work(signal: Signal): number {
    return runWork(this.original, signal, TRIAL_TOLERANCE);
  }

  private plain(signal: Signal, scale: number | 'linearised'): Run | undefined {
    const [input, variant] =
      scale === 'linearised'
        ? ([signal, 'linearDynamics'] as const)
        : ([scaledSignal(signal, scale), 'dynamics'] as const);
    return runOriginal(this.original, variant, input, RUN_WORK.trial, () => ({ tolerance: TRIAL_TOLERANCE }));
  }

  private recorded(signal: Signal): Run | undefined {
    const taken: Float64Array[] = [];
    const every = Math.ceil(signal.intervals / SNAPSHOTS_PER_RUN);
    const hasRoom = (this.snapshots.size + 1) * SNAPSHOTS_PER_RUN * this.original.system.states <= SNAPSHOT_MEMORY;
    const snapshot: RunOptions['watch'] = (k, x) => {
      if (k % every === 1 || k === 2) taken.push(x.slice());
      return true;
    };
    const run = runOriginal(this.original, 'dynamics', signal, RUN_WORK.trial, (part) => ({
      tolerance: TRIAL_TOLERANCE,
      watch: hasRoom && part === this.original ? snapshot : undefined,
    }));
    const length = Math.hypot(...taken.map(norm));
    for (const x of taken) scaleInPlace(x, 1 / length);
    if (run?.ending === 'finished' && length > 0) this.snapshots.set(signal, taken);
    return run;
  }
}
