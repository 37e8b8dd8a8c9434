import type { Complex } from '../../numerics/complex';
import type { Matrix } from '../../numerics/matrix';

export type Method = 'I' | 'II';

/** The freedom of Algorithm 3 at one degree. The columns of F and H are in the paper's order. */
export interface Assigned {
  readonly kind: 'X' | 'F' | 'H';
  /** Absent for zero, which fits every order. */
  readonly matrix?: Matrix;
}

/** What the user asks of a reduced model. Where `poles` or `a` is given, `order` is their size. */
export interface Settings {
  readonly degree: number;
  readonly method: Method | 'auto';
  readonly order: number | 'minimal' | 'auto';
  readonly feedthrough: boolean;
  readonly linear: 'auto' | 'state' | 'output';
  readonly poles?: readonly Complex[];
  readonly a?: Matrix;
  readonly b?: Matrix;
  readonly c?: Matrix;
  readonly assigned: ReadonlyMap<number, Assigned>;
  readonly tolerance: number;
  readonly band?: Band;
}

/** In rad/s. */
export type Band = readonly [number, number];

export const DEFAULT_SETTINGS: Settings = {
  degree: 3,
  method: 'auto',
  order: 'auto',
  feedthrough: true,
  linear: 'auto',
  assigned: new Map(),
  tolerance: 0.01,
};

export function methodsOf({ method }: Settings): Method[] {
  return method === 'auto' ? ['I', 'II'] : [method];
}

/** Whether the file gives the paper's starting pair, (A, B) or (C, A). */
export function givesPair({ b, c }: Settings): boolean {
  return (b ?? c) !== undefined;
}
