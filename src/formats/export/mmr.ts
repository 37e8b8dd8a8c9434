import { integers } from '../../numerics/grids';
import type { Form } from '../../system/forms/equations';
import { functionsOf } from './functions';
import { comment, isRun, matrixLiteral, paragraphs } from './layout';
import { column, safeName, type Signal, signalsOf, soleVector } from './mmr-signals';
import { constraintsOf, type ExportedModel, type Rows, secondOrderNotes, variableCount } from './model';
import { nameRegister } from './names';
import { aliasOf, ARRAY_SLACK, placesRead, programOf, type Stage, weightsAt } from './program';

type Register = (wanted: string) => string;

/** A named vector that holds the values from `at` on. */
interface Part {
  readonly name: string;
  readonly at: number;
  readonly size: number;
}

/** One `model` block, with its matrices inside it, so that they collide with nothing that is appended. */
export function writeMmr(model: ExportedModel): string {
  const { order, equations, hasOperatingPoint } = model;
  const register = nameRegister();
  const inputs = signalsOf(model.inputs, 'u', register);
  const outputs = signalsOf(model.outputs, 'y', register);
  const { name, heading, parameters, call } = outerNames(model, [...inputs, ...outputs], register);
  const [x, input] = ['x', 'input'].map(register);

  const given = soleVector(inputs) ?? column(inputs.flatMap(({ entries }) => entries));
  const lets = [`let ${input} = ${given}${hasOperatingPoint ? ` - ${column(model.u0)}` : ''}`];
  const parts: Part[] = [
    { name: x, at: 0, size: order },
    { name: input, at: order, size: model.inputs.length },
  ];
  if (parameters.length > 0) {
    const change = register('change');
    lets.push(`let ${change} = ${column(parameters)} - ${column(model.p0)}`);
    parts.push({ name: change, at: order + model.inputs.length, size: parameters.length });
  }

  const constraints = constraintsOf(model);
  const z = constraints.length > 0 && register('z');
  if (z) parts.push({ name: z, at: variableCount(model), size: constraints.length });

  const params: string[] = [];
  const param = (wanted: string, rows: Rows): string => {
    const own = register(wanted);
    params.push(`param ${own} = ${matrixLiteral(rows, rows[0].length, '  ')}`);
    return own;
  };
  const { derivative, output } = equations;
  const stateCount = order + model.inputs.length;
  const termsIn = (forms: readonly Form[]) => placesRead(forms).filter((j) => j >= stateCount);
  const read = termsIn([...derivative, ...output, ...constraints]);
  const { stages, results } = programOf(model, read.map(aliasOf), ARRAY_SLACK);
  stages.forEach((stage, k) => {
    const own = register(`w${k + 1}`);
    lets.push(`let ${own} = ${expressionOf(stage, parts, (rows) => param(`W${k + 1}`, rows), call)}`);
    parts.push({ name: own, at: stage.at, size: stage.size });
  });

  const places = new Map(read.map((j, k) => [j, results[k]]));
  const placeOf = (j: number) => places.get(j) ?? j;
  const sum = (forms: readonly Form[], [onState, onInput, onTerms]: string, offsets?: readonly number[]): string => {
    const terms = termsIn(forms).sort((p, q) => placeOf(p) - placeOf(q));
    const constants = forms.map(({ constant }, i) => constant + (offsets?.[i] ?? 0));
    const product = (letter: string, columns: number[], vector: string) =>
      columns.length > 0 && `${param(letter, weightsAt(forms, columns))}*${vector}`;
    const summands = [
      constants.some((value) => value !== 0) && column(constants),
      product(onState, integers(0, order - 1), x),
      product(onInput, integers(order, stateCount - 1), input),
      product(onTerms, terms, gathered(terms.map(placeOf), parts)),
    ];
    return summands.filter(Boolean).join(' + ');
  };
  const state = order > 0 ? [`${x}' = ${sum(derivative, 'ABF')}`] : [];
  if (z) state.push(`0*${z}' = ${sum(constraints, 'PQG')}`);
  const response = outputLines(sum(output, 'CDH', model.y0), outputs, register);

  const declare = (signals: Signal[]) => signals.map(({ name, extents }) => name + extents).join(', ');
  const arrays = [...(order > 0 ? [`${x}[${order}]`] : []), ...(z ? [`${z}[${constraints.length}]`] : [])];
  const states = arrays.length > 0 ? [`states  ${arrays.join(', ')}`] : [];
  const sections = [
    [...states, `inputs  ${declare(inputs)}`, `outputs ${declare(outputs)}`],
    params,
    [...lets, ...state, ...response, ...aroundLines(model, inputs)],
  ];
  const body = sections.map((lines) => lines.map((line) => `  ${line}\n`).join('')).join('\n');
  const notes = [...model.notes, ...secondOrderNotes(model, (place) => `${x}[${place + 1}]`)];
  return paragraphs(comment('#', notes), heading.join('\n'), `model ${name} {\n${body}}\n`);
}

