import { compile, type Compiled } from '../language/compile/compile';
import { LIMITS } from '../language/compile/limits';
import { parse, parseExpression } from '../language/parser';
import { positionsOf } from '../language/positions';
import type { Problem } from '../language/problem';
import type { Expression, Range, SourceFile } from '../language/syntax';
import type { Overrides } from '../reduction/matching/settings';
import type { Checked, Result } from './result';
import type { Options, Source } from './source';

/** What a job may use where its caller does not say. */
const DEFAULT_MEMORY = 4e9;

/** The call was wrong, not the file: an unknown reduction, or an override that does not fit. */
export class UsageError extends Error {}

/** A file that has been read and evaluated, and the problems found in it so far. */
export interface Opened extends Compiled {
  readonly text: string;
  readonly options: Options & { readonly memory: number };
}

export function open(source: Source, options: Options): Opened {
  const memory = options.memory ?? DEFAULT_MEMORY;
  options.progress?.('Reading the model');
  const parsed = parse(source.text);
  const { overrides = {} } = source;
  const compiled = compile(
    withOverrides(parsed.file, overrides, parsed.problems.length > 0),
    {
      readFile: source.readFile,
      memory,
    },
    checkedOverrides(options),
  );
  const { name } = options;
  if (name !== undefined && !compiled.reductionNames.includes(name) && parsed.problems.length === 0) {
    const known =
      compiled.reductionNames.length > 0 ? `The file has ${compiled.reductionNames.join(', ')}.` : 'The file has none.';
    throw new UsageError(`No reduction is called "${name}". ${known}`);
  }
  return {
    ...compiled,
    text: source.text,
    options: { ...options, memory },
    problems: [
      ...parsed.problems,
      ...compiled.problems.map((problem) => blamingOverride(problem, parsed.file, overrides)),
    ],
    requests: compiled.requests.filter((request) => name === undefined || request.name.text === name),
  };
}

/** In the order of the text, each once. */
export function distinctProblems(problems: readonly Problem[]): Problem[] {
  const byKey = new Map(
    problems.map((problem) => [`${problem.range.start} ${problem.code} ${problem.message}`, problem]),
  );
  return [...byKey.values()].sort((a, b) => a.range.start - b.range.start);
}

export function resultOf<Entry extends Checked>({ text, problems }: Opened, reductions: Entry[]): Result<Entry> {
  const positionAt = positionsOf(text);
  const diagnostics = distinctProblems(problems).map(({ severity, code, message, range }) => {
    const end = positionAt(range.end);
    return { severity, code, message, ...positionAt(range.start), endLine: end.line, endColumn: end.column };
  });
  return { format: 1, diagnostics, reductions };
}

function checkedOverrides({ form, order, degree, tolerance }: Options): Overrides {
  const isWhole = (value: unknown, least: number, most: number): boolean =>
    Number.isInteger(value) && Number(value) >= least && Number(value) <= most;
  const rules: [value: unknown, isSound: boolean, rule: string][] = [
    [form, ['auto', 'polynomial', 'projected'].includes(form ?? ''), 'The form is auto, polynomial or projected'],
    [
      order,
      order === 'auto' || order === 'minimal' || isWhole(order, 0, LIMITS.order),
      `The order is auto, minimal or a whole number up to ${LIMITS.order}`,
    ],
    [degree, isWhole(degree, 1, LIMITS.degree), `The degree is a whole number from 1 to ${LIMITS.degree}`],
    [
      tolerance,
      Number.isFinite(tolerance) && Number(tolerance) > 0,
      'The tolerance is a positive number, such as 0.01 for 1 %',
    ],
  ];
  const broken = rules.find(([value, isSound]) => value !== undefined && !isSound);
  if (broken) throw new UsageError(`${broken[2]}, not "${String(broken[0])}".`);
  return { form, order, degree, tolerance };
}

function withOverrides(file: SourceFile, overrides: Readonly<Record<string, string>>, damaged: boolean): SourceFile {
  const params = file.definitions.filter(({ kind }) => kind === 'param').map(({ name }) => name.text);
  const unknown = Object.keys(overrides).find((name) => !params.includes(name));
  if (unknown !== undefined && !damaged) {
    throw new UsageError(`No top-level param is called "${unknown}". The file has ${params.join(', ') || 'none'}.`);
  }
  const definitions = file.definitions.map((statement) => {
    const name = statement.name.text;
    if (statement.kind !== 'param' || !Object.hasOwn(overrides, name)) return statement;
    const { expression, problems } = parseExpression(overrides[name]);
    if (problems.length > 0) throw new UsageError(`The value for ${name} cannot be read. ${problems[0].message}`);
    return { ...statement, value: placedAt(expression, statement.value.range) };
  });
  return { ...file, definitions };
}

function blamingOverride(problem: Problem, file: SourceFile, overrides: Readonly<Record<string, string>>): Problem {
  const name = file.definitions.find(
    (statement) => statement.kind === 'param' && statement.value.range.start === problem.range.start,
  )?.name.text;
  if (name === undefined || !Object.hasOwn(overrides, name)) return problem;
  return { ...problem, message: `With ${name} set to ${overrides[name]}: ${problem.message}`, fixes: undefined };
}

/** An override has no place in the file, so its problems are shown on the value that it replaces. */
function placedAt(expression: Expression, range: Range): Expression {
  const isRange = (key: string): boolean => key === 'range' || key === 'operatorRange';
  const moved = (node: unknown): unknown => {
    if (Array.isArray(node)) return node.map(moved);
    if (typeof node !== 'object' || node === null) return node;
    return Object.fromEntries(
      Object.entries(node).map(([key, value]) => [key, isRange(key) ? { ...range } : moved(value)]),
    );
  };
  return moved(expression) as Expression;
}
