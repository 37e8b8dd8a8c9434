import { readTable } from '../../../formats/table';
import { block as submatrix, columnOf, type Matrix, zeros } from '../../../numerics/dense/matrix';
import type { Recording } from '../../../reduction/moments/identification';
import { monomialCount } from '../../../series/monomials';
import type { Block, Range, StatementOf } from '../../syntax';
import { statementsOf } from '../../walk';
import { count, counted, figure } from '../../wording';
import { attempt, type Context, fail, Failure, required } from '../context';
import { LIMITS } from '../limits';
import { readData } from '../values/data-files';
import { isVector } from '../values/value';
import type { CompiledGenerator } from './generator';
import { constantSetting, matrixOf, numberOf, type Setting, settingsOf, vectorOf } from './settings';

/** Such as "t", "Time (s)" or "time_ms". A capital T is more often a temperature. */
const TIME_HEADING =
  /^(t|[Tt]ime(stamp)?|TIME|[Ss]ec(ond)?s?|Zeit)\s*([([/_,]\s*([mµμun]?s|sec(ond)?s?|min|h)\s*[)\]]?)?$/;

/** A `moments` block: what stands in for a model. */
export interface CompiledMoments {
  readonly kind: 'moments';
  readonly block: Block;
  readonly generator: CompiledGenerator;
  readonly outputNames: string[];
  /** Y_1, Y_2, … at their degrees, from entry 1 on; or else recordings to fit them to. */
  readonly given?: readonly Matrix[];
  readonly recordings: readonly Recording[];
  /** The first `run`, or else the block's name. */
  readonly dataRange: Range;
}

export function compileMoments(context: Context, block: Block, generator: CompiledGenerator): CompiledMoments {
  if (block.damaged) throw new Failure();
  const settings = settingsOf(context, block);
  const moments = [...settings.values()].filter(({ key }) => /^Y\d/.test(key));
  const runs = statementsOf(block, 'run');
  const discard = settings.get('discard');
  if (moments.length > 0 && (runs.length > 0 || discard)) {
    fail(
      'contradiction',
      runs[0]?.range ?? discard?.statement,
      'This block gives its moments as `Y1`, `Y2`, …, so there is nothing to fit. Keep either those, or `run` and `discard`.',
    );
  }
  if (moments.length === 0 && runs.length === 0)
    fail(
      'missing-setting',
      block.name.range,
      'This block has no moments. Give `Y1 = […]`, `Y2 = […]`, or a line `run "file.csv" from […]` for each recording.',
    );

  const states = generator.system.states;
  const common = { kind: 'moments', block, generator, dataRange: runs[0]?.range ?? block.name.range } as const;
  if (runs.length === 0) {
    const given = givenMoments(moments, settings, states);
    return { ...common, outputNames: numberedOutputs(given[1].rows), given, recordings: [] };
  }
  const from = discard ? numberOf(discard) : 0;
  const read = runs
    .map((run) => attempt(context, () => recordingOf(context, run, states, from, discard)))
    .map(required);
  const outputs = read[0].recording.outputs.cols;
  read.forEach(({ recording, header }, k) => {
    if (isReordered(header, read[0].header))
      fail(
        'data-file',
        runs[k].file.range,
        `The columns of this run are ${header?.join(', ')}, and those of the first are ${read[0].header?.join(', ')}. Put them in the same order.`,
      );
    if (recording.outputs.cols === outputs) return;
    fail(
      'shape',
      runs[k].file.range,
      `This run has ${counted(recording.outputs.cols, 'output column')}, and the first has ${outputs}. Record the same outputs in each.`,
    );
  });
  const header = read[0].header?.slice(1) ?? [];
  const named = header.length === outputs && new Set(header).size === outputs && header.every(Boolean);
  return {
    ...common,
    outputNames: named ? header : numberedOutputs(outputs),
    recordings: read.map(({ recording }) => recording),
  };
}

function checkOutputCount(outputs: number, range: Range): void {
  if (outputs > LIMITS.ports)
    fail('limit', range, `This makes ${count(outputs)} outputs, above the limit of ${count(LIMITS.ports)}. Use fewer.`);
}

/** Of the same names in another order, a fit would mix the outputs up. */
function isReordered(header: readonly string[] = [], first: readonly string[] = []): boolean {
  return header.some((name, k) => k > 0 && name !== first[k] && first.includes(name));
}

function numberedOutputs(outputs: number): string[] {
  return Array.from({ length: outputs }, (_, i) => (outputs === 1 ? 'y' : `y[${i + 1}]`));
}

function givenMoments(moments: Setting[], settings: Map<string, Setting>, states: number): Matrix[] {
  const given: Matrix[] = [zeros(0, 0)];
  for (let degree = 1; degree <= moments.length; degree++) {
    const setting =
      settings.get(`Y${degree}`) ??
      fail(
        'missing-setting',
        moments[moments.length - 1].statement,
        `\`Y${degree}\` is missing. Give every degree up to the highest; write \`Y${degree} = 0\` for one that vanishes.`,
      );
    const [value, cols] = [constantSetting(setting), monomialCount(states, degree)];
    const rows = degree > 1 ? given[1].rows : states === 1 ? value.rows * value.cols : isVector(value) ? 1 : value.rows;
    if (rows === 0) fail('shape', setting.range, '`Y1` is empty. Give it a row for each output.');
    checkOutputCount(rows, setting.range);
    const isZero = value.kind === 'dense' && value.data.length === 1 && value.data[0] === 0 && cols <= LIMITS.monomials;
    const meaning = `a row for each output, and a column for each monomial of degree ${degree} in the generator's ${counted(states, 'state')}`;
    given.push(isZero ? zeros(rows, cols) : matrixOf(setting, rows, cols, meaning, value));
  }
  return given;
}

function recordingOf(context: Context, run: StatementOf<'run'>, states: number, from: number, discard?: Setting) {
  const start: Setting = { context, key: 'from', node: run.from, range: run.from.range, statement: run.range };
  const initial = vectorOf(start, { length: states, meaning: 'one for each state of the generator' });
  const { matrix, header } = readData(context, run.file, readTable);
  if (matrix.cols < 2)
    fail(
      'data-file',
      run.file.range,
      `${run.file.value} has only one column. A run needs a time column, then a column for each output.`,
    );
  const timeColumn = header?.findIndex((name) => TIME_HEADING.test(name)) ?? -1;
  if (timeColumn > 0)
    fail(
      'data-file',
      run.file.range,
      `In ${run.file.value} the time "${header?.[timeColumn]}" is column ${timeColumn + 1}, and a run needs it first. Move it there, and keep only the outputs after it.`,
    );
  checkOutputCount(matrix.cols - 1, run.file.range);
  const times = columnOf(matrix, 0);
  const backwards = times.findIndex((t, k) => t < times[k - 1]);
  if (backwards >= 0) {
    fail(
      'data-file',
      run.file.range,
      `In ${run.file.value} the time goes back from ${figure(times[backwards - 1], 6)} to ${figure(times[backwards], 6)} at sample ${backwards + 1}. The first column must be the time, with one run in each file.`,
    );
  }
  const first = times.findIndex((t) => t >= Math.max(from, 0));
  if (first < 0)
    fail(
      'invalid-value',
      discard?.range ?? run.file.range,
      `Nothing is left of ${run.file.value}, which ends at t = ${figure(times[times.length - 1])}. Lower \`discard\`, or record for longer.`,
    );
  const recording: Recording = {
    initial,
    times: times.subarray(first),
    outputs: submatrix(matrix, first, 1, matrix.rows - first, matrix.cols - 1),
  };
  return { recording, header };
}
