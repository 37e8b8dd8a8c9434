import { comment } from '../../formats/export/layout';
import { peak } from '../../numerics/dense/matrix';
import { rounded } from '../../numerics/rounding';
import { addSparse, forEachEntry, keepEntries, scaleRows } from '../../numerics/sparse/algebra';
import { type Sparse, sparseIdentity, sparseZeros, transposeSparse } from '../../numerics/sparse/sparse';
import { added, blockMatrix, type Draft, inputMatrix, numeral, param, partsOf, ports } from './draft';
import { proposeFrequencies } from './frequencies';
import type { Matrices } from './matrices';
import type { LinearModel } from './response';
import { type Fits, type Found, read, type Sibling, sibling, sized } from './stored';
import { constantTerms, polynomialTerms } from './terms';

/** The damping ratio that an undamped structure is given at its lowest tone. */
const ASSUMED_DAMPING = 0.02;
/** A matrix is skew-symmetric if its symmetric part is this small beside it. */
const SKEW = 1e-10;

/** A matrix, and the lines that define it. */
interface Defined {
  readonly matrix: Sparse;
  readonly lines: string[];
}

/** M q'' + (D + G) q' + K q + K2 (q ⊗ q) + … = B u + f, y = C q + Cv q' */
export function secondOrder(found: Matrices & { order: 2 }): Draft {
  const { siblings } = found;
  const [mass, stiffness] = [symmetric('M', found.M), symmetric('K', found.K)];
  const [M, K] = [mass.matrix, stiffness.matrix];
  const n = K.rows;
  const { positions, velocities, G, force } = outputsAndGyroscopic(found, n);
  const { B, C, lines } =
    velocities && !positions
      ? { ...inputMatrix(found.B ?? force, n), C: undefined }
      : ports(found.B ?? force, positions, n);
  const p = C?.rows ?? velocities?.matrix.rows ?? 0;
  const others = siblings.filter(
    ({ stored }) => ![found.D, positions, velocities, G, found.B ?? force].some((one) => one?.stored === stored),
  );
  const feedthrough = sibling(others, /^D$/i, sized(p, B.cols));
  const nonlinear = polynomialTerms(others, 'q', n, "[q; q']");
  const constant = constantTerms(others, /^[fF]_?0?$/, n);
  const { params, around, degree, warnings } = partsOf([...nonlinear, ...constant]);

  const [zero, identity] = [sparseZeros(n, n), sparseIdentity(n)];
  const model = (D: Sparse): LinearModel => ({
    A: blockMatrix([
      [zero, identity],
      [scaleRows(K, -1), scaleRows(G ? addSparse(D, G.matrix) : D, -1)],
    ]),
    E: blockMatrix([
      [identity, zero],
      [zero, M],
    ]),
    B: blockMatrix([[sparseZeros(n, B.cols)], [B]]),
    C: blockMatrix([[C ?? sparseZeros(p, n), velocities?.matrix ?? sparseZeros(p, n)]]),
  });
  const damping = found.D ? symmetric('D', found.D) : assumedDamping(K, model(zero));
  const outputs = [C && 'C*q', velocities && "Cv*q'", feedthrough && 'Du*u'].filter(Boolean);
  if (G)
    warnings.unshift(
      isSkew(G.matrix)
        ? 'G is taken as the gyroscopic matrix at the running speed. If it is stored for a speed of 1, multiply it by yours.'
        : "G is taken as a gyroscopic matrix, though it is not skew-symmetric. If it gives outputs, move G*q' to y.",
    );
  return {
    degree,
    warnings,
    params: [
      ...mass.lines,
      ...stiffness.lines,
      ...damping.lines,
      ...param('G', G),
      ...lines,
      ...param('Cv', velocities),
      ...param('Du', feedthrough),
      ...params,
    ],
    states: { q: n },
    equations: [
      `M*q'' + ${G ? '(D + G)' : 'D'}*q' + K*q${added(nonlinear)} = B*u${added(constant)}`,
      `y = ${outputs.join(' + ')}`,
      ...around,
    ],
    model: model(damping.matrix),
  };
}

/** MATLAB calls the outputs' matrices F and G. Others call a force F, and the gyroscopic matrix G. */
function outputsAndGyroscopic(
  { C, siblings }: Matrices,
  n: number,
): Partial<Record<'positions' | 'velocities' | 'G' | 'force', Found>> {
  const taken = (names: RegExp, fits: Fits, among: readonly Sibling[] = siblings): Found | undefined => {
    const chosen = sibling(among, names, fits);
    return chosen && read(chosen);
  };
  const asRows = siblings.filter(({ stored }) => stored.shape?.cols === n && !stored.extents);
  const F = C ? undefined : taken(/^F$/, () => true, asRows);
  const positions = taken(/^C_?p$/i, (_, cols) => cols === n) ?? F ?? C;
  const fitsOutputs: Fits = (rows, cols) => cols === n && rows === (positions?.matrix.rows ?? rows);
  const stored = taken(/^G$/, () => true, asRows);
  const isOutput =
    stored &&
    fitsOutputs(stored.matrix.rows, n) &&
    (stored.matrix.rows !== n || (F !== undefined && !isSkew(stored.matrix)));
  return {
    positions,
    velocities: taken(/^C_?v$/i, fitsOutputs) ?? (isOutput ? stored : undefined),
    G: !isOutput && stored?.matrix.rows === n ? stored : undefined,
    force: F ? undefined : taken(/^F$/, (rows, cols) => rows === n && cols < n),
  };
}

function isSkew(a: Sparse): boolean {
  return peak(addSparse(a, transposeSparse(a)).values) <= SKEW * peak(a.values);
}

/** Finite-element programs store one triangle of a symmetric matrix. */
function symmetric(name: string, found: Found): Defined {
  const { matrix } = found;
  const sides = new Set<number>();
  forEachEntry(matrix, (i, j, value) => value !== 0 && i !== j && sides.add(Math.sign(i - j)));
  if (sides.size !== 1) return { matrix, lines: param(name, found) };
  const mirrored = keepEntries(transposeSparse(matrix), (i, j) => i !== j);
  const half = `${name}_stored`;
  const note = `Only one triangle of ${name} is stored, so it is taken as symmetric. If it is truly triangular, use ${half} itself.`;
  return {
    matrix: addSparse(matrix, mirrored),
    lines: [comment('#', [note]), ...param(half, found), `param ${name} = ${half} + ${half}' - diag(diag(${half}))`],
  };
}

/** D = β·K gives a mode of frequency ω the damping ratio β·ω/2. */
function assumedDamping(K: Sparse, undamped: LinearModel): Defined {
  const lowest = proposeFrequencies(undamped).frequencies.find((frequency) => frequency > 0) ?? 1;
  const beta = rounded((2 * ASSUMED_DAMPING) / lowest, 2);
  const note = `No damping matrix was found, and an undamped model never settles. This assumes ${100 * ASSUMED_DAMPING} % at ${numeral(lowest)} rad/s: put in your own.`;
  return { matrix: scaleRows(K, beta), lines: [comment('#', [note]), `param D = ${numeral(beta)} * K`] };
}
