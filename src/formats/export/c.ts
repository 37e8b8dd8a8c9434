import { commentLines, floatLiteral, nestedLiteral } from './layout';
import { factorTable, offsetsOf, usedTerms, type ExportedModel, type Rows } from './model';
import { distinctIdentifiers, identifier } from './names';

/** C99 that includes nothing and allocates nothing. Every global name has the prefix, so several models can be linked. */
export function writeC(model: ExportedModel, fileStem: string): string {
  const prefix = identifier(fileStem, 'model');
  const { order, inputs, outputs } = model;
  const terms = usedTerms(model);
  const offsets = offsetsOf(model);
  const factors = factorTable(model, terms);
  const positions = (names: readonly string[], group: string, fallback: string) =>
    distinctIdentifiers(names, fallback).map((name, k) => `${prefix}_${group}_${name} = ${k}`);
  const usage = [
    '',
    'u and y are the full signals: the operating point (u0, y0) is taken off and added back here. At rest, x is zero.',
  ];
  const functions = {
    derivative: `void ${prefix}_derivative(const double *x, const double *u, double *dx)`,
    output: `void ${prefix}_output(const double *x, const double *u, double *y)`,
  };
  const parts = [
    ['/*', ...commentLines(' *', [...model.notes, ...usage].map(inert)), ' */'].join('\n'),
    `enum { ${prefix}_STATES = ${order}, ${prefix}_INPUTS = ${inputs.length}, ${prefix}_OUTPUTS = ${outputs.length} };`,
    `/* Where each signal stands in u and in y. */
enum { ${positions(inputs, 'in', 'u').join(',\n       ')} };
enum { ${positions(outputs, 'out', 'y').join(',\n       ')} };`,
    `${functions.derivative};\n${functions.output};`,
    `static const double ${prefix}_u0[] = {${offsets.u.map(floatLiteral).join(', ')}};
static const double ${prefix}_y0[] = {${offsets.y.map(floatLiteral).join(', ')}};`,
    table(
      `${prefix}_AB`,
      model.A.map((row, i) => [...row, ...model.B[i]]),
    ),
    table(
      `${prefix}_CD`,
      model.C.map((row, i) => [...row, ...model.D[i]]),
    ),
    factors.length === 0
      ? ''
      : `/* Row k lists the entries of z whose product column k of F and of H multiplies. */
static const int ${prefix}_factors[${factors.length}][${factors[0].length}] = ${nestedLiteral(factors, '{}', String)};`,
    table(`${prefix}_F`, terms.F),
    table(`${prefix}_H`, terms.H),
    `/* z = (x, u - u0, 1) */
static void ${prefix}_gather(const double *x, const double *u, double *z)
{
    for (int i = 0; i < ${prefix}_STATES; i++) z[i] = x[i];
    for (int i = 0; i < ${prefix}_INPUTS; i++) z[${prefix}_STATES + i] = u[i] - ${prefix}_u0[i];
    z[${prefix}_STATES + ${prefix}_INPUTS] = 1.0;
}`,
    `${functions.derivative}\n{\n${order === 0 ? '    (void)x;\n    (void)u;\n    (void)dx;' : body(prefix, STATE, factors)}\n}`,
    `${functions.output}\n{\n${body(prefix, OUTPUT, factors)}\n}`,
  ];
  return `${parts.filter((part) => part !== '').join('\n\n')}\n`;
}

const STATE = { result: 'dx', size: 'STATES', linear: 'AB', nonlinear: 'F', offset: '' };
const OUTPUT = { result: 'y', size: 'OUTPUTS', linear: 'CD', nonlinear: 'H', offset: 'y0' };

function body(prefix: string, { result, size, linear, nonlinear, offset }: typeof STATE, factors: Rows): string {
  const width = `${prefix}_STATES + ${prefix}_INPUTS`;
  const eachRow = `for (int i = 0; i < ${prefix}_${size}; i++)`;
  const linearPart = `    double z[${width} + 1];
    ${prefix}_gather(x, u, z);
    ${eachRow} {
        ${result}[i] = ${offset ? `${prefix}_${offset}[i]` : '0.0'};
        for (int j = 0; j < ${width}; j++) ${result}[i] += ${prefix}_${linear}[i][j] * z[j];
    }`;
  if (factors.length === 0) return linearPart;
  return `${linearPart}
    for (int k = 0; k < ${factors.length}; k++) {
        double term = 1.0;
        for (int j = 0; j < ${factors[0].length}; j++) term *= z[${prefix}_factors[k][j]];
        ${eachRow} ${result}[i] += ${prefix}_${nonlinear}[i][k] * term;
    }`;
}

/** C has no empty arrays, so an empty table is left out. */
function table(name: string, rows: Rows): string {
  if (rows.length === 0 || rows[0].length === 0) return '';
  return `static const double ${name}[${rows.length}][${rows[0].length}] = ${nestedLiteral(rows, '{}', floatLiteral)};`;
}

/** Breaks up what opens or closes a comment, and trigraphs; drops backslashes, which can join two lines. */
function inert(text: string): string {
  return text.replaceAll('\\', ' ').replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ');
}
