import type { Pins } from '../../formats/netlist/pins';
import type { Sizes } from '../../reduction/matching/bounds';
import { DEFAULT_SETTINGS, type Overrides, type Settings } from '../../reduction/matching/settings';
import type { InputRange } from '../../reduction/validation/inputs';
import { outputCount } from '../../system/system';
import { type Fix, type Problem, replacement } from '../problem';
import { type Definition, resolve } from '../resolve';
import type { Block, Name, Range, SourceFile, Statement } from '../syntax';
import { blocksOf, implicitSubject, statementsOf } from '../walk';
import { counted } from '../wording';
import { type CompiledGenerator, compileGenerator, type GeneratorFor } from './blocks/generator';
import { type CompiledMoments, compileMoments } from './blocks/moments';
import { reduceSettings } from './blocks/reduce';
import { chosenBlock, isSettingStatement, type Setting, settingsOf } from './blocks/settings';
import { compileSimulation, type Simulation } from './blocks/simulation';
import { pinsOf } from './blocks/subcircuit';
import { attempt, type Context, fail, Failure, required } from './context';
import { type CompiledSystem, compileSystem } from './equations/dynamics';
import { declaredRanges } from './equations/input-ranges';
import { type Parameter, parameterOf } from './equations/parameters';
import { compileParametric, type Parametric } from './equations/parametric';
import { checkDegree } from './equations/smoothness';
import { definedValue } from './expressions/evaluate';
import type { Value } from './values/types';
import { shownValue } from './values/wide';

/** The name of the reduction that a file without a `reduce` block gets. */
const IMPLICIT_NAME = 'Reduced';

export interface CompiledModel extends CompiledSystem {
  readonly kind: 'model';
  readonly block: Block;
  readonly simulations: Simulation[];
  /** For each input, the range that it is declared with, as deviations from the operating point. */
  readonly inputRanges: readonly (InputRange | undefined)[];
  /** Present if the model reads a param with a range. `system` is the model at the nominal values. */
  readonly parametric?: Parametric;
}

/** One reduction, with all that it needs in a sound state. */
export interface Request {
  readonly name: Name;
  /** Absent for the reduction that a file without one gets. */
  readonly block?: Block;
  readonly subject: CompiledModel | CompiledMoments;
  readonly generator: CompiledGenerator;
  readonly sizes: Sizes;
  readonly settings: Settings;
  /** Where the model stands for a subcircuit. */
  readonly pins?: Pins;
  /** The settings that the block writes. */
  readonly given: ReadonlyMap<string, Pick<Setting, 'range' | 'statement'>>;
}

/** What is sound in a file, and the problems of the rest. */
export interface Compiled {
  readonly problems: Problem[];
  readonly models: CompiledModel[];
  readonly generators: CompiledGenerator[];
  readonly requests: Request[];
  /** The names of all reductions, sound or not. */
  readonly reductionNames: string[];
  readonly values: ReadonlyMap<Range, Value>;
  /** The memory that all this holds. */
  readonly spentBytes: number;
}

export function compile(
  file: SourceFile,
  outside: Pick<Context, 'readFile' | 'memory' | 'isUnsolved'>,
  overrides?: Overrides,
): Compiled {
  const resolution = resolve(file);
  const { definitionOf, problems } = resolution;
  const spent = { nodes: 0, work: 0, depth: 0, bytes: 0, held: 0 };
  const context: Context = {
    ...outside,
    file,
    definitionOf,
    problems,
    params: new Map(),
    noted: new Map(),
    calls: new Map(),
    spent,
  };
  const parameters = new Map<Definition, Parameter>();
  for (const statement of [...file.definitions, ...file.blocks.flatMap((block) => block.statements)]) {
    const definition = statement.kind === 'param' ? definitionOf.get(statement.name) : undefined;
    if (definition?.kind !== 'param') continue;
    const parameter = attempt(context, () => parameterOf(context, definition, definedValue(context, definition)));
    if (parameter) parameters.set(definition, parameter);
  }

  const { blocks } = file;
  const each = <T>(kind: Block['kind'], compileBlock: (block: Block) => T): Map<Block, T> => {
    const results = new Map<Block, T>();
    for (const block of blocksOf(blocks, kind)) attempt(context, () => results.set(block, compileBlock(block)));
    return results;
  };
  const models = each('model', (block): CompiledModel => {
    const nominal = compileSystem(context, block);
    // Whatever ends the nominal series ends the parametric one too, so the kink of that one holds for both.
    return {
      kind: 'model',
      block,
      simulations: [],
      inputRanges: declaredRanges(context, nominal),
      ...nominal,
      ...compileParametric(context, resolution, parameters, block, nominal),
    };
  });
  const generators = each('generator', (block) => compileGenerator(context, block));
  const moments = each('moments', (block) => {
    const generator = chosenBlock(settingsOf(context, block).get('generator'), blocks, ['generator'], block.name.range);
    return compileMoments(context, block, required(generators.get(generator))(1));
  });
  each('simulate', (block) => {
    const model = required(
      models.get(chosenBlock(settingsOf(context, block).get('model'), blocks, ['model'], block.name.range)),
    );
    model.simulations.push(compileSimulation(context, block, model));
  });

  const sound: Sound = {
    subjects: new Map<Block, CompiledModel | CompiledMoments>([...models, ...moments]),
    generators,
  };
  const subject = implicitSubject(blocks);
  const asked: { name: Name; block?: Block }[] = subject
    ? [{ name: { ...subject.name, text: IMPLICIT_NAME } }]
    : blocksOf(blocks, 'reduce').map((block) => ({ name: block.name, block }));
  const requests = asked.flatMap(
    ({ name, block }) => attempt(context, () => requestOf(context, sound, name, block, overrides)) ?? [],
  );

  const inUse = new Set([...requests, ...moments.values()].map(({ generator }) => generator));
  const idle = [...generators].filter(([block]) => ![...inUse].some((generator) => generator.block === block));
  const inputs = [...models.values()][0]?.system.inputs ?? 1;
  return {
    problems,
    models: [...models.values()],
    generators: [...inUse, ...idle.flatMap(([, generatorFor]) => attempt(context, () => generatorFor(inputs)) ?? [])],
    requests,
    reductionNames: asked.map(({ name }) => name.text),
    values: new Map(Array.from(context.noted, ([range, value]) => [range, shownValue(value)])),
    spentBytes: spent.bytes,
  };
}

