import { arrayCode, type ArrayCode, type ArrayLanguage } from './arrays';
import { functionsOf } from './functions';
import { comment, indented, matrixLiteral, paragraphs, wrap } from './layout';
import { matlabRest, matlabStep, matlabUnknowns } from './matlab-solvers';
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

/** Those of MATLAB, and those that Octave adds. */
const KEYWORDS =
  `break case catch classdef continue else elseif end for function global if otherwise parfor persistent return
  spmd switch try while do until unwind_protect unwind_protect_cleanup end_try_catch end_unwind_protect endarguments
  endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor endproperties endspmd endswitch
  endwhile`.split(/\s+/);
/** The function must not take the name of a variable of its own, or of a function that the file calls. */
const USED_NAMES =
  `t x u dx y model coefficients isempty isa nargin nargout zeros reshape size struct eye lu abs min all norm numel
  error isfinite isreal rcond false inf sign sin cos sinh cosh exp mmr_rate mmr_output mmr_size mmr_step mmr_rosenbrock mmr_rest mmr_newton
  mmr_jacobian`.split(/\s+/);
const USED_FOR_UNKNOWNS = 'max det eps strcmp rethrow mmr_unknowns mmr_corrected mmr_constraints'.split(' ');

const MATLAB: ArrayLanguage = {
  apply: (operation, a) => (typeof operation === 'number' ? `${a} .^ (${operation})` : `${operation}(${a})`),
  entrywise: (expression) => expression.replace(/[*/]/g, '.$&'),
  matrixTimes: '*',
  range: (first, last) => `${first + 1}:${last + 1}`,
  entries: (name, index) => `${name}(${index})`,
  rows: (name, index) => `${name}(${index}, :)`,
  upright: (factor) => factor,
  matrix: (rows) => matrixLiteral(rows, rows[0].length, ''),
  vector: column,
  places: (places) => column(places.map((place) => place + 1)),
};

/** A function file for MATLAB and Octave, both of which call it by the name of the file. */
export function writeMatlab(model: ExportedModel, fileStem: string): string {
  const { parameters, equations, stateMaps } = model;
  const hasParameters = parameters.length > 0;
  const hasUnknowns = constraintsOf(model).length > 0;
  const reserved = [
    ...KEYWORDS,
    ...USED_NAMES,
    ...(hasUnknowns ? USED_FOR_UNKNOWNS : []),
    ...functionsOf(equations),
    ...(hasParameters ? ['p'] : []),
  ];
  const callable = /^[A-Za-z]\w{0,62}$/.test(fileStem) && !reserved.includes(fileStem);
  const name = callable ? fileStem : distinctIdentifiers([fileStem], 'model', reserved)[0];
  const p = hasParameters ? ', p' : '';
  const nominal = (count: number) => (hasParameters ? `\n  if nargin < ${count}\n    p = model.p0;\n  end` : '');
  const more = [
    `%   J = model.jacobian(x, u${p});    the exact derivative of dx by x`,
    `%   x = model.step(x, u, h${p});     the state a time h later, with u held; stable for stiff models`,
    ...(hasParameters
      ? ['%   x = model.rest(p);              the state at rest. p may be left out everywhere, for model.p0']
      : []),
    ...(hasUnknowns ? [`%   z = model.unknowns(x, u${p});    the unknowns without a derivative`] : []),
    ...(stateMaps ? ["%   model.to_full(x) and model.to_reduced(full) map to and from the original's state"] : []),
  ];
  const main = `function [dx, y] = ${name}(t, x, u${p})
% The derivative and the output of a reduced model.${callable ? '' : ` Name this file ${name}.m to call it.`}
%
%   model = ${name}();
%   [t, x] = ode45(@(t, x) ${name}(t, x, u), [0 10], model.x0);
%   [~, y] = ${name}(t(end), x(end, :), u);
${more.join('\n')}
%
% u is a vector, or a function of t that gives one. u and y are the full signals: the operating
% point (model.u0, model.y0) is taken off and added back here. model.inputs and model.outputs
% say where each signal stands in u and in y.
%
${comment('%', model.notes)}

  persistent model
  if isempty(model)
    model = coefficients();
  end
  if nargin == 0
    dx = model;
    return
  end
  if isa(u, 'function_handle')
    u = u(t);
  end${nominal(4)}
  dx = mmr_rate(model, x, u${p});
  if nargout > 1
    y = model.y0 + mmr_output(model, x, u${p});
  end
end`;
  const text = paragraphs(
    main,
    ...valueFunctions(model, p),
    hasUnknowns && matlabUnknowns(variablesOf(p), p, nominal(4)),
    `function J = mmr_jacobian(model, x, u${p})${nominal(4)}\n  [~, J] = mmr_rate(model, x, u${p});\nend`,
    matlabStep(p, nominal(5), hasUnknowns),
    hasParameters && matlabRest(nominal(2), hasUnknowns),
    `function model = coefficients()\n${indented(fields(model), '  ')}\nend`,
  );
  return `${text}\n`;
}

/** The expression for the values before the unknowns. */
function variablesOf(p: string): string {
  const shaped = (name: string) => `reshape(${name}, size(model.${name}0))`;
  return [shaped('x'), `${shaped('u')} - model.u0`, ...(p ? [`${shaped('p')} - model.p0`] : [])].join('; ');
}

