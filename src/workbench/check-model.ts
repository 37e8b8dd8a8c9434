import type { CompiledModel } from '../language/compile/compile';
import { complexFigure, count, gigabytes } from '../language/wording';
import { linearPart } from '../system/linearise';
import { type Stability, stabilityOf } from '../system/stability';
import { Findings } from './findings';

/** The operations of one factorisation beyond which stability is left unchecked. */
const STABILITY_WORK = 2e10;

export interface ModelCheck {
  readonly findings: Findings;
  readonly stability?: Stability;
  /** A sentence with its figures. */
  readonly summary: string;
}

const PROOFS: Record<Stability['basis'], string> = {
  'all poles': 'All poles lie in the left half-plane.',
  dominance: 'A is diagonally dominant and regular, so all poles lie in the left half-plane.',
  definiteness: 'A + Aᵀ is negative definite, so all poles lie in the left half-plane.',
  'nearest poles': 'No pole near the origin is unstable, but the others were not computed.',
};

export function checkModel({ system, block }: CompiledModel, memory: number): ModelCheck {
  const findings = new Findings();
  const { range } = block.name;
  const linear = linearPart(system);
  const needed = 2 * linear.pencil.factorBytes + 200 * system.states;
  if (linear.pencil.factorWork > STABILITY_WORK || needed > memory) {
    const summary = `Stability is unchecked: for these ${count(system.states)} states it would take ${needed > memory ? gigabytes(needed) : 'too long'}.`;
    findings.judge('stability', undefined, summary);
    findings.report('info', 'unchecked', range, `${summary} Check a coarser version of the model.`);
    return { findings, summary };
  }

  const stability = stabilityOf(linear);
  const [pole] = stability.poles;
  if (stability.status === 'unstable') {
    const isFound = pole && stability.basis !== 'definiteness';
    const summary = isFound
      ? `The pole ${complexFigure(pole)} does not decay.`
      : 'A is symmetric and not negative definite, so some pole does not decay.';
    findings.judge('stability', false, summary);
    const wayOut =
      'Its moments exist, but they describe no steady state that it reaches. Add damping or feedback, or choose another operating point.';
    findings.report(
      'warning',
      'unstable-model',
      range,
      `The model is not stable at its operating point. ${summary} ${wayOut}`,
    );
    return { findings, stability, summary };
  }
  const slowest = pole
    ? ` The slowest${stability.basis === 'all poles' ? '' : ' found'} is ${complexFigure(pole)}.`
    : '';
  const summary = `${PROOFS[stability.basis]}${slowest}`;
  findings.judge('stability', stability.status === 'stable' || undefined, summary);
  if (stability.status === 'unchecked')
    findings.report(
      'info',
      'unchecked',
      range,
      `Stability is unchecked. ${summary} Check a coarser version of the model.`,
    );
  return { findings, stability, summary };
}
