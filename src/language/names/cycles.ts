import { error, record } from '../problem';
import type { Name } from '../syntax';
import type { Declared, Definition, Findings } from './scope';

const LONGEST_CYCLE_SHOWN = 6;

/** Each definition, with the names that it uses. */
export type Dependencies = Map<Declared, readonly Name[]>;

/** Reports and unbinds each use that closes a cycle. The search keeps its own stack, as a chain may be very long. */
export function breakCycles(findings: Findings, dependencies: Dependencies): void {
  const finished = new Set<Definition>();
  const placeOnPath = new Map<Definition, number>();
  const path: { owner: Declared; uses: readonly Name[]; next: number }[] = [];

  function enter(owner: Declared): void {
    const uses = dependencies.get(owner);
    if (!uses || finished.has(owner)) return;
    placeOnPath.set(owner, path.length);
    path.push({ owner, uses, next: 0 });
  }

  function report(use: Name, place: number): void {
    const shown = path.slice(place, place + LONGEST_CYCLE_SHOWN).map(({ owner }) => owner.name.text);
    const cycle = [...shown, ...(path.length - place > shown.length ? ['…'] : []), use.text].join(' → ');
    const message = `\`${use.text}\` is defined in terms of itself (${cycle}). Write one of these without the next, or use a new name.`;
    record(findings.problems, error('recursion', use.range, message));
    findings.definitionOf.delete(use);
  }

  for (const root of dependencies.keys()) {
    enter(root);
    while (path.length > 0) {
      const top = path[path.length - 1];
      if (top.next === top.uses.length) {
        finished.add(top.owner);
        placeOnPath.delete(top.owner);
        path.pop();
        continue;
      }
      const use = top.uses[top.next++];
      const target = findings.definitionOf.get(use);
      const place = target && placeOnPath.get(target);
      if (place !== undefined) report(use, place);
      else if (target && 'name' in target) enter(target);
    }
  }
}