/**
 * What stands outside the block. No name there hides a built-in that the model needs, and where a signal hides one, a
 * function out there passes it in.
 */
function outerNames(model: ExportedModel, signals: readonly Signal[], register: Register) {
  const functions = functionsOf(model.equations);
  const unhiding = (name: string) => (functions.some((builtin) => builtin === name) ? `${name}_` : name);
  const parameters = model.parameters.map((name) => register(unhiding(safeName(name, 'p'))));
  const name = register(unhiding(safeName(model.name, 'Reduced')));
  const hidden = functions.filter((builtin) => signals.some((signal) => signal.name === builtin));
  const standIns = new Map<string, string>(hidden.map((builtin) => [builtin, register(`${name}_${builtin}`)]));
  const heading = [
    ...model.ranges.map(([low, high], k) => `param ${parameters[k]} = ${model.p0[k]} in [${low} ${high}]`),
    ...[...standIns].map(([builtin, standIn]) => `function ${standIn}(v) = ${builtin}(v)`),
  ];
  return { name, heading, parameters, call: (builtin: string) => standIns.get(builtin) ?? builtin };
}

function expressionOf(
  stage: Stage,
  parts: readonly Part[],
  param: (rows: Rows) => string,
  call: (builtin: string) => string,
): string {
  if (stage.kind === 'product') return `${gathered(stage.left, parts)} .* ${gathered(stage.right, parts)}`;
  if (stage.kind === 'function') {
    const argument = gathered(stage.argument, parts);
    return typeof stage.operation === 'number'
      ? `${argument}.^(${stage.operation})`
      : `${call(stage.operation)}(${argument})`;
  }
  const { columns, weights, constants } = stage;
  if (columns.length === 0) return column(constants);
  return `${param(weights)}*${gathered(columns, parts)}${constants.some((value) => value !== 0) ? ` + ${column(constants)}` : ''}`;
}

/** The vector of some values, taken from the parts that hold them. */
function gathered(places: readonly number[], parts: readonly Part[]): string {
  const pieces: { part: Part; entries: number[] }[] = [];
  for (const place of places) {
    const part = parts.findLast(({ at }) => at <= place) ?? parts[0];
    if (pieces.at(-1)?.part !== part) pieces.push({ part, entries: [] });
    pieces.at(-1)?.entries.push(place - part.at + 1);
  }
  return column(
    pieces.map(({ part: { name, size }, entries }) => {
      if (!isRun(entries)) return `${name}[${column(entries)}]`;
      if (entries.length === size) return name;
      return entries.length === 1 ? `${name}[${entries[0]}]` : `${name}[${entries[0]}..${entries.at(-1)}]`;
    }),
  );
}

function outputLines(response: string, outputs: Signal[], register: Register): string[] {
  const vector = soleVector(outputs);
  if (vector) return [`${vector} = ${response}`];
  const output = register('output');
  const entries = outputs.flatMap((signal) => signal.entries);
  return [`let ${output} = ${response}`, ...entries.map((entry, k) => `${entry} = ${output}[${k + 1}]`)];
}

function aroundLines({ hasOperatingPoint, u0 }: ExportedModel, inputs: Signal[]): string[] {
  if (!hasOperatingPoint) return [];
  const values = inputs.map(
    ({ name, first, entries }) => `${name} = ${column(u0.slice(first, first + entries.length))}`,
  );
  return [`around ${values.join(', ')}`];
}
