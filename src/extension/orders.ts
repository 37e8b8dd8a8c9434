import { hasModel, type Checked, type Plot, type Reduced, type Result } from '../workbench/result';
import type { Outcome } from './messages';

/** The name in the file of the reduction that an entry of the panel stems from. */
export function nameInFile({ taken }: Outcome, name: string): string {
  return taken?.find((each) => each.name === name)?.of ?? name;
}

/**
 * The outcome with one more entry: a reduction of the file at another order, under a name of its own.
 * Throws if that order gave no model.
 */
export function withOrder(outcome: Outcome, { reductions, diagnostics }: Result<Checked | Reduced>) {
  const reduced = reductions.find(hasModel);
  if (!reduced) throw new Error(diagnostics.find(({ severity }) => severity === 'error')?.message ?? 'No model.');
  const { result, taken = [] } = outcome;
  let name = `${reduced.name}_order${reduced.order}`;
  while (result.reductions.some((entry) => entry.name === name && nameInFile(outcome, name) !== reduced.name))
    name += '_';

  // A fixed order is not searched for, so it keeps the plot of the search that it was chosen from.
  const parent = result.reductions.filter(hasModel).find((entry) => entry.name === reduced.name);
  const searched = parent?.plots.filter(({ kind }) => kind === 'order') ?? [];
  const own = reduced.plots.filter(({ kind }) => kind !== 'order' || searched.length === 0);
  const entry = { ...reduced, name, plots: [...own, ...searched.map((plot) => markedAt(plot, reduced))] };
  const added = diagnostics.filter(
    ({ message }) =>
      reduced.verdict.warnings.includes(message) && !result.diagnostics.some((other) => other.message === message),
  );
  return {
    name,
    outcome: {
      ...outcome,
      result: {
        ...result,
        reductions: [...result.reductions.filter((other) => other.name !== name), entry],
        diagnostics: [...result.diagnostics, ...added],
      },
      taken: [...taken.filter((other) => other.name !== name), { name, of: reduced.name }],
    } satisfies Outcome,
  };
}

function markedAt(plot: Plot, { order, quality }: Reduced): Plot {
  const point = { x: [order], y: [quality.worst?.error ?? null] };
  return {
    ...plot,
    series: plot.series.map((series) => (series.role === 'marker' ? { ...series, ...point } : series)),
  };
}
