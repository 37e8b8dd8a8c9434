import type { Form } from '../../system/forms/equations';
import { arrayCode, type ArrayCode, type ArrayLanguage } from './arrays';
import { type FunctionName, functionsOf } from './functions';
import { comment, floatLiteral, indented, nestedLiteral, paragraphs, wrap } from './layout';
import {
  constraintsOf,
  type ExportedModel,
  givenCount,
  SECOND_ORDER_NOTE,
  type SecondOrder,
  type Rows,
  stateMapNote,
  type StateMaps,
  usedTerms,
  variableCount,
} from './model';
import { distinctIdentifiers } from './names';
import { pythonRest, pythonStep, pythonUnknowns } from './python-solvers';

const KEYWORDS =
  `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/);
const RENAMED: Partial<Record<FunctionName, string>> = {
  atan: 'np.arctan',
  asin: 'np.arcsin',
  acos: 'np.arccos',
  asinh: 'np.arcsinh',
  atanh: 'np.arctanh',
  erf: '_erf',
};

const NUMPY: ArrayLanguage = {
  apply: (operation, a) =>
    typeof operation === 'number' ? `${a} ** ${operation}` : `${RENAMED[operation] ?? `np.${operation}`}(${a})`,
  entrywise: (expression) => expression,
  matrixTimes: '@',
  range: (first, last) => `${first}:${last + 1}`,
  entries: (name, index) => `${name}[${index}]`,
  rows: (name, index) => `${name}[${index}]`,
  upright: (factor) => `${factor}[:, None]`,
  matrix: (rows) => array(rows, rows[0].length),
  vector,
  places: indices,
};

/** A module that needs only NumPy. Its docstring comes first, since Python seeks an encoding in the first two lines. */
export function writePython(model: ExportedModel): string {
  const { order, inputs, outputs, parameters, equations, stateMaps, secondOrder } = model;
  const hasErf = functionsOf(equations).includes('erf');
  const hasParameters = parameters.length > 0;
  const [declared, p] = hasParameters ? [', p=P0', ', p'] : ['', ''];
  const [rate, response] = [valuesOf(model, 'rate', equations.derivative), valuesOf(model, 'output', equations.output)];
  const constraints = constraintsOf(model).length > 0 ? valuesOf(model, 'constraint', constraintsOf(model)) : undefined;
  const [first, end] = [variableCount(model), givenCount(model)];
  const start = ({ width, readsUnknowns }: ArrayCode) =>
    readsUnknowns ? `w = _solved(_start(${width}, x, u${p}))` : `w = _start(${width}, x, u${p})`;
  const slopesOfUnknowns = [
    `slopes = _constraint_slopes(_constraints(w[:${first}], w[${first}:${end}])[0])`,
    `d[${first}:${end}] = np.linalg.solve(-slopes[:, ${first}:], slopes[:, :${order}])`,
  ];
  const head = paragraphs(
    `"""A reduced model. With u(t) your input:

    solution = scipy.integrate.solve_ivp(rhs, (0, 10), X0, args=(u,), rtol=1e-8, atol=1e-12)
    y = [output(x, u(t)) for t, x in zip(solution.t, solution.y.T)]

u and y are the full signals: the operating point (U0, Y0) is taken off and added back here.
"""`,
    comment('#', model.notes),
    `${hasErf ? 'import math\n' : ''}from types import SimpleNamespace`,
    'import numpy as np',
    `# Where each signal stands in u and in y.
INPUTS = ${positions(inputs, 'u')}
OUTPUTS = ${positions(outputs, 'y')}`,
    `# The model at rest.
X0 = np.zeros(${order})
U0 = ${vector(model.u0)}
Y0 = ${vector(model.y0)}`,
    hasParameters &&
      `# Where each parameter stands in p, its nominal value, and its range. X0 is at rest for P0: see rest(p).
PARAMETERS = ${positions(parameters, 'p')}
P0 = ${vector(model.p0)}
RANGES = ${array(model.ranges, 2)}`,
    `# The linearisation at rest.
