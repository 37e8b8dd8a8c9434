/** The parts of a model file that every kind of model has. */
import { shortFigure } from '../../numerics/rounding';
import { stackRows } from '../../numerics/sparse/algebra';
import { selection, type Sparse, transposeSparse } from '../../numerics/sparse/sparse';
import type { LinearModel } from './response';
import { type Chosen, type Found, loading } from './stored';

/** Some lines of the model file, and the matrices of their linear part. */
export interface Draft {
  readonly params: string[];
  /** The size of each array of states, by its name. */
  readonly states: Readonly<Record<string, number>>;
  readonly equations: string[];
  readonly model: LinearModel;
  /** The highest degree of its terms. */
  readonly degree: number;
  /** What was assumed, and should be checked. */
  readonly warnings: string[];
}

/** A term of an equation, with the line that loads its matrix. */
export interface Term {
  readonly params: string[];
  readonly text: string;
  readonly degree: number;
  readonly warning?: string;
}

export function param(name: string, chosen?: Chosen): string[] {
  return chosen ? [`param ${name} = ${loading(chosen)}`] : [];
}

/** What some terms add to a draft. */
export function partsOf(terms: readonly Term[]): Pick<Draft, 'params' | 'degree' | 'warnings'> & { around: string[] } {
  return {
    params: terms.flatMap((term) => term.params),
    degree: Math.max(1, ...terms.map((term) => term.degree)),
    warnings: [...new Set(terms.flatMap((term) => term.warning ?? []))],
    around: terms.some((term) => term.degree === 0) ? ['around u = 0'] : [],
  };
}

export function added(terms: readonly Term[], sign = '+'): string {
  return terms.map(({ text }) => ` ${sign} ${text}`).join('');
}

/** B and C, of which either stands in for the other. */
export function ports(
  B: Found | undefined,
  C: Found | undefined,
  n: number,
): { B: Sparse; C: Sparse; lines: string[] } {
  if (!B && C) {
    const lines = [
      ...param('C', C),
      '# No B was found, so the inputs act where the outputs are measured.',
      "param B = C'",
    ];
    return { B: transposeSparse(C.matrix), C: C.matrix, lines };
  }
  const input = inputMatrix(B, n);
  return { B: input.B, C: C?.matrix ?? transposeSparse(input.B), lines: [...input.lines, ...outputLines(C)] };
}

export function outputLines(C?: Chosen): string[] {
  return C ? param('C', C) : ['# No C was found, so the outputs are measured where the inputs act.', "param C = B'"];
}

export function inputMatrix(B: Found | undefined, n: number): { B: Sparse; lines: string[] } {
  if (B) return { B: B.matrix, lines: param('B', B) };
  const lines = [
    '# No B was found, so one input acts evenly on every equation. Put in your own.',
    `param B = ones(${n}, 1)`,
  ];
  return { B: selection(new Int32Array(n), 1), lines };
}

/** The matrix of some blocks, which are given row by row. */
export function blockMatrix(blocks: readonly (readonly Sparse[])[]): Sparse {
  return stackRows(blocks.map((row) => transposeSparse(stackRows(row.map(transposeSparse)))));
}

/** For figures that are rounded to at most three digits already. */
export function numeral(value: number): string {
  return shortFigure(value, 3);
}
