import type { ModelForm } from '../../reduction/matching/settings';
import type { Cause } from '../../reduction/validation/causes';

const EXPLANATIONS: Record<Cause, string> = {
  impulse:
    'An output holds the derivative of an input, so it answers a jump with an impulse, which no reduced model has. Use `judge = smooth`.',
  instability:
    "The miss lies beyond the original's own stability: there it is unstable, loses its equilibrium or fails. Narrow the range of the input or the param.",
  jumps: 'It misses only on inputs that jump. If yours do not, use `judge = smooth`.',
  'one-sign':
    'It misses only under one sign of the input. If yours never take that sign, give them a range, as in `inputs u in [0 1]`.',
  notch:
    'It misses only where the response is small, as in a notch. If only large responses matter, use `error = peak`.',
  front:
    'The original carries a moving front, which no few fixed directions can follow. Reduce a shorter stretch of it, or use `judge = given`.',
  directions:
    'It has too few directions: the motion needs more states. Raise `order`, or narrow `band` or the ranges of the inputs.',
  terms: 'It has too few terms: its states could carry the motion, but its equations miss the nonlinearity.',
};

const FOR_TERMS = {
  polynomial: ' Use the projected form, or a smaller amplitude.',
  projected: ' Use a smaller amplitude.',
};

/** The cause of a miss in words, with its way out. */
export function explanationOf(cause: Cause, form: ModelForm = 'polynomial'): string {
  return EXPLANATIONS[cause] + (cause === 'terms' ? FOR_TERMS[form] : '');
}
