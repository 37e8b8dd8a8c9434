/** Models with a constraint J x = g and its multipliers p, as incompressible flows are. */
import { peak } from '../../numerics/dense/matrix';
import { addSparse, columnRange, pickRows, scaleRows, sparseEntry } from '../../numerics/sparse/algebra';
import {
  applyMagnitudes,
  applySparse,
  sequence,
  type Sparse,
  sparseIdentity,
  sparseZeros,
  transposeSparse,
} from '../../numerics/sparse/sparse';
import { added, blockMatrix, type Draft, inputMatrix, outputLines, param, partsOf } from './draft';
import type { Matrices } from './matrices';
import { type Chosen, type Fits, loading, read, type Sibling, sibling, sized } from './stored';
import { bilinearTerms, polynomialTerms } from './terms';

/** The rows of J add up to zero if their sum is this small beside its terms. */
const DEPENDENT = 1e-10;

/** The parts of a sum, each under its name in the Navier-Stokes collection, and with what it is divided by. */
type Summands = readonly (readonly [name: string, divisor?: string])[];

const STIFFNESS: Summands = [['L1'], ['L2'], ['Arob', 'alpha']];
const LOAD: Summands = [['f'], ['fv'], ['fv_diff', 'Re'], ['fv_conv']];
const SOURCE: Summands = [['g'], ['fp'], ['fp_div']];

export function constraintOf({ A, siblings }: Matrices & { order: 1 }): Chosen | undefined {
  return sibling(siblings, /^J$/, (rows, cols) => cols === A.matrix.rows && rows < cols);
}

export function constrained(found: Matrices & { order: 1 }, constraint: Chosen): Draft {
  const { A, E, D, siblings } = found;
  const n = A.matrix.rows;
  const whole = read(constraint).matrix;
  const isPinned = whole.rows > 1 && addsUpToZero(whole);
  const k = whole.rows - Number(isPinned);
  const J = pickRows(whole, sequence(k));
  const [rows, cols] = isPinned ? ['[1:end-1, :]', '[:, 1:end-1]'] : ['', ''];
  const isFlow = siblings.some(({ name }) => name === 'fv_diff');
  // A stable A has a negative diagonal, so a positive one shows that A stands on the left.
  const onLeft = sequence(n).reduce((trace, i) => trace + sparseEntry(A.matrix, i, i), 0) > 0;

  const [stiffness, load, source] = [
    summands(siblings, isFlow ? STIFFNESS : [], sized(n, n)),
    summands(siblings, LOAD, sized(n, 1)),
    summands(siblings, SOURCE, sized(whole.rows, 1)),
  ];
  const input = inputMatrix(found.B, n);
  const boundary = isFlow ? sibling(siblings, /^Brob$/, (height) => height === n) : undefined;
  const B = boundary ? blockMatrix([[input.B, read(boundary).matrix]]) : input.B;
  const velocities = found.C ?? sibling(siblings, /^C_?v$/, (_, width) => width === n);
  const pressures = sibling(siblings, /^C_?p$/, (_, width) => width === whole.rows);
  const Cv = velocities ? read(velocities).matrix : transposeSparse(input.B);
  const Cp = pressures ? columnRange(read(pressures).matrix, 0, k) : sparseZeros(0, k);
  const terms = [...polynomialTerms(siblings, 'x', n), ...bilinearTerms(siblings, n, B.cols)];
  const { params, degree, warnings } = partsOf(terms);
  const isPenalised = boundary !== undefined || stiffness.some(({ text }) => text.endsWith('/alpha'));
  const hasLoad = load.length + source.length > 0;
  const output = `C*x${D && !boundary ? ' + D*u' : ''}`;
  const linear = stiffness.reduce((sum, { chosen }) => addSparse(sum, read(chosen).matrix), A.matrix);
  return {
    degree,
    params: [
      ...(isFlow ? ['param Re = 1'] : []),
      ...(isPenalised ? ['param alpha = 1'] : []),
      `param A = ${loading(A)}${isFlow ? '/Re' : ''}${stiffness.map(({ text }) => ` +\n    ${text}`).join('')}`,
      ...param('E', E),
      ...(isPinned
        ? ['# The rows of J add up to 0, so its last row is left out. The last entry of p then counts as 0.']
        : []),
      `param J = ${loading(constraint)}${rows}`,
      ...input.lines,
      ...param('Brob', boundary),
      ...outputLines(velocities),
      ...param('Cp', pressures).map((line) => line + cols),
      ...param('D', boundary ? undefined : D),
      ...params,
      ...(load.length > 0 ? [`param f = ${load.map(({ text }) => text).join(' +\n    ')}`] : []),
      ...(source.length > 0 ? [`param g = ${source.map(({ text }) => text + rows).join(' +\n    ')}`] : []),
    ],
    states: { x: n, p: k },
    equations: [
      `${E ? 'E * ' : ''}x' = ${onLeft ? '-' : ''}A*x${added(terms, onLeft ? '-' : '+')} + J'*p + ${boundary ? '[B, Brob/alpha]' : 'B'}*u${load.length > 0 ? ' + f' : ''}`,
      `0 = J*x${source.length > 0 ? ' - g' : ''}`,
      `y = ${pressures ? `[${output}; Cp*p]` : output}`,
      ...(hasLoad ? ['around u = 0'] : []),
    ],
    warnings: isFlow
      ? [
          `This is a flow in the form of the Navier-Stokes collection, which is stored for a Reynolds number of 1. Set Re${isPenalised ? ', and the penalty alpha of the boundary control' : ''}.`,
        ]
      : [
          `J is taken as the constraint J*x = ${source.length > 0 ? 'g' : '0'}, with the force J'*p${load.length > 0 ? ' and a constant load f' : ''} on the right side. ${onLeft ? 'A has a positive diagonal, so it and any nonlinear terms get a minus. ' : ''}Check the signs.`,
          ...warnings,
        ],
    model: {
      A: blockMatrix([
        [scaleRows(linear, onLeft ? -1 : 1), transposeSparse(J)],
        [J, sparseZeros(k, k)],
      ]),
      E: blockMatrix([[E?.matrix ?? sparseIdentity(n), sparseZeros(n, k)], [sparseZeros(k, n + k)]]),
      B: blockMatrix([[B], [sparseZeros(k, B.cols)]]),
      C: blockMatrix([
        [Cv, sparseZeros(Cv.rows, k)],
        [sparseZeros(Cp.rows, n), Cp],
      ]),
    },
  };
}

/** As they do where no fluid crosses the boundary, which leaves the level of the pressure open. */
function addsUpToZero(J: Sparse): boolean {
  const [columns, ones] = [transposeSparse(J), new Float64Array(J.rows).fill(1)];
  return peak(applySparse(columns, ones)) <= DEPENDENT * peak(applyMagnitudes(columns, ones));
}

function summands(siblings: readonly Sibling[], parts: Summands, fits: Fits): { chosen: Chosen; text: string }[] {
  return parts.flatMap(([name, divisor]) => {
    const chosen = sibling(siblings, new RegExp(`^${name}$`), fits);
    return chosen ? [{ chosen, text: loading(chosen) + (divisor ? `/${divisor}` : '') }] : [];
  });
}
