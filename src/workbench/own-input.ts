import { parse, parseExpression } from '../language/parser';
import { UsageError } from './open';
import type { Session } from './session';
import type { Source } from './source';

/** An input that is tried on a finished reduction, as the two settings of a `simulate` block would give it. */
export interface OwnInput {
  readonly input: string;
  readonly duration: string;
}

/** The source with one more `simulate` block, and that block's name. Each setting must be one expression. */
export function withOwnInput(source: Source, model: string, own: OwnInput): { source: Source; name: string } {
  const settings = (['input', 'duration'] as const).map((key) => {
    const { expression, problems } = parseExpression(own[key]);
    if (problems.length > 0) throw new UsageError(`The ${key} cannot be read. ${problems[0].message}`);
    return `${key} = ${own[key].slice(expression.range.start, expression.range.end)}`;
  });
  let name = 'YourInput';
  while (source.text.includes(name)) name += '_';
  const isAmbiguous = parse(source.text).file.blocks.filter(({ kind }) => kind === 'model').length > 1;
  const lines = ['', `simulate ${name} {`, ...(isAmbiguous ? [`model = ${model}`] : []), ...settings, '}', ''];
  return { source: { ...source, text: source.text + lines.join('\n') }, name };
}

/** Throws the first error in what was added to a source. */
export function refuseOwnErrors({ problems }: Session, original: Source): void {
  const error = problems.find(({ severity, range }) => severity === 'error' && range.start >= original.text.length);
  if (error) throw new UsageError(error.message);
}
