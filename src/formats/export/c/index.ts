import type { Form } from '../../../system/forms/equations';
import { paragraphs } from '../layout';
import { constraintsOf, type ExportedModel, givenCount, unknownsRead, variableCount } from '../model';
import { identifier } from '../names';
import { programOf } from '../program';
import { STEP_NOTE, UNKNOWNS_NOTE } from '../solvers';
import { cConstants, cEnums, cStateMaps } from './constants';
import { cMagnitude, cRest, cStep } from './solvers';
import { stackNote } from './stack';
import { cCode, jacobianRows, valuesFunction } from './stages';
import { blockComment, definition, stub } from './syntax';
import { cUnknowns } from './unknowns';

const USAGE =
  'u and y are the full signals: the operating point (u0, y0) is taken off and added back here. At rest, x is zero.';

type Signatures = ReturnType<typeof signaturesOf>;
type Code = ReturnType<typeof codeOf>;

/** C99 that allocates nothing. Every global name has the prefix, so several models can be linked. */
export function writeC(model: ExportedModel, fileStem: string): string {
  const prefix = identifier(fileStem, 'model');
  const { order, parameters, stateMaps } = model;
  const hasParameters = parameters.length > 0;
  const [declared, p] = hasParameters ? [', const double *p', ', p'] : ['', ''];
  const signatures = signaturesOf(prefix, declared);
  const { derivative, output, jacobian, step, advance, rest, unknowns, toFull, toReduced } = signatures;
  const rate = codeOf(model, model.equations.derivative, `${prefix}_rate`);
  const response = codeOf(model, model.equations.output, `${prefix}_response`);
  const hasUnknowns = constraintsOf(model).length > 0;
  const constraints = codeOf(model, constraintsOf(model), `${prefix}_constraint`);
  const stack = stackNote(model, { rate: rate.width, response: response.width, constraints: constraints.width });
  const functions = paragraphs(
    (order > 0 || hasUnknowns) && cMagnitude(prefix),
    hasUnknowns && cUnknowns(model, prefix, constraints, rate.readsUnknowns),
    hasUnknowns && unknownsFunction(model, prefix, unknowns),
    order > 0 && rateFunctions(model, prefix, rate, signatures),
    outputFunction(model, prefix, response, output),
    order > 0 && cStep(prefix, advance, step, declared, p, hasUnknowns),
    order > 0 && hasParameters && cRest(prefix, rest),
    ...(order > 0 ? [] : [derivative, jacobian, advance, step, ...(hasParameters ? [rest] : [])].map(idle)),
  );
  const text = paragraphs(
    blockComment([...model.notes, '', USAGE, stack]),
    /\b(a?(sin|cos|tan)h?|exp|log|erf|fabs|sqrt|pow)\(|\bNAN\b/.test(functions) && '#include <math.h>',
    cEnums(model, prefix),
    `${derivative};\n${output};`,
    `/* The exact derivative of dx[i] by x[j], in J[i * ${prefix}_STATES + j]. */\n${jacobian};`,
    `${blockComment([`Moves x on by the time h, with u held, and gives 0; or leaves x and gives 1 if the state blows up. ${STEP_NOTE}`])}\n${step};`,
    `/* The same, with a relative tolerance of your own for each part, and a limit on the parts that are tried. */\n${advance};`,
    hasParameters &&
      `/* Sets x to the state at rest for the input u0 and gives 0, or gives 1 if none is found. */\n${rest};`,
    hasUnknowns &&
      `${blockComment([UNKNOWNS_NOTE, 'Sets z and gives 0, or gives 1 if they are not found. Then z, and the results of every function that needs them, are NaN.'])}\n${unknowns};`,
    stateMaps && `${toFull};\n${toReduced};`,
    cConstants(model, prefix),
    functions,
    stateMaps && cStateMaps(stateMaps, prefix, toFull, toReduced),
  );
  return `${text}\n`;
}

function signaturesOf(prefix: string, declared: string) {
  const at = 'const double *x, const double *u';
  return {
    derivative: `void ${prefix}_derivative(${at}, double *dx${declared})`,
    output: `void ${prefix}_output(${at}, double *y${declared})`,
    jacobian: `void ${prefix}_jacobian(${at}, double *J${declared})`,
    step: `int ${prefix}_step(double *x, const double *u, double h${declared})`,
    advance: `int ${prefix}_advance(double *x, const double *u, double h, double tolerance, long tries${declared})`,
    rest: `int ${prefix}_rest(double *x, const double *p)`,
    unknowns: `int ${prefix}_unknowns(${at}, double *z${declared})`,
    toFull: `void ${prefix}_to_full(const double *x, double *full)`,
    toReduced: `void ${prefix}_to_reduced(const double *full, double *x)`,
  };
}

/** The statements that compute some forms. */
function codeOf(model: ExportedModel, forms: readonly Form[], name: string) {
  return { ...cCode(programOf(model, forms, 0), name), readsUnknowns: unknownsRead(model, forms).length > 0 };
}

function rateFunctions(model: ExportedModel, prefix: string, code: Code, { derivative, jacobian }: Signatures): string {
  const [name, n, count] = [`${prefix}_rate`, `${prefix}_STATES`, `${prefix}_UNKNOWNS`];
  const tables = [...code.tables];
  const eachColumn = `for (int j = 0; j < ${n}; j++)`;
  const throughUnknowns = `${eachColumn}
    for (int k = 0; k < ${count}; k++) J[i * ${n} + j] += g[${variableCount(model)} + k] * by_states[j * ${count} + k];`;
  const rows = jacobianRows(code, name, n, tables, [
    `${eachColumn} J[i * ${n} + j] = g[j];`,
    ...(code.readsUnknowns ? [throughUnknowns] : []),
  ]);
  const evaluate = (result: string, size: string) => [
    ...given(model, prefix, code, result, size),
    `${name}_values(w);`,
  ];
  return paragraphs(
    ...tables,
    valuesFunction(code, name),
    definition(derivative, [...evaluate('dx', n), ...code.results.map((place, i) => `dx[${i}] = w[${place}];`)]),
    definition(jacobian, [
      ...evaluate('J', `${n} * ${n}`),
      ...(code.readsUnknowns ? [`double by_states[${n} * ${count}];`, `${prefix}_unknown_slopes(w, by_states);`] : []),
      ...rows,
    ]),
  );
}

function outputFunction(model: ExportedModel, prefix: string, code: Code, signature: string): string {
  const results = code.results.map((place, i) => `y[${i}] = ${prefix}_y0[${i}] + w[${place}];`);
  return paragraphs(
    ...code.tables,
    definition(signature, [...given(model, prefix, code, 'y', `${prefix}_OUTPUTS`), ...code.values, ...results]),
  );
}

function unknownsFunction(model: ExportedModel, prefix: string, signature: string): string {
  return definition(signature, [
    `double w[${givenCount(model)}];`,
    ...start(model, prefix),
    `const int failed = ${prefix}_find(w);`,
    `for (int i = 0; i < ${prefix}_UNKNOWNS; i++) z[i] = failed ? NAN : w[${variableCount(model)} + i];`,
    'return failed;',
  ]);
}

/** Declares `w` and fills in what a program is given. Without the unknowns that it needs, `result` is set to NaN. */
function given(
  model: ExportedModel,
  prefix: string,
  { width, readsUnknowns }: Code,
  result: string,
  size: string,
): string[] {
  const solve = `if (${prefix}_find(w) != 0) {
    for (int i = 0; i < ${size}; i++) ${result}[i] = NAN;
    return;
}`;
  return [`double w[${width}];`, ...start(model, prefix), ...(readsUnknowns ? [solve] : [])];
}

function start({ order, inputs, parameters }: ExportedModel, prefix: string): string[] {
  const eachParameter = `for (int i = 0; i < ${prefix}_PARAMETERS; i++)`;
  return [
    `for (int i = 0; i < ${prefix}_STATES; i++) w[i] = x[i];`,
    `for (int i = 0; i < ${prefix}_INPUTS; i++) w[${order} + i] = u[i] - ${prefix}_u0[i];`,
    ...(parameters.length > 0
      ? [`${eachParameter} w[${order + inputs.length} + i] = p ? p[i] - ${prefix}_p0[i] : 0.0;`]
      : []),
  ];
}

/** A function that has nothing to do, in a model without states. */
function idle(signature: string): string {
  return stub(signature, signature.startsWith('int') ? '0' : undefined);
}