/** The functions for the rate, the output and the constraints. Those for the rate and the constraints give their Jacobians too. */
function valueFunctions(model: ExportedModel, p: string): string[] {
  const { order, equations } = model;
  const [first, end] = [variableCount(model), givenCount(model)];
  const [rate, output, constraints] = [equations.derivative, equations.output, constraintsOf(model)].map((forms) =>
    arrayCode(model, forms, MATLAB, (label) => `c.${label}`),
  );
  const start = ({ width, readsUnknowns }: ArrayCode) =>
    readsUnknowns
      ? `${variablesOf(p)}; mmr_unknowns(model, x, u${p}); zeros(${width - end}, 1)`
      : `${variablesOf(p)}; zeros(${width - first}, 1)`;
  const slopesOfUnknowns = [
    `[~, slopes] = mmr_constraints(w(1:${end}))`,
    `d(${first + 1}:${end}, :) = -slopes(:, ${first + 1}:end) \\ slopes(:, 1:${order})`,
  ];
  const byStates = [`d = eye(${rate.width}, ${order})`, ...(rate.readsUnknowns ? slopesOfUnknowns : [])];
  const functions = [
    valueFunction(`mmr_rate(model, x, u${p})`, rate, start(rate), byStates),
    valueFunction(`mmr_output(model, x, u${p})`, output, start(output)),
  ];
  if (end === first) return functions;
  const [given, byAll] = [`given; zeros(${constraints.width - end}, 1)`, `d = eye(${constraints.width}, ${end})`];
  return [...functions, valueFunction('mmr_constraints(given)', constraints, given, [byAll])];
}

/**
 * @param start the entries that `w` starts with
 * @param seeds ask for the Jacobian too: the statements that set the gradients of the given values
 */
function valueFunction(call: string, code: ArrayCode, start: string, seeds?: readonly string[]): string {
  const { tables, values, gradients, results } = code;
  const ended = (lines: string[]) => lines.map((line) => `${line};`);
  const jacobian = seeds && ended([...seeds, ...gradients, `J = d(${results}, :)`]);
  const body = [
    ...(tables.length > 0 ? ['persistent c', 'if isempty(c)', indented(ended(tables), '  '), 'end'] : []),
    ...ended([`w = [${start}]`, ...values, `result = w(${results})`]),
    ...(jacobian ? ['if nargout > 1', indented(jacobian, '  '), 'end'] : []),
  ];
  return `function ${jacobian ? '[result, J]' : 'result'} = ${call}\n${indented(body, '  ')}\nend`;
}

function fields(model: ExportedModel): string[] {
  const { order, inputs, outputs, parameters, stateMaps, secondOrder } = model;
  const hasUnknowns = constraintsOf(model).length > 0;
  const terms = usedTerms(model, 1);
  const positions = (names: readonly string[], group: string, fallback: string) =>
    distinctIdentifiers(names, fallback, KEYWORDS).map((name, k) => `model.${group}.${name} = ${k + 1};`);
  const polynomial = [
    "% The polynomial's coefficients, for reference. Row k of factors lists the entries of [x; u - u0; 1]",
    '% whose product column k of F and of H multiplies.',
    field('factors', terms.factors, 1),
    field('F', terms.F, terms.factors.length),
    field('H', terms.H, terms.factors.length),
  ];
  const ranges = [
    ...positions(parameters, 'parameters', 'p'),
    `model.p0 = ${column(model.p0)};`,
    field('ranges', model.ranges, 2),
  ];
  const handles = [
    'jacobian',
    'step',
    ...(parameters.length > 0 ? ['rest'] : []),
    ...(hasUnknowns ? ['unknowns'] : []),
  ];
  return [
    ...positions(inputs, 'inputs', 'u'),
    ...positions(outputs, 'outputs', 'y'),
    `model.x0 = zeros(${order}, 1);`,
    `model.u0 = ${column(model.u0)};`,
    `model.y0 = ${column(model.y0)};`,
    ...(parameters.length > 0 ? ranges : []),
    '% How far each state typically moves.',
    `model.scale = ${column(model.scales.x)};`,
    ...(hasUnknowns ? [`model.unknown_scale = ${column(model.scales.z)};`] : []),
    '% The linearisation at rest.',
    field('A', model.A, order),
    field('B', model.B, inputs.length),
    field('C', model.C, order),
    field('D', model.D, inputs.length),
    ...(secondOrder ? structureFields(secondOrder) : []),
    ...(model.nonlinear ? polynomial : []),
    ...(stateMaps ? mapFields(stateMaps, order) : []),
    ...handles.map((name) => `model.${name} = @(varargin) mmr_${name}(model, varargin{:});`),
  ];
}

function structureFields({ matrices, places }: SecondOrder): string[] {
  return [
    comment('%', [SECOND_ORDER_NOTE]),
    ...Object.entries(places).map(([name, each]) => `model.${name} = ${MATLAB.places(each)};`),
    ...Object.entries(matrices).map(([name, rows]) => field(name, rows, rows.length)),
  ];
}

function mapFields(maps: StateMaps, order: number): string[] {
  const names = maps.names.map((name) => `'${name.replace(/[\p{C}\s]/gu, ' ').replaceAll("'", "''")}'`);
  return [
    comment('%', [stateMapNote(maps)]),
    `model.states = {${wrap(names, '; ').join('\n  ')}};`,
    `model.full0 = ${column(maps.rest)};`,
    field('lift', maps.lift, order),
    field('project', maps.project, maps.rest.length),
    'model.to_full = @(x) model.full0 + model.lift * x(:);',
    'model.to_reduced = @(state) model.project * (state(:) - model.full0);',
  ];
}

function field(name: string, rows: Rows, cols: number): string {
  return `model.${name} = ${matrixLiteral(rows, cols, '')};`;
}

function column(values: readonly number[]): string {
  return values.length === 0 ? 'zeros(0, 1)' : `[${wrap(values.map(String), '; ').join('\n  ')}]`;
}
