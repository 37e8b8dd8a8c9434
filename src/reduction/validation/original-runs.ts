import { memoised } from '../../numerics/lazy';
import { chargeRun, type Run, type RunOptions, type Signal } from '../../system/runs/simulate';
import type { Experiment } from './experiment';
import { type Original, runOriginal, runWork } from './original';
import { TRIAL_TOLERANCE } from './trials';

/** The operations beyond which one run is too costly, and all together are. */
export interface RunLimits {
  readonly run: number;
  readonly all: number;
}

export interface Recorded {
  readonly run: Run | undefined;
  readonly snapshots?: Snapshot[];
}

/**
 * The operations that one run of the original may take: for a trial, some seconds, and for what only adds detail, less.
 * Where nothing can stand in for it, all its runs together get about a minute.
 */
export const RUN_WORK = { trial: 1.2e10, detail: 1e9, lastResort: 5e10 } as const;
export const NO_LIMITS: RunLimits = { run: Infinity, all: Infinity };
/** With some dozens of runs, that gives many times as many snapshots as a basis has directions. */
const SNAPSHOTS_PER_RUN = 30;
/** The doubles that snapshots may hold. That is 160 MB, and making the bases takes several copies. */
const SNAPSHOT_MEMORY = 2e7;

/** The state and the input at one time of a run. */
export interface Snapshot {
  readonly sample: number;
  readonly x: Float64Array;
  readonly u: Float64Array;
}

/** The original's responses from rest, each computed once. All are undefined where a run is too costly. */
export class OriginalRuns {
  /** The operations that they have taken so far. */
  spent = 0;
  private readonly responses = new Map<Experiment, Run | undefined>();
  private readonly expected = new Map<Experiment, () => Recorded | undefined>();
  private readonly taken = new Map<Experiment, Snapshot[]>();

  constructor(
    private readonly original: Original,
    private readonly limits: RunLimits,
  ) {}

  /** Notes that a run may be had from elsewhere. */
  expect(signal: Experiment, recorded: () => Recorded | undefined): void {
    this.expected.set(signal, recorded);
  }

  /** Whether a run was made, or is expected. */
  isKnown(signal: Experiment): boolean {
    return this.responses.has(signal) || this.expected.has(signal);
  }

  response(signal: Experiment): Run | undefined {
    if (!this.responses.has(signal)) this.responses.set(signal, this.record(signal, false).run);
    return this.responses.get(signal);
  }

  /** The response, with its snapshots kept for later. */
  recorded(signal: Experiment): Run | undefined {
    this.snapshots(signal);
    return this.response(signal);
  }

  /** The response of the original's linear part. */
  readonly linearised = memoised((signal: Experiment) =>
    runOriginal(this.original, 'linearDynamics', signal, this.limits.run, () => signal),
  );

  /** None once their memory is used up. */
  snapshots(signal: Experiment): readonly Snapshot[] {
    const known = this.taken.get(signal);
    if (known || !this.hasRoomFor(1)) return known ?? [];
    const { run, snapshots = [] } = this.record(signal, true);
    this.responses.set(signal, run);
    this.taken.set(signal, run?.ending === 'finished' ? snapshots : []);
    return this.snapshots(signal);
  }

  /** The operations of a run. */
  work(signal: Pick<Signal, 'intervals'>): number {
    return runWork(this.original, signal, TRIAL_TOLERANCE);
  }

  /** Whether the snapshots of so many more runs fit in their memory. */
  hasRoomFor(runs: number): boolean {
    return (this.taken.size + runs) * SNAPSHOTS_PER_RUN * this.original.system.states <= SNAPSHOT_MEMORY;
  }

  /** The operations that the next run may take. */
  workLeft(): number {
    return Math.min(this.limits.run, this.limits.all - this.spent);
  }

  private record(signal: Experiment, withSnapshots: boolean): Recorded {
    const ready = this.expected.get(signal)?.();
    const recorded =
      ready && (ready.snapshots || !withSnapshots)
        ? ready
        : recordedRun(this.original, signal, this.workLeft(), withSnapshots);
    this.spent += chargeRun(this.original.dynamics(), recorded.run?.effort);
    return recorded;
  }
}

export function recordedRun(
  original: Original,
  signal: Experiment,
  mostWork: number,
  withSnapshots: boolean,
): Recorded {
  const snapshots: Snapshot[] | undefined = withSnapshots ? [] : undefined;
  const run = runOriginal(original, 'dynamics', signal, mostWork, (part) => ({
    tolerance: signal.tolerance,
    initial: signal.initial,
    watch: snapshots && part === original ? snapshotTaker(signal, snapshots) : undefined,
  }));
  return { run, snapshots };
}

/** Collects samples along a run, closer at its start. */
export function snapshotTaker(signal: Signal, taken: Snapshot[]): RunOptions['watch'] {
  let next = 0;
  return (sample, x, u) => {
    if (sample < next) return true;
    // Uneven strides keep the snapshots of a periodic input from falling on the same phases.
    const stride = (signal.intervals / SNAPSHOTS_PER_RUN) * (0.5 + ((taken.length * Math.SQRT1_2) % 1));
    next = sample + Math.min(sample, stride);
    return taken.push({ sample, x: x.slice(), u: u.slice() }) > 0;
  };
}