A = ${array(model.A, order)}
B = ${array(model.B, inputs.length)}
C = ${array(model.C, order)}
D = ${array(model.D, inputs.length)}`,
    secondOrder && structureTables(secondOrder),
    model.nonlinear && coefficients(model),
    stateMaps && mapTables(stateMaps, order),
    [
      `# How far each state typically moves.\n_SCALE = ${vector(model.scales.x)}`,
      ...(constraints ? [`_UNKNOWN_SCALE = ${vector(model.scales.z)}`, ...constraints.tables] : []),
      ...rate.tables,
      ...response.tables,
    ].join('\n'),
    hasErf && '_erf = np.vectorize(math.erf, otypes=[float])',
  );
  const startOfParameters = `\n    w[${order + inputs.length}:${first}] = np.asarray(p, dtype=float).reshape(P0.shape) - P0`;
  const functions = [
    `def _start(width, x, u${p}):
    w = np.empty(width)
    w[:${order}] = np.asarray(x, dtype=float).reshape(X0.shape)
    w[${order}:${order + inputs.length}] = np.asarray(u, dtype=float).reshape(U0.shape) - U0${hasParameters ? startOfParameters : ''}
    return w`,
    ...(constraints ? [constraintFunctions(constraints, first, end), pythonUnknowns(first, end, declared, p)] : []),
    `def _rate_values(x, u${p}):
${indented([start(rate), ...rate.values, 'return w'], '    ')}`,
    `def derivative(x, u${declared}):
    """x' at state x and input u."""
    return _rate_values(x, u${p})[${rate.results}].copy()`,
    `def output(x, u${declared}):
    """y at state x and input u."""
${indented([start(response), ...response.values, `return Y0 + w[${response.results}]`], '    ')}`,
    `def jacobian(x, u${declared}):
    """The exact derivative of x' by x."""
    w = _rate_values(x, u${p})
${indented([`d = np.eye(w.size, ${order})`, ...(rate.readsUnknowns ? slopesOfUnknowns : []), ...rate.gradients, `return d[${rate.results}]`], '    ')}`,
    `def rhs(t, x, u${declared}):
    """x' for solve_ivp. u is a constant, or a function of t."""
    return derivative(x, u(t) if callable(u) else u${p})`,
    `def jac(t, x, u${declared}):
    """The Jacobian for the implicit methods of solve_ivp."""
    return jacobian(x, u(t) if callable(u) else u${p})`,
    pythonStep(declared, p),
    ...(hasParameters ? [pythonRest()] : []),
    ...(stateMaps ? MAP_FUNCTIONS : []),
  ];
  return `${[head, ...functions].join('\n\n\n')}\n`;
}

function constraintFunctions({ width, values, gradients, results }: ArrayCode, first: number, end: number): string {
  return `def _constraints(given, z):
${indented([`w = np.empty(${width})`, `w[:${first}], w[${first}:${end}] = given, z`, ...values, `return w, w[${results}]`], '    ')}


def _constraint_slopes(w):
${indented([`d = np.eye(w.size, ${end})`, ...gradients, `return d[${results}]`], '    ')}`;
}

function valuesOf(model: ExportedModel, group: string, forms: readonly Form[]): ArrayCode {
  return arrayCode(model, forms, NUMPY, (label) => `_${group}_${label}`.toUpperCase());
}

function coefficients(model: ExportedModel): string {
  const terms = usedTerms(model);
  const count = terms.factors.length;
  return `# The polynomial's coefficients, for reference. Row k of FACTORS lists the entries of (x, u - U0, 1)
# whose product column k of F and of H multiplies.
FACTORS = ${count === 0 ? 'np.zeros((0, 0), dtype=int)' : `np.array(${nestedLiteral(terms.factors, '[]', String)})`}
F = ${array(terms.F, count)}
H = ${array(terms.H, count)}`;
}

function structureTables({ matrices, places }: SecondOrder): string {
  return [
    comment('#', [SECOND_ORDER_NOTE]),
    ...Object.entries(places).map(([name, each]) => `${name.toUpperCase()} = ${indices(each)}`),
    ...Object.entries(matrices).map(([name, rows]) => `${name.toUpperCase()} = ${array(rows, rows.length)}`),
  ].join('\n');
}

function mapTables(maps: StateMaps, order: number): string {
  const escape = (character: string) => `\\U${(character.codePointAt(0) ?? 0).toString(16).padStart(8, '0')}`;
  return `${comment('#', [stateMapNote(maps)])}
FULL_NAMES = ${list(maps.names.map((name) => `"${name.replace(/[^ -~]|["\\]/gu, escape)}"`))}
FULL0 = ${vector(maps.rest)}
LIFT = ${array(maps.lift, order)}
PROJECT = ${array(maps.project, maps.rest.length)}`;
}

const MAP_FUNCTIONS = [
  `def to_full(x):
    """The original's state that x stands for, in the order of FULL_NAMES."""
    return FULL0 + LIFT @ np.asarray(x, dtype=float).reshape(X0.shape)`,
  `def to_reduced(full):
    """The x that stands for a state of the original."""
    return PROJECT @ (np.asarray(full, dtype=float).reshape(FULL0.shape) - FULL0)`,
];

function positions(names: readonly string[], fallback: string): string {
  const fields = distinctIdentifiers(names, fallback, KEYWORDS).map((name, k) => `${name}=${k}`);
  return `SimpleNamespace(${fields.join(', ')})`;
}

function list(items: readonly string[]): string {
  return `[${wrap(items, ', ').join(',\n    ')}]`;
}

function indices(places: readonly number[]): string {
  return `np.array(${list(places.map(String))}, dtype=int)`;
}

function vector(values: readonly number[]): string {
  return `np.array(${list(values.map(floatLiteral))})`;
}

function array(rows: Rows, cols: number): string {
  if (rows.length === 0 || cols === 0) return `np.zeros((${rows.length}, ${cols}))`;
  return `np.array(${nestedLiteral(rows, '[]', floatLiteral)})`;
}
