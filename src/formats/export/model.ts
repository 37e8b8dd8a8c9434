export type Rows = readonly (readonly number[])[];

/** Monomials in z = (x, u − u0), with a column of F and of H for each. */
export interface Terms {
  /** Each monomial as the ascending indices of its factors in z, from 0. */
  readonly factors: Rows;
  readonly F: Rows;
  readonly H: Rows;
}

/** x' = Ax + B(u − u0) + Σ F·terms and y = y0 + Cx + D(u − u0) + Σ H·terms. The order may be 0. */
export interface ExportedModel {
  readonly name: string;
  /** Paragraphs for the head of the file. Like the names, they may hold any text. */
  readonly notes: readonly string[];
  readonly order: number;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly A: Rows;
  readonly B: Rows;
  readonly C: Rows;
  readonly D: Rows;
  /** One entry for each degree from 2. */
  readonly nonlinear: readonly Terms[];
  readonly operatingPoint?: { readonly u: readonly number[]; readonly y: readonly number[] };
}

/** The operating point, or the origin. */
export function offsetsOf({ operatingPoint, inputs, outputs }: ExportedModel) {
  return operatingPoint ?? { u: inputs.map(() => 0), y: outputs.map(() => 0) };
}

/** The nonlinear terms of all degrees in one list, without those whose coefficients are all zero. */
export function usedTerms({ nonlinear, order, outputs }: ExportedModel): Terms {
  const used = nonlinear.flatMap((terms) =>
    terms.factors.flatMap((_, k) => ([...terms.F, ...terms.H].some((row) => row[k] !== 0) ? [{ terms, k }] : [])),
  );
  return {
    factors: used.map(({ terms, k }) => terms.factors[k]),
    F: Array.from({ length: order }, (_, i) => used.map(({ terms, k }) => terms.F[i][k])),
    H: outputs.map((_, i) => used.map(({ terms, k }) => terms.H[i][k])),
  };
}

/** The factors as a rectangular table. Short monomials are filled up with the index of a 1 that follows z. */
export function factorTable(model: ExportedModel, { factors }: Terms, firstIndex = 0): Rows {
  const one = model.order + model.inputs.length;
  const width = factors.at(-1)?.length ?? 0;
  return factors.map((monomial) => Array.from({ length: width }, (_, k) => firstIndex + (monomial[k] ?? one)));
}
