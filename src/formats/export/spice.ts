import { integers } from '../../numerics/grids';
import { rounded } from '../../numerics/rounding';
import { comment, paragraphs, sumText, wrap } from './layout';
import { constraintsOf, type ExportedModel, secondOrderNotes, variableCount } from './model';
import { identifier, nameRegister } from './names';
import { programOf, type Stage } from './program';
import { continuedFunction, distancesToEnds, leastValue, type Node, valueAt } from './spice-functions';
import { drawElements, PIN_USAGE, pinNodes, senseElements } from './spice-pins';

/** Names that a simulator gives a meaning of its own in a parameter or an expression. */
const RESERVED =
  `m v i e pi time temp temper hertz params off ic exp ln log log10 sqrt pow pwr abs sgn min max sin cos tan
  sinh cosh tanh asin acos atan arctan asinh acosh atanh int nint floor ceil limit sqr gauss agauss unif aunif
  pwl ternary_fcn last`.split(/\s+/);
const SIGNAL_USAGE =
  'The pins are the inputs and then the outputs, as voltages to ground. They are the full signals, with the operating ' +
  'point. Inputs draw no current, and outputs are ideal sources.';
const NODE_USAGE =
  'Each inner node carries the scaled deviation of one value from rest, so "uic" starts the model at rest.';
/** Gives an integrator an operating point. Its pole lies this many times below the model's band. */
const LEAK_OHMS = 1e12;
/** The search for an operating point takes this many iterations to move the inputs and parameters from rest. */
const RAMP_ITERATIONS = 32;
/**
 * Newton's method starts with every node at 0 V, which is rest, and a jump from there can end at an equilibrium that no
 * run reaches. So the node `turn` counts the iterations, and the deviations grow with it, gently at both ends. `floor`
 * has no slope, so that no solve can skip ahead. The count stops at its end, where the share is exactly 1.
 */
const RAMP = {
  counter: `Bturn turn 0 V = time > 0 ? ${RAMP_ITERATIONS + 1} : min(floor(V(turn) + 1.5), ${RAMP_ITERATIONS + 1})`,
  share: `(1 - cos(${Math.PI / (RAMP_ITERATIONS + 1)}*min(floor(V(turn) + 1.5), ${RAMP_ITERATIONS + 1}))) / 2`,
};

/** A subcircuit of linear controlled sources, and of behavioural ones for the nonlinear terms. */
export function writeSpice(model: ExportedModel, fileStem: string): string {
  const { order, equations, parameters, scales, subcircuit } = model;
  // SPICE does not tell cases apart.
  const register = nameRegister(RESERVED);
  const named = (wanted: string) => register(wanted.toLowerCase());
  const inputs = model.inputs.map((name) => named(`in_${identifier(name, 'u')}`));
  const outputs = model.outputs.map((name) => named(`out_${identifier(name, 'y')}`));
  const params = parameters.map((name) => named(identifier(name, 'p')));

  const ranges = model.ranges.map(([low, high]) => high - low || 1);
  const nodes: Node[] = [...scales.x, ...scales.u, ...ranges, ...scales.z].map((scale) => ({ rest: 0, scale }));
  const sources = [
    ...inputs.map((pin, k) => `V(${subcircuit ? `pin${k}` : pin})`),
    ...params.map((name) => `{${name}}`),
  ];
  const nominal = [...model.u0, ...model.p0];

  const constraints = constraintsOf(model);
  const { stages, results } = programOf(model, [...equations.derivative, ...equations.output, ...constraints], 0);
  const isRamped = order + constraints.length > 0 && stages.some(({ kind }) => kind !== 'linear');
  const given = sources.map((source, k) => {
    const element = behavioural(order + k, source, { ...nodes[order + k], rest: nominal[k] });
    return isRamped ? `${element} * ${RAMP.share}` : element;
  });
  const terms = stages.flatMap((stage) => integers(0, stage.size - 1).flatMap((k) => elementsOf(stage, k, nodes)));
  const farads = rounded(1 / model.rate, 2);
  const states = results
    .slice(0, order)
    .flatMap((place, i) => [
      `C${i} w${i} 0 ${farads}`,
      `R${i} w${i} 0 ${LEAK_OHMS}`,
      `G${i} 0 w${i} w${place} 0 ${(farads * nodes[place].scale) / nodes[i].scale}`,
    ]);
  // The one current into the node of an unknown is its constraint, which must therefore be 0.
  const unknowns = results.slice(order + outputs.length).flatMap((place, k) => {
    const own = variableCount(model) + k;
    return [`R${own} w${own} 0 ${LEAK_OHMS}`, `G${own} 0 w${own} w${place} 0 1`];
  });
  const responses = results.slice(order, order + outputs.length).flatMap((place, i) => {
    const node = { rest: nodes[place].rest + model.y0[i], scale: nodes[place].scale };
    if (subcircuit) return drawElements(subcircuit, i, `w${place}`, node, farads);
    return `B${outputs[i]} ${outputs[i]} 0 V = ${valueOf(place, node)}`;
  });

  const name = subcircuit?.name ?? identifier(fileStem, 'model');
  const pins = subcircuit ? pinNodes(subcircuit) : [...inputs, ...outputs];
  const defaults = params.length > 0 ? ['params:', ...params.map((param, k) => `${param}=${model.p0[k]}`)] : [];
  const section = (title: string, lines: string[]) =>
    lines.length > 0 && [`* ${title}`, ...lines.map(continued)].join('\n');
  // Two backslashes would join a line to the next.
  const notes = [
    ...model.notes,
    '',
    subcircuit ? PIN_USAGE : SIGNAL_USAGE,
    NODE_USAGE,
    ...secondOrderNotes(model, (place) => `w${place}`),
  ].map((note) => note.replaceAll('\\', ' '));
  return paragraphs(
    comment('*', notes),
    continued(['.subckt', name, ...pins, ...defaults].join(' ')),
    section('Leads the operating point from rest, by counting the iterations', isRamped ? [RAMP.counter] : []),
    section('The voltages of the pins', subcircuit ? senseElements(subcircuit) : []),
    section('The inputs and parameters', given),
    section('Sums and nonlinear terms', terms),
    section('The states', states),
    section('The unknowns without a derivative', unknowns),
    section('The outputs', responses),
    `.ends ${name}\n`,
  );
}

