import type { Code } from '../../language/codes';
import type { Fix, Problem, Severity } from '../../language/problem';
import type { Range } from '../../language/syntax';
import type { Assumption } from '../result';

/** Every assumption that is reported, in the order of the report. Assumptions 7 and 8 and the rank of Ξ_l follow, by degree. */
const TITLES = {
  stability: 'The model is stable', // Assumption 1, the centre manifold, holds for a stable model without resonance.
  resonance: 'No sum of generator frequencies is a pole',
  convergence: 'The series converges at this amplitude', // Assumption 4
  'generator-spectrum': 'S₁ has semisimple eigenvalues on the imaginary axis', // Assumption 3
  'generator-observable': '(U₁, S₁) is observable', // Assumption 2
  'input-rank': 'U₁ has full rank',
  'observability-index': 'The observability index is ⌈σ/m⌉', // Assumption 6
  controllable: '(A, B) is controllable',
  observable: '(C, A) is observable',
  'output-rank': 'C has full row rank',
  'omega-rank': 'Ω₁ has full column rank', // Assumption 5
} as const;

export type AssumptionId = keyof typeof TITLES;

/** What one stage of the checks found: verdicts for the report, and problems for the text. */
export class Findings {
  readonly assumptions: Assumption[] = [];
  readonly problems: Problem[] = [];

  /** `holds` is undefined for what was not checked. */
  assumption(id: AssumptionId | { id: string; title: string }, holds: boolean | undefined, detail: string): void {
    const status = holds === undefined ? 'unchecked' : holds ? 'holds' : 'fails';
    this.assumptions.push({ ...(typeof id === 'string' ? { id, title: TITLES[id] } : id), status, detail });
  }

  report(severity: Severity, code: Code, range: Range, message: string, fixes?: readonly Fix[]): void {
    this.problems.push({ severity, code, range, message, fixes });
  }

  include(other: Findings): void {
    this.assumptions.push(...other.assumptions);
    this.problems.push(...other.problems);
  }

  get hasError(): boolean {
    return this.problems.some(({ severity }) => severity === 'error');
  }

  /** In the report's order. Those that every reduction rests on are listed even where no stage reached them. */
  listed(whyNot: string): Assumption[] {
    const ids: string[] = Object.keys(TITLES);
    const always = ids
      .slice(0, ids.indexOf('controllable'))
      .filter((id) => !this.assumptions.some((assumption) => assumption.id === id));
    const unreached = always.map((id): Assumption => ({
      id,
      title: TITLES[id as AssumptionId],
      status: 'unchecked',
      detail: whyNot,
    }));
    const place = ({ id }: Assumption): number => (ids.includes(id) ? ids.indexOf(id) : ids.length);
    return [...this.assumptions, ...unreached].sort((a, b) => place(a) - place(b));
  }
}
