// Prints the error from rest of mmr and of POD-Galerkin at equal order. Usage: node bench/accuracy.mjs [MODEL…]
import { besidePod, mark, picked, printHeader, printRow, reduceModel } from './reductions.mjs';

/** The field's benchmarks, with the highest order that each may take. */
const FIELD = { rc: 8, burgers: 10, battery: 6, duffing_off: 8, chafee25: 6 };
const EXAMPLES = [
  'auto-plant',
  'auto-ladder',
  'auto-diodes',
  'auto-burgers',
  'reaction-diffusion',
  'oscillator-chain',
  'heat-exchanger',
];
const TARGET = { error: 0.01, negligible: 1e-3, mismatch: 1e-8, seconds: 5 };

printHeader('Model', 'Form', 'Order', 'Time', 'Mismatch', 'MMR', 'POD-Galerkin', 'Ratio', 'Target met');
for (const name of picked([...Object.keys(FIELD), ...EXAMPLES])) {
  const reduction = reduceModel(name);
  const { form, order, seconds } = reduction;
  const [{ mmr, pod }] = besidePod(name, [reduction]);
  const mismatch = Math.max(...Object.values(reduction.mismatch));
  const isMet =
    order <= FIELD[name] &&
    seconds < TARGET.seconds &&
    mismatch < TARGET.mismatch &&
    mmr.error < TARGET.error &&
    mmr.error <= Math.max(pod.error, TARGET.negligible);
  const ratio = pod.error < Infinity ? Number((mmr.error / pod.error).toPrecision(2)) : '';
  printRow(
    name,
    form,
    order,
    `${seconds.toFixed(1)} s`,
    mismatch.toExponential(0),
    mmr.text,
    pod.text,
    ratio,
    name in FIELD ? mark(isMet) : '',
  );
}
