/** Results written out by hand, for the shapes and the text that no example gives. */

/** The monomials of one degree, each as ascending factors. */
function monomials(variables, degree, from = 0) {
  if (degree === 0) return [[]];
  return Array.from({ length: variables - from }, (_, k) => from + k).flatMap((first) =>
    monomials(variables, degree - 1, first).map((rest) => [first, ...rest]),
  );
}

function matrix(rows, columns) {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => (i + j + 1) / 7));
}

export function plot(change = {}) {
  return {
    id: 'steady-state:y',
    kind: 'steady-state',
    title: 'Steady state',
    caption: 'Both models.',
    output: 'y',
    x: { label: 'time', scale: 'linear' },
    y: { label: 'y', scale: 'linear' },
    series: [
      { label: 'original', role: 'original', style: 'line', x: [0, 1, 2], y: [0, 1 / 3, 0] },
      { label: 'reduced', role: 'reduced', style: 'line', x: [0, 1, 2], y: [0, 0.3, null] },
    ],
    ...change,
  };
}

export function checked(change = {}) {
  const term = { label: 'degree 1', formula: 'n ≥ σ − m', numbers: '2 − 1 = 1', order: 1, binds: true };
  return {
    name: 'R',
    model: 'M',
    degree: 2,
    sizes: { states: 1000, inputs: 1, outputs: 1, generator: 2 },
    signals: { inputs: ['u'], outputs: ['y'], generator: ['v[1]', 'v[2]'] },
    bounds: { I: 1, II: 1 },
    boundDetails: { terms: { I: [term], II: [term] }, working: { I: 1 }, notes: [] },
    assumptions: [{ id: 'stable', title: 'The model is stable', status: 'unchecked', detail: 'Too large.' }],
    generator: { name: 'G', S: { 1: matrix(2, 2) }, U: { 1: matrix(1, 2) }, frequencies: [1] },
    ...change,
  };
}

export function reduced(change = {}) {
  const order = change.order ?? 1;
  const quadratic = monomials(order + 1, 2);
  const moments = { 1: matrix(1, 2), 2: matrix(1, 3) };
  const trial = { input: 'G', source: 'generator', outcome: 'ok', error: 0.002, linearisedError: 0.1 };
  return checked({
    moments: { original: moments, reduced: moments },
    method: 'I',
    order,
    A: matrix(order, order),
    B: matrix(order, 1),
    C: matrix(1, order),
    D: matrix(1, 1),
    F: { 2: matrix(order, quadratic.length) },
    H: { 2: matrix(1, quadratic.length) },
    columns: { Y: { 1: monomials(2, 1), 2: monomials(2, 2) }, F: { 2: quadratic } },
    poles: [],
    mismatch: { 1: 1e-15, 2: 2.5e-12 },
    verdict: { matched: true, status: 'good', summary: 'It matches.', warnings: [] },
    quality: {
      tolerance: 0.01,
      band: [0.2, 5],
      trials: [trial],
      meetsTolerance: true,
      amplitude: 0.1,
      trustedAmplitude: 0.2,
      linearStateEquation: false,
      notes: [],
    },
    plots: [plot()],
    ...change,
  });
}
