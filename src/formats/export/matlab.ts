import { commentLines, matrixLiteral } from './layout';
import { factorTable, offsetsOf, usedTerms, type ExportedModel, type Rows } from './model';
import { distinctIdentifiers } from './names';

/** Those of MATLAB, and those that Octave adds. */
const KEYWORDS =
  `break case catch classdef continue else elseif end for function global if otherwise parfor persistent return
  spmd switch try while do until unwind_protect unwind_protect_cleanup end_try_catch end_unwind_protect endarguments
  endclassdef endenumeration endevents endfor endfunction endif endmethods endparfor endproperties endspmd endswitch
  endwhile`.split(/\s+/);
/** The function must not take the name of anything that it uses. */
const USED_NAMES = 't x u dx y du z terms model coefficients isempty isa nargin zeros prod reshape size struct'.split(
  ' ',
);

/** A function file for MATLAB and Octave, both of which call it by the name of the file. */
export function writeMatlab(model: ExportedModel, fileStem: string): string {
  const reserved = [...KEYWORDS, ...USED_NAMES];
  const callable = /^[A-Za-z]\w{0,62}$/.test(fileStem) && !reserved.includes(fileStem);
  const name = callable ? fileStem : distinctIdentifiers([fileStem], 'model', reserved)[0];
  return `function [dx, y] = ${name}(t, x, u)
% The derivative and the output of a reduced model.${callable ? '' : ` Name this file ${name}.m to call it.`}
%
%   model = ${name}();
%   [t, x] = ode45(@(t, x) ${name}(t, x, u), [0 10], model.x0);
%   [~, y] = ${name}(t(end), x(end, :), u);
%
% u is a vector, or a function of t that gives one. u and y are the full signals: the operating
% point (model.u0, model.y0) is taken off and added back here. model.inputs and model.outputs
% say where each signal stands in u and in y.
%
${commentLines('%', model.notes).join('\n')}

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
  end
  x = reshape(x, size(model.x0));
  du = reshape(u, size(model.u0)) - model.u0;
  z = [x; du; 1];
  terms = prod(reshape(z(model.factors), size(model.factors)), 2);
  dx = model.A * x + model.B * du + model.F * terms;
  y = model.y0 + model.C * x + model.D * du + model.H * terms;
end

function model = coefficients()
${coefficients(model).join('\n')}
end
`;
}

function coefficients(model: ExportedModel): string[] {
  const { order, inputs, outputs } = model;
  const terms = usedTerms(model);
  const offsets = offsetsOf(model);
  const field = (name: string, rows: Rows, cols: number) => `  model.${name} = ${matrixLiteral(rows, cols, '  ')};`;
  const positions = (names: readonly string[], group: string, fallback: string) =>
    distinctIdentifiers(names, fallback, KEYWORDS).map((name, k) => `  model.${group}.${name} = ${k + 1};`);
  return [
    ...positions(inputs, 'inputs', 'u'),
    ...positions(outputs, 'outputs', 'y'),
    `  model.x0 = zeros(${order}, 1);`,
    `  model.u0 = [${offsets.u.join('; ')}];`,
    `  model.y0 = [${offsets.y.join('; ')}];`,
    field('A', model.A, order),
    field('B', model.B, inputs.length),
    field('C', model.C, order),
    field('D', model.D, inputs.length),
    '  % Row k lists the entries of [x; u - u0; 1] whose product column k of F and of H multiplies.',
    field('factors', factorTable(model, terms, 1), 1),
    field('F', terms.F, terms.factors.length),
    field('H', terms.H, terms.factors.length),
  ];
}
