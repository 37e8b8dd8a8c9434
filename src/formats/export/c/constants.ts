/** The data of a model that its user may read. */
import { paragraphs } from '../layout';
import {
  constraintsOf,
  type ExportedModel,
  type Rows,
  SECOND_ORDER_NOTE,
  type SecondOrder,
  stateMapNote,
  type StateMaps,
  usedTerms,
} from '../model';
import { distinctIdentifiers } from '../names';
import { blockComment, list, stringLiteral, table, vector } from './syntax';

export function cEnums(model: ExportedModel, prefix: string): string {
  const { order, inputs, outputs, parameters, stateMaps, secondOrder } = model;
  const unknowns = constraintsOf(model).length;
  const positions = (names: readonly string[], group: string, fallback: string) => {
    const items = distinctIdentifiers(names, fallback).map((name, k) => `${prefix}_${group}_${name} = ${k}`);
    return `enum { ${items.join(',\n       ')} };`;
  };
  return paragraphs(
    `enum { ${prefix}_STATES = ${order}, ${prefix}_INPUTS = ${inputs.length}, ${prefix}_OUTPUTS = ${outputs.length} };`,
    `/* Where each signal stands in u and in y. */\n${positions(inputs, 'in', 'u')}\n${positions(outputs, 'out', 'y')}`,
    parameters.length > 0 &&
      `/* Where each parameter stands in p. A null p stands for the nominal values, ${prefix}_p0. */
enum { ${prefix}_PARAMETERS = ${parameters.length} };
${positions(parameters, 'param', 'p')}`,
    unknowns > 0 && `enum { ${prefix}_UNKNOWNS = ${unknowns} };`,
    secondOrder && `enum { ${prefix}_POSITIONS = ${secondOrder.places.positions.length} };`,
    stateMaps && `enum { ${prefix}_FULL_STATES = ${stateMaps.rest.length} };`,
  );
}

export function cConstants(model: ExportedModel, prefix: string): string {
  const { order, A, B, C, D } = model;
  const beside = (left: Rows, right: Rows) => left.map((row, i) => [...row, ...right[i]]);
  return paragraphs(
    `${vector(`static const double ${prefix}_u0`, model.u0)}\n${vector(`static const double ${prefix}_y0`, model.y0)}`,
    vector(`const double ${prefix}_p0`, model.p0),
    table(`const double ${prefix}_ranges`, model.ranges),
    order > 0 &&
      `/* How far each state typically moves. */\n${vector(`static const double ${prefix}_scale`, model.scales.x)}`,
    '/* The linearisation at rest, for reference. */',
    table(`const double ${prefix}_AB`, beside(A, B)),
    table(`const double ${prefix}_CD`, beside(C, D)),
    model.secondOrder && structure(model.secondOrder, prefix),
    model.nonlinear && coefficients(model, prefix),
  );
}

function structure({ matrices, places }: SecondOrder, prefix: string): string {
  return [
    blockComment([SECOND_ORDER_NOTE]),
    ...Object.entries(places).map(([name, each]) => list(`const int ${prefix}_${name}`, each.map(String))),
    ...Object.entries(matrices).map(([name, rows]) => table(`const double ${prefix}_${name}`, rows)),
  ].join('\n');
}

function coefficients(model: ExportedModel, prefix: string): string {
  const terms = usedTerms(model);
  return paragraphs(
    terms.factors.length > 0 &&
      `/* The polynomial, for reference. Row k lists the entries of z whose product column k of F and of H multiplies. */
${table(`const int ${prefix}_factors`, terms.factors, String)}`,
    table(`const double ${prefix}_F`, terms.F),
    table(`const double ${prefix}_H`, terms.H),
    `/* z = (x, u - u0, 1) */
void ${prefix}_gather(const double *x, const double *u, double *z)
{
    for (int i = 0; i < ${prefix}_STATES; i++) z[i] = x[i];
    for (int i = 0; i < ${prefix}_INPUTS; i++) z[${prefix}_STATES + i] = u[i] - ${prefix}_u0[i];
    z[${prefix}_STATES + ${prefix}_INPUTS] = 1.0;
}`,
  );
}

export function cStateMaps(maps: StateMaps, prefix: string, toFull: string, toReduced: string): string {
  const eachFull = `for (int k = 0; k < ${prefix}_FULL_STATES; k++)`;
  const eachState = `for (int i = 0; i < ${prefix}_STATES; i++)`;
  const hasStates = maps.project.length > 0;
  return paragraphs(
    blockComment([stateMapNote(maps)]),
    list(`const char *const ${prefix}_full_names`, maps.names.map(stringLiteral)),
    vector(`const double ${prefix}_full0`, maps.rest),
    table(`const double ${prefix}_lift`, maps.lift),
    table(`const double ${prefix}_project`, maps.project),
    `${toFull}
{
    ${eachFull} full[k] = ${prefix}_full0[k];
    ${hasStates ? `${eachFull}\n        ${eachState} full[k] += ${prefix}_lift[k][i] * x[i];` : '(void)x;'}
}`,
    `${toReduced}
{
    ${eachState} x[i] = 0.0;
    ${hasStates ? `${eachState}\n        ${eachFull} x[i] += ${prefix}_project[i][k] * (full[k] - ${prefix}_full0[k]);` : '(void)full;'}
}`,
  );
}
