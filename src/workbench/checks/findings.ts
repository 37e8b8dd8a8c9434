import type { Code } from '../../language/codes';
import type { Fix, Problem, Severity } from '../../language/problem';
import type { Range } from '../../language/syntax';
import type { Assumption } from '../result';

/** Every assumption that is reported, in the order of the report. The ranks of W_l and Ξ_l follow, by degree. */
const TITLES = {
  stability: 'The model is stable',
  resonance: 'No sum of generator frequencies is a pole',
  convergence: 'The series converges at this amplitude',
  'generator-spectrum': 'S₁ has semisimple eigenvalues on the imaginary axis',
  'generator-observable': '(U₁, S₁) is observable',
  'input-rank': 'U₁ has full rank',
  'observability-index': 'The observability index is ⌈σ/m⌉',
  controllable: '(A, B) is controllable',
  observable: '(C, A) is observable',
  'output-rank': 'C has full row rank',
  'omega-rank': 'Ω₁ has full column rank',
} as const;

export type AssumptionId = keyof typeof TITLES;

/** What one stage of the checks found: verdicts for the report, and problems for the text. */
export class Findings {
  readonly assumptions: Assumption[] = [];
  readonly problems: Problem[] = [];

  /** `holds` is undefined for what was not checked. */
  judge(id: AssumptionId | { id: string; title: string }, holds: boolean | undefined, detail: string): void {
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