/** The blocks that a reduction may name, where they are sound. */
interface Sound {
  readonly subjects: ReadonlyMap<Block, CompiledModel | CompiledMoments>;
  readonly generators: ReadonlyMap<Block, GeneratorFor>;
}

function requestOf(
  context: Context,
  { subjects, generators }: Sound,
  name: Name,
  block?: Block,
  overrides?: Overrides,
): Request {
  const { blocks } = context.file;
  const given = block ? settingsOf(context, block) : new Map<string, Setting>();
  const subjectBlock = chosenBlock(given.get('model'), blocks, ['model', 'moments'], name.range);
  const subject = required(subjects.get(subjectBlock));
  const named = given.get('generator');
  const generator =
    subject.kind === 'moments'
      ? generatorOfMoments(subject, named, blocks)
      : fittingGenerator(subject, required(generators.get(chosenBlock(named, blocks, ['generator'], name.range))));
  const sizes = {
    inputs: outputCount(generator.system),
    outputs: subject.kind === 'model' ? subject.outputs.size : subject.outputNames.length,
    generator: generator.system.states,
  };
  const known = subject.kind === 'moments' && subject.given ? subject.given.length - 1 : Infinity;
  const defaultDegree = Math.min(DEFAULT_SETTINGS.degree, known);
  const settings = reduceSettings(context, given, sizes, defaultDegree, name.range, overrides);
  if (subject.kind === 'moments' && settings.form === 'projected')
    fail(
      'contradiction',
      given.get('form')?.range ?? name.range,
      `The projected form is made of a model's own terms, and \`${subjectBlock.name.text}\` gives only moments. Ask for the polynomial form.`,
    );
  if (settings.judge === 'given' && !(subject.kind === 'model' && subject.simulations.length > 0)) {
    if (blocks.some(({ kind }) => kind === 'simulate') && context.problems.some(({ severity }) => severity === 'error'))
      throw new Failure();
    fail(
      'missing-setting',
      given.get('judge')?.range ?? name.range,
      `\`judge = given\` goes by the \`simulate\` blocks of \`${subjectBlock.name.text}\`, and it has none. Add one, or judge by other inputs.`,
    );
  }
  if (settings.degree > known)
    fail(
      'missing-setting',
      given.get('degree')?.range ?? name.range,
      `\`${subjectBlock.name.text}\` gives moments up to degree ${known} only. Add \`Y${known + 1}\` there, or lower \`degree\`.`,
    );
  const lower = (degree: number): Fix[] => {
    const written = given.get('degree');
    return written ? [replacement(`Set the degree to ${degree}`, written.range, String(degree))] : [];
  };
  if (subject.kind === 'model') checkDegree(subject.kink, settings.degree, lower);
  checkDegree(generator.kink, settings.degree, lower);
  // A setting that could not be read might have changed the result.
  const isUnread = (statement: Statement): boolean => !isSettingStatement(context, statement);
  if (block && (block.damaged || statementsOf(block, 'assignment').some(isUnread))) throw new Failure();
  const pins = pinsOf(given, subject.kind === 'model' ? subject : undefined);
  return { name, block, subject, generator, sizes, settings, given, pins };
}

function fittingGenerator(
  { block, system, inputRanges }: CompiledModel,
  generatorFor: GeneratorFor,
): CompiledGenerator {
  const generator = generatorFor(system.inputs, inputRanges);
  const outputs = outputCount(generator.system);
  if (outputs === system.inputs) return generator;
  return fail(
    'input-count',
    generator.ranges.outputCount,
    `This generator has ${counted(outputs, 'output')}, and \`${block.name.text}\` has ${counted(system.inputs, 'input')}. The outputs feed the inputs in order, so make the numbers equal.`,
  );
}

function generatorOfMoments(
  { generator, block }: CompiledMoments,
  setting: Setting | undefined,
  blocks: readonly Block[],
): CompiledGenerator {
  if (!setting || chosenBlock(setting, blocks, ['generator'], setting.range) === generator.block) return generator;
  return fail(
    'contradiction',
    setting.range,
    `The moments \`${block.name.text}\` belong to the generator \`${generator.block.name.text}\`, and hold for no other. Name that one, or remove this setting.`,
  );
}
