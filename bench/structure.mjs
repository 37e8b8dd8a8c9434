// Prints the errors of models with constraints, fields and conserved quantities beside POD's, and the resonance curves of structures.
// Usage: node bench/structure.mjs [--keep FOLDER] [--times] [MODEL…]
import { runPython } from './processes.mjs';
import { exportedText, keptRows, percent, printHeader, printRow, worstInput } from './reductions.mjs';

const MODELS = ['cell', 'mems', 'integrator', 'constraint', 'cavity'];
/** The force, and in rad/s where each curve is followed from and where it is compared. */
const STRUCTURES = {
  beam: { force: 0.03, start: 26, frequencies: [30, 33, 36, 39, 40] },
  softening: { force: 6, start: 5.2, frequencies: [4.8, 4.5, 4.4, 4.35, 4.32] },
  panel: { force: 0.025, start: 24, frequencies: [28, 30, 32, 34, 35] },
  arch: { force: 0.006, start: 38, frequencies: [34, 32, 31, 30.7, 30.5] },
};

const { names, reductionOf } = keptRows([...MODELS, ...Object.keys(STRUCTURES)]);
const models = names.filter((name) => MODELS.includes(name));
if (models.length > 0) printHeader('Model', 'States', 'Order', 'Verdict', 'Time', 'MMR', 'Best POD', "POD's recipe");
for (const name of models) printErrors(name, reductionOf(name));
for (const name of names.filter((each) => each in STRUCTURES)) printCurve(name, reductionOf(name));

function printErrors(name, reduction) {
  const { sizes, verdict, seconds, generator, quality, order } = reduction;
  const given = { generator, quality, order, python: exportedText(reduction, 'python') };
  const { mmr, pod } = runPython(['bench/peers/structure.py', name], given);
  const start = [name, sizes.states, orderOf(reduction), verdict.status, `${seconds.toFixed(1)} s`];
  printRow(...start, worstInput(mmr), worstInput(pod), pod.recipe);
}

function printCurve(name, reduction) {
  const { sizes, verdict, seconds } = reduction;
  const given = { ...STRUCTURES[name], python: exportedText(reduction, 'python') };
  const curves = runPython(['bench/peers/resonance.py', name], given);
  const [original, reduced] = [curves.original, curves.reduced].map(({ amplitudes, fold }) => [...amplitudes, fold]);
  const shown = (values) => [
    ...values.slice(0, -1).map((amplitude) => amplitude.toPrecision(5)),
    `${values.at(-1).toPrecision(4)} rad/s`,
  ];
  console.log(
    `\n${name} goes from ${sizes.states} states to ${orderOf(reduction)} in ${seconds.toFixed(1)} s, and is "${verdict.status}".\n`,
  );
  printHeader('Upper branch', ...given.frequencies.map((frequency) => `${frequency} rad/s`), 'Fold');
  printRow('Original', ...shown(original));
  printRow('Reduced', ...shown(reduced));
  printRow('Error', ...reduced.map((value, k) => percent(Math.abs(value / original[k] - 1))));
}

function orderOf({ order, equations }) {
  const unknowns = equations.constraints?.length;
  return unknowns ? `${order} + ${unknowns}` : order;
}