/** The elements for entry `k` of a stage. Adds its node to `nodes`. */
function elementsOf(stage: Stage, k: number, nodes: Node[]): string[] {
  const place = stage.at + k;
  const add = (rest: number, scale: number, least?: number): Node => {
    nodes[place] = { rest, least, scale: scale > 0 && Number.isFinite(scale) ? rounded(scale, 1) : 1 };
    return nodes[place];
  };
  const leastOf = (j: number) => nodes[j].least ?? -Infinity;
  if (stage.kind === 'linear') {
    const read = stage.columns
      .map((j, column) => ({ j, weight: stage.weights[k][column] }))
      .filter(({ weight }) => weight !== 0);
    const { scale } = add(
      read.reduce((sum, { j, weight }) => sum + weight * nodes[j].rest, stage.constants[k]),
      read.reduce((size, { j, weight }) => Math.hypot(size, weight * nodes[j].scale), 0),
      read.reduce((sum, { j, weight }) => sum + (weight > 0 ? weight * leastOf(j) : -Infinity), stage.constants[k]),
    );
    const gains = read.map(
      ({ j, weight }) => `G${place}_${j} 0 w${place} w${j} 0 ${(weight * nodes[j].scale) / scale}`,
    );
    return [`R${place} w${place} 0 1`, ...gains];
  }
  if (stage.kind === 'product') {
    const [left, right] = [stage.left[k], stage.right[k]];
    const [a, b] = [nodes[left], nodes[right]];
    const weights = [a.scale * b.scale, a.scale * b.rest, a.rest * b.scale];
    const isSigned = left !== right && (leastOf(left) < 0 || leastOf(right) < 0);
    const { scale } = add(a.rest * b.rest, Math.hypot(...weights), isSigned ? undefined : 0);
    const symbols = [`V(w${left})*V(w${right})`, `V(w${left})`, `V(w${right})`];
    const gains = weights.map((weight) => weight / scale);
    return [`B${place} w${place} 0 V = ${sumText(0, gains, symbols)}`];
  }
  const { operation } = stage;
  const argument = nodes[stage.argument[k]];
  const rest = valueAt(operation, argument.rest);
  const reach = typeof operation === 'number' ? argument.scale : Math.min(1, argument.scale);
  const node = add(rest, Math.abs(valueAt(operation, argument.rest + reach) - rest), leastValue(operation, argument));
  const a = `(${valueOf(stage.argument[k], argument)})`;
  return [
    behavioural(place, continuedFunction(operation, a, argument), node),
    ...distancesToEnds(operation, a, argument).map((value, end) => `B${place}_${end} d${place}_${end} 0 V = ${value}`),
  ];
}

function valueOf(place: number, { rest, scale }: Node): string {
  return sumText(rest, [scale], [`V(w${place})`]);
}

function behavioural(place: number, value: string, { rest, scale }: Node): string {
  const shift = rest === 0 ? '' : ` ${rest < 0 ? '+' : '-'} ${Math.abs(rest)}`;
  return `B${place} w${place} 0 V = (${value}${shift}) / ${scale}`;
}

function continued(line: string): string {
  return wrap(line.split(' '), ' ').join('\n+ ');
}
