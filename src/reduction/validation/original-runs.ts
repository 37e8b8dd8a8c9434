import { memoised } from '../../numerics/lazy';
import type { Run, RunOptions, Signal } from '../../system/simulate';
import { type Original, runOriginal, runWork } from './original';
import { TRIAL_TOLERANCE } from './trials';

/** The operations that one run of the original may take: for a trial, some seconds; for what only adds detail, less. */
export const RUN_WORK = { trial: 1.2e10, detail: 1e9 } as const;
const SNAPSHOTS_PER_RUN = 30;
/** The doubles that snapshots may hold. */
const SNAPSHOT_MEMORY = 2e7;

/** The state and the input at one time of a run. */
export interface Snapshot {
  readonly x: Float64Array;
  readonly u: Float64Array;
}

/** The original's responses from rest, each computed once. All are undefined where a run is too costly. */
export class OriginalRuns {
  private readonly responses = new Map<Signal, Run | undefined>();
  private readonly taken = new Map<Signal, Snapshot[]>();

  constructor(private readonly original: Original) {}

  response(signal: Signal): Run | undefined {
    if (!this.responses.has(signal)) this.responses.set(signal, this.run('dynamics', signal));
    return this.responses.get(signal);
  }

  /** The response, with its snapshots kept for later. */
  recorded(signal: Signal): Run | undefined {
    this.snapshots(signal);
    return this.response(signal);
  }

  /** The response of the original's linear part. */
  readonly linearised = memoised((signal: Signal) => this.run('linearDynamics', signal));

  /** Samples along a run, closer at its start. None once their memory is used up. */
  snapshots(signal: Signal): readonly Snapshot[] {
    const known = this.taken.get(signal);
    if (known || (this.taken.size + 1) * SNAPSHOTS_PER_RUN * this.original.system.states > SNAPSHOT_MEMORY)
      return known ?? [];
    const taken: Snapshot[] = [];
    let next = 1;
    const run = this.run('dynamics', signal, (k, x, u) => {
      if (k < next) return true;
      // Uneven strides keep the snapshots of a periodic input from falling on the same phases.
      const stride = (signal.intervals / SNAPSHOTS_PER_RUN) * (0.5 + ((taken.length * Math.SQRT1_2) % 1));
      next = k + Math.min(k, stride);
      return taken.push({ x: x.slice(), u: u.slice() }) > 0;
    });
    this.responses.set(signal, run);
    this.taken.set(signal, run?.ending === 'finished' ? taken : []);
    return this.snapshots(signal);
  }

  /** The operations of a run. */
  work(signal: Pick<Signal, 'intervals'>): number {
    return runWork(this.original, signal, TRIAL_TOLERANCE);
  }

  private run(variant: 'dynamics' | 'linearDynamics', signal: Signal, watch?: RunOptions['watch']): Run | undefined {
    return runOriginal(this.original, variant, signal, RUN_WORK.trial, (part) => ({
      tolerance: TRIAL_TOLERANCE,
      watch: part === this.original ? watch : undefined,
    }));
  }
}
