import { integers } from '../../../numerics/grids';
import { rounded } from '../../../numerics/rounding';
import { type Form, termsRead } from '../../../system/forms/equations';
import { indented } from '../layout';
import { constraintsOf, type ExportedModel, unknownsRead, variableCount } from '../model';
import { nameRegister } from '../names';

type Attributes = Record<string, string | number | boolean | undefined>;
type Variable = [scalarVariable: Attributes, real: Attributes];

/** The variables are x, u, p, x' and y in turn. Their value references count from 0, and their indices from 1. */
export function modelDescription(model: ExportedModel, modelIdentifier: string, guid: string): string {
  const { order, parameters, equations, scales, u0, p0, ranges } = model;
  const register = nameRegister();
  const [inputs, outputs, params] = [model.inputs, model.outputs, parameters].map((names) =>
    names.map((name) => register(printable(name))),
  );
  const states = integers(1, order).map((i) => register(`x[${i}]`));
  // With parameters, the state at rest depends on them.
  const isRestFixed = parameters.length === 0;
  const variables: Variable[] = [
    ...states.map((name, i): Variable => [
      { name, initial: isRestFixed ? 'exact' : 'calculated' },
      { start: isRestFixed ? 0 : undefined, nominal: scales.x[i] },
    ]),
    ...inputs.map((name, j): Variable => [{ name, causality: 'input' }, { start: u0[j] }]),
    ...ranges.map(([low, high], k): Variable => [
      { name: params[k], causality: 'parameter', variability: 'tunable', initial: 'exact' },
      { start: p0[k], min: Math.min(low, p0[k]), max: Math.max(high, p0[k]) },
    ]),
    ...states.map((name, i): Variable => [{ name: register(`der(${name})`) }, { derivative: i + 1 }]),
    ...outputs.map((name): Variable => [{ name, causality: 'output' }, {}]),
  ];

  const first = variableCount(model) + 1;
  const unknowns = (forms: readonly Form[], from: number, known: (read: number[]) => number[]) =>
    forms.map((form, i) => unknown(from + i, known(variablesRead(model, [form]))));
  const signals = (read: number[]) => read.filter((index) => index <= order + inputs.length);
  // A calculated state is no known value at the start. It stands for the parameters that move its place of rest.
  const ofRest = variablesRead(model, equations.derivative).filter((index) => index > order + inputs.length);
  const atStart = (read: number[]) => {
    if (isRestFixed) return read;
    const known = new Set(read.flatMap((index) => (index <= order ? ofRest : index)));
    return [...known].sort((p, q) => p - q);
  };
  const initial = [
    ...(isRestFixed ? [] : integers(1, order)).map((index) => unknown(index, ofRest)),
    ...unknowns([...equations.derivative, ...equations.output], first, atStart),
  ];
  const source = [element('SourceFiles', {}, [element('File', { name: `${modelIdentifier}.c` })])];
  const shared = { modelIdentifier, canNotUseMemoryManagementFunctions: true, canGetAndSetFMUstate: true };
  const root = {
    ...{ fmiVersion: '2.0', modelName: printable(model.name), guid, description: printable(model.notes.join(' ')) },
    ...{ generationTool: 'MMR', variableNamingConvention: 'flat', numberOfEventIndicators: 0 },
  };
  const period = (2 * Math.PI) / model.rate;
  const [stopTime, stepSize] = [10 * period, period / 100].map((time) => rounded(time, 1));
  const scalars = variables.map(([own, real], k) =>
    element('ScalarVariable', { ...own, valueReference: k }, [element('Real', real)]),
  );
  const content = [
    element('ModelExchange', { ...shared, completedIntegratorStepNotNeeded: true }, source),
    element('CoSimulation', { ...shared, canHandleVariableCommunicationStepSize: true }, source),
    element('LogCategories', {}, [element('Category', { name: 'logStatusError' })]),
    element('DefaultExperiment', { startTime: 0, stopTime, stepSize }),
    element('ModelVariables', {}, scalars),
    element('ModelStructure', {}, [
      element('Outputs', {}, unknowns(equations.output, first + order, signals)),
      ...(order > 0 ? [element('Derivatives', {}, unknowns(equations.derivative, first, signals))] : []),
      element('InitialUnknowns', {}, initial),
    ]),
  ];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('fmiModelDescription', root, content)}\n`;
}

/** The indices of the states, inputs and parameters on which some forms depend, also through the unknowns. */
function variablesRead(model: ExportedModel, forms: readonly Form[]): number[] {
  const { equations } = model;
  const unread = unknownsRead(model, forms)
    .map((k) => constraintsOf(model)[k])
    .filter((form) => !forms.includes(form));
  if (unread.length > 0) return variablesRead(model, [...forms, ...unread]);
  const terms = termsRead(equations, variableCount(model), forms).flatMap((k) => equations.terms[k].arguments);
  const read = new Set([...forms, ...terms].flatMap(({ indices }) => indices));
  return integers(1, variableCount(model)).filter((index) => read.has(index - 1));
}

/** An importer finds algebraic loops by the dependencies. */
function unknown(index: number, dependencies: readonly number[]): string {
  return element('Unknown', { index, dependencies: dependencies.join(' ') });
}

function element(tag: string, attributes: Attributes, children: readonly string[] = []): string {
  const escaped = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [` ${key}="${escaped(String(value))}"`],
  );
  const start = `<${tag}${written.join('')}`;
  return children.length === 0 ? `${start}/>` : `${start}>\n${indented(children, '  ')}\n</${tag}>`;
}

/** XML can hold no control character. */
function printable(text: string): string {
  return text.replace(/[\p{C}\s]/gu, ' ');
}
