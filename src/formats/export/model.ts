import { type Equations, type Form, termsRead } from '../../system/forms/equations';
import type { Pins } from '../netlist/pins';

export type Rows = readonly (readonly number[])[];

/** Monomials in z = (x, u − u0), with a column of F and of H for each. */
export interface Terms {
  /** Each monomial as the ascending indices of its factors in z, from 0. */
  readonly factors: Rows;
  readonly F: Rows;
  readonly H: Rows;
}

/** The full state is about rest + lift·x, and x = project·(full state − rest). */
export interface StateMaps {
  readonly names: readonly string[];
  readonly rest: readonly number[];
  readonly lift: Rows;
  readonly project: Rows;
  readonly error: number;
}

/** M·q″ + C·q′ + K·q at rest, and the places of q and q′ among the states, from 0. */
export interface SecondOrder {
  readonly matrices: Readonly<Record<'mass' | 'damping' | 'stiffness', Rows>>;
  readonly places: Readonly<Record<'positions' | 'velocities', readonly number[]>>;
}

export const SECOND_ORDER_NOTE =
  "The model is a structure, with mass*q'' + damping*q' + stiffness*q as its linear part at rest. " +
  "The positions q and the velocities q' have these places in x.";

/** A reduced model as the writers see it. The order may be 0. */
export interface ExportedModel {
  readonly name: string;
  /** Paragraphs for the head of the file. Like the names, they may hold any text. */
  readonly notes: readonly string[];
  readonly order: number;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  /** The params with a range. */
  readonly parameters: readonly string[];
  /** The inputs and outputs at rest, which are 0 without an operating point. */
  readonly u0: readonly number[];
  readonly y0: readonly number[];
  readonly hasOperatingPoint: boolean;
  /** The nominal value of each parameter, and its lowest and highest. */
  readonly p0: readonly number[];
  readonly ranges: Rows;
  /** The whole model, in w = (x, u − u0, p − p0, terms), whose first terms are the unknowns z. They give x' and y − y0. */
  readonly equations: Equations;
  /** The linearisation at rest. */
  readonly A: Rows;
  readonly B: Rows;
  readonly C: Rows;
  readonly D: Rows;
  /** Only for a polynomial model: one entry for each degree from 2, at p0. */
  readonly nonlinear?: readonly Terms[];
  /** How far each input, state and unknown typically moves from rest. All are positive. */
  readonly scales: Readonly<Record<'u' | 'x' | 'z', readonly number[]>>;
  /** The middle of its band, in rad/s. */
  readonly rate: number;
  readonly stateMaps?: StateMaps;
  readonly secondOrder?: SecondOrder;
  readonly subcircuit?: Pins;
}

/** The number of values before the first term. */
export function variableCount({ order, inputs, parameters }: ExportedModel): number {
  return order + inputs.length + parameters.length;
}

/** One for each unknown. */
export function constraintsOf({ equations }: ExportedModel): Form[] {
  return equations.constraints ?? [];
}

/** The number of values that a program is given: the variables, and then the unknowns. */
export function givenCount(model: ExportedModel): number {
  return variableCount(model) + constraintsOf(model).length;
}

/** The unknowns that some forms read, counted from 0. */
export function unknownsRead(model: ExportedModel, forms: readonly Form[]): number[] {
  return termsRead(model.equations, variableCount(model), forms).filter((k) => k < constraintsOf(model).length);
}

/**
 * The nonlinear terms of all degrees in one list, without those whose coefficients are all zero. The factors make a
 * rectangular table: short monomials are filled up with the index of a 1 that follows z.
 */
export function usedTerms({ nonlinear = [], order, inputs, outputs }: ExportedModel, firstIndex = 0): Terms {
  const used = nonlinear.flatMap((terms) =>
    terms.factors.flatMap((_, k) => ([...terms.F, ...terms.H].some((row) => row[k] !== 0) ? [{ terms, k }] : [])),
  );
  const monomials = used.map(({ terms, k }) => terms.factors[k]);
  const [one, width] = [order + inputs.length, monomials.at(-1)?.length ?? 0];
  return {
    factors: monomials.map((monomial) => Array.from({ length: width }, (_, k) => firstIndex + (monomial[k] ?? one))),
    F: Array.from({ length: order }, (_, i) => used.map(({ terms, k }) => terms.F[i][k])),
    H: outputs.map((_, i) => used.map(({ terms, k }) => terms.H[i][k])),
  };
}

/** The structure in words, for a format that has no place for matrices. `state` names the state at a place. */
export function secondOrderNotes({ secondOrder }: ExportedModel, state: (place: number) => string): string[] {
  if (!secondOrder) return [];
  return [
    SECOND_ORDER_NOTE,
    ...Object.entries(secondOrder.places).map(([name, each]) => `${name}: ${each.map(state).join(', ')}`),
    ...Object.entries(secondOrder.matrices).map(
      ([name, rows]) => `${name} = [${rows.map((row) => row.join(', ')).join('; ')}]`,
    ),
  ];
}

/** The sentence that describes the state maps, for a comment. */
export function stateMapNote({ error }: StateMaps): string {
  return `The maps between this state and the original's. The reconstruction has a relative error of ${error.toExponential(1)}.`;
}
