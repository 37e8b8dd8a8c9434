import { cellOfText, column, header, matrix, sparse } from '../mat/write';
import {
  constraintsOf,
  SECOND_ORDER_NOTE,
  type SecondOrder,
  stateMapNote,
  variableCount,
  type ExportedModel,
  type StateMaps,
} from './model';

const POLYNOMIAL =
  "With z = [x; u - u0], z2 = prod(z' .^ powers2, 2) and so on: x' = A*x + B*(u - u0) + F2*z2 + ... " +
  'and y = y0 + C*x + D*(u - u0) + H2*z2 + ...';
const LINEARISATION = 'A, B, C and D are only the linearisation at rest.';
const EQUATIONS =
  'The whole model: w starts as [1; x; u - u0; p - p0; zeros]. Term k is operations{k} of first(k, :)*w, and takes the ' +
  'place of zero k. A sum is that value, a product multiplies it by second(k, :)*w, and a power raises it to ' +
  "exponents(k). Then x' = derivative*w and y = y0 + output*w.";
const UNKNOWNS =
  "The first terms have the operation 'unknown', and no formula. Together they take the values that make " +
  'constraints*w zero, which damped Newton steps find from 0.';

/** A MAT file of version 5, which MATLAB, Octave and SciPy all read. */
export function writeMat(model: ExportedModel): Uint8Array {
  const { order, inputs, outputs, nonlinear, parameters, stateMaps, secondOrder } = model;
  const variables = order + inputs.length;
  const powers = (factors: readonly number[]) =>
    Array.from({ length: variables }, (_, index) => factors.filter((factor) => factor === index).length);
  const needsEquations = !nonlinear || parameters.length > 0;
  const notes = [
    ...model.notes,
    nonlinear ? POLYNOMIAL + (needsEquations ? ', at p = p0.' : '') : LINEARISATION,
    ...(needsEquations ? [EQUATIONS] : []),
    ...(constraintsOf(model).length > 0 ? [UNKNOWNS] : []),
    ...(secondOrder ? [SECOND_ORDER_NOTE] : []),
    ...(stateMaps ? [stateMapNote(stateMaps), 'full = full0 + to_full*x, and x = to_reduced*(full - full0).'] : []),
  ];
  return Buffer.concat([
    header(),
    matrix('A', model.A, order),
    matrix('B', model.B, inputs.length),
    matrix('C', model.C, order),
    matrix('D', model.D, inputs.length),
    ...(nonlinear ?? []).flatMap(({ factors, F, H }, k) => [
      matrix(`F${k + 2}`, F, factors.length),
      matrix(`H${k + 2}`, H, factors.length),
      matrix(`powers${k + 2}`, factors.map(powers), variables),
    ]),
    ...(needsEquations ? equationVariables(model) : []),
    ...(secondOrder ? structureVariables(secondOrder) : []),
    ...(stateMaps ? mapVariables(stateMaps, order) : []),
    column('u0', model.u0),
    column('y0', model.y0),
    cellOfText('inputs', inputs),
    cellOfText('outputs', outputs),
    cellOfText('notes', notes),
  ]);
}

function equationVariables(model: ExportedModel): Buffer[] {
  const { equations, parameters } = model;
  const { terms } = equations;
  const width = 1 + variableCount(model) + terms.length;
  const operations = terms.map(({ operation }) => operation);
  const exponents = terms.map(({ exponent = 1 }) => exponent);
  const argument = (k: number) => terms.map((term) => term.arguments.at(k));
  return [
    cellOfText('operations', operations),
    column('exponents', exponents),
    sparse('first', argument(0), width),
    sparse('second', argument(1), width),
    sparse('derivative', equations.derivative, width),
    sparse('output', equations.output, width),
    ...(equations.constraints ? [sparse('constraints', equations.constraints, width)] : []),
    cellOfText('parameters', parameters),
    column('p0', model.p0),
    matrix('ranges', model.ranges, 2),
  ];
}

function structureVariables({ matrices, places }: SecondOrder): Buffer[] {
  const fromOne = (each: readonly number[]) => each.map((place) => place + 1);
  return [
    ...Object.entries(matrices).map(([name, rows]) => matrix(name, rows, rows.length)),
    ...Object.entries(places).map(([name, each]) => column(name, fromOne(each))),
  ];
}

function mapVariables({ names, rest, lift, project }: StateMaps, order: number): Buffer[] {
  return [
    cellOfText('states', names),
    column('full0', rest),
    matrix('to_full', lift, order),
    matrix('to_reduced', project, rest.length),
  ];
}
