import type { CompiledGenerator } from '../language/compile/blocks/generator';
import type { CompiledModel } from '../language/compile/compile';
import type { Value } from '../language/compile/values/types';
import { sizeOf } from '../language/compile/values/value';
import type { Range } from '../language/syntax';
import { toRows, transpose } from '../numerics/dense/matrix';
import { integers } from '../numerics/grids';
import { toDense } from '../numerics/sparse/algebra';
import { entryCount } from '../numerics/sparse/sparse';
import { DEFAULT_SETTINGS } from '../reduction/matching/settings';
import { distinctFrequencies } from '../reduction/moments/modes';
import { isLinearSystem, outputCount } from '../system/system';
import { checkAll } from './check';
import { Findings } from './checks/findings';
import { withGeneratorOffer } from './generator-offer';
import type { GeneratorFacts, Insight, ModelFacts, ValueFacts } from './insight';
import { distinctProblems } from './open';
import { type Session, startSession } from './session';
import type { Options, Source } from './source';
import { checkedEntry } from './wording/entry';

const SHOWN_ENTRIES = 64;
const SHOWN_POLES = 4;
const SHOWN_HARMONICS = 200;
const PENDING = 'The checks are still running.';

/** All that the editor shows of a file. `publish` gets what is known before the numerical checks begin. */
export function analyse(source: Source, options: Options, publish: (partial: Insight) => void): Insight {
  const session = startSession(source, options);
  const values = [...session.values].map(([range, value]) => valueFacts(range, value));
  const generators = session.generators.map((generator) => generatorFacts(session, generator));
  for (const generator of session.generators)
    session.problems.push(...session.generatorCheck(generator).findings.problems);
  publish({
    problems: distinctProblems(session.problems),
    complete: false,
    values,
    generators,
    models: session.models.map((model) => modelFacts(model)),
    reductions: session.requests.map((request) =>
      checkedEntry(session, request, { findings: new Findings(), whyNot: PENDING }),
    ),
  });
  const reductions = checkAll(session);
  const models = session.models.map((model) => modelFacts(model, session));
  return {
    problems: distinctProblems(withGeneratorOffer(session, session.problems)),
    complete: true,
    values,
    generators,
    models,
    reductions,
  };
}

function valueFacts(range: Range, value: Value): ValueFacts {
  const { rows, cols } = value;
  if (value.kind === 'varying') return { range, rows, cols };
  if (sizeOf(value) > SHOWN_ENTRIES || Math.max(rows, cols) > SHOWN_ENTRIES)
    return { range, rows, cols, nonzeros: value.kind === 'sparse' ? entryCount(value.matrix) : undefined };
  return {
    range,
    rows,
    cols,
    entries: toRows(
      value.kind === 'sparse' ? toDense(value.matrix) : transpose({ rows: cols, cols: rows, data: value.data }),
    ),
  };
}

function modelFacts(model: CompiledModel, session?: Session): ModelFacts {
  const checked = session?.modelCheck(model);
  return {
    name: model.block.name.text,
    states: model.states.size,
    inputs: model.inputs.size,
    outputs: model.outputs.size,
    linear: isLinearSystem(model.system),
    slowestPoles: (checked?.stability?.poles ?? []).filter(({ im }) => im >= 0).slice(0, SHOWN_POLES),
    stability: checked?.summary ?? PENDING,
  };
}

function generatorFacts(session: Session, generator: CompiledGenerator): GeneratorFacts {
  const { frequencies, visibility } = session.generatorCheck(generator);
  const degrees = session.requests
    .filter((request) => request.generator === generator)
    .map(({ settings }) => settings.degree);
  const largest = frequencies.at(-1) ?? 0;
  const next = (sums: number[]): number[] => {
    const all = sums.flatMap((sum) => frequencies.flatMap((frequency) => [sum + frequency, sum - frequency]));
    return distinctFrequencies(all.map((sum) => (Math.abs(sum) < 1e-13 * largest ? 0 : sum))).slice(0, SHOWN_HARMONICS);
  };
  const harmonics = [frequencies];
  for (const l of integers(2, degrees.length > 0 ? Math.max(...degrees) : DEFAULT_SETTINGS.degree))
    harmonics.push(next(harmonics[l - 2]));
  const { system } = generator;
  return {
    name: generator.block.name.text,
    states: system.states,
    outputs: outputCount(system),
    linear: isLinearSystem(system),
    frequencies,
    observabilityIndex: visibility?.index ?? null,
    harmonics,
  };
}
