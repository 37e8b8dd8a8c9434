/** Reduced models made up for the writers, and what they should evaluate to. */
import { seededRandom } from '../../src/numerics/random';

/** By its series of positive terms. */
function erf(a) {
  let sum = 0;
  for (let k = 0, term = a; k < 200; term *= (2 * a * a) / (2 * ++k + 1)) sum += term;
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-a * a) * sum;
}

const FUNCTIONS = 'exp log sin cos tan sinh cosh tanh atan asinh asin acos atanh erf abs sign'.split(' ');
export const form = (constant, entries = {}) => ({
  constant,
  indices: Object.keys(entries).map(Number),
  weights: Object.values(entries),
});

/** x' and y, straight from the definition of `equations`. */
export function evaluated({ equations, operatingPoint, parameters = [] }, x, u, p = []) {
  const w = [
    ...x,
    ...u.map((value, j) => value - (operatingPoint?.u[j] ?? 0)),
    ...parameters.map(({ nominal }, k) => (p[k] ?? nominal) - nominal),
  ];
  const value = ({ constant, indices, weights }) => indices.reduce((sum, j, k) => sum + weights[k] * w[j], constant);
  for (const { operation, exponent, arguments: args } of equations.terms) {
    const [a, b] = args.map(value);
    const special = { sum: () => a, product: () => a * b, power: () => a ** exponent, erf };
    w.push((special[operation] ?? Math[operation])(a));
  }
  return {
    dx: equations.derivative.map(value),
    y: equations.output.map((each, i) => value(each) + (operatingPoint?.y[i] ?? 0)),
  };
}

/** The Jacobian by central differences of fourth order, as rows. */
export function differenced(model, x, u, p?) {
  const h = 1e-4;
  const moved = (j, by) => evaluated(model, x.with(j, x[j] + by), u, p).dx;
  const slope = (i, j) =>
    (8 * (moved(j, h)[i] - moved(j, -h)[i]) - moved(j, 2 * h)[i] + moved(j, -2 * h)[i]) / (12 * h);
  return x.map((_, i) => x.map((_, j) => slope(i, j)));
}

/** A matched result for some equations, which are shifted so that they rest at zero. */
export function projected(equations, inputs, outputs, more = {}) {
  const order = equations.derivative.length;
  const [x, u] = [equations.derivative.map(() => 0), inputs.map(() => 0)];
  const bare = { equations, parameters: more.parameters };
  const { dx, y } = evaluated(bare, x, u);
  const shifted = (forms, values) => forms.map((each, i) => ({ ...each, constant: each.constant - values[i] }));
  const slopes = (key, count, at) =>
    (key === 'dx' ? dx : y).map((value, i) => Array.from({ length: count }, (_, j) => (at(j)[key][i] - value) / 1e-7));
  const [byState, byInput] = [(j) => evaluated(bare, x.with(j, 1e-7), u), (j) => evaluated(bare, x, u.with(j, 1e-7))];
  return {
    ...{ name: 'R', model: 'Plant', form: 'projected', order, degree: 1, method: 'I', sizes: { states: 100 } },
    signals: { inputs, outputs },
    equations: { ...equations, derivative: shifted(equations.derivative, dx), output: shifted(equations.output, y) },
    ...{ A: slopes('dx', order, byState), B: slopes('dx', inputs.length, byInput) },
    ...{ C: slopes('y', order, byState), D: slopes('y', inputs.length, byInput) },
    generator: { name: 'Tones', frequencies: [0, 1.5] },
    quality: { tolerance: 0.01, band: [0.3, 7.5], amplitude: 0.2, trustedAmplitude: 0.45, meetsTolerance: true },
    mismatch: { 1: 1e-14 },
    verdict: { matched: true, warnings: [] },
    ...more,
  };
}

/** A stable model with `copies` terms of each operation, on dense and on sparse forms of small values. */
export function randomProjected(order, copies, { inputs = ['a', 'b'], ...more } = {}) {
  const random = seededRandom(order + copies);
  const variables = order + inputs.length + (more.parameters?.length ?? 0);
  const terms = [];
  const over = (places, constant, size) =>
    form(constant, Object.fromEntries(places.map((j) => [j, (size * (random() - 0.5)) / Math.sqrt(places.length)])));
  const upTo = (count) => Array.from({ length: count }, (_, j) => j);
  const pick = () => Math.floor(random() * (variables + terms.length));
  const argument = () => over(random() < 0.7 ? upTo(variables) : [pick(), pick()], 0.5, 0.05);
  for (let copy = 0; copy < copies; copy++) {
    for (const operation of [...FUNCTIONS, 'sum']) terms.push({ operation, arguments: [argument()] });
    for (const exponent of [2, 3, 5, -1, -2, 0.5, -0.5, 1.5, 0.3])
      terms.push({ operation: 'power', exponent, arguments: [argument()] });
    terms.push({ operation: 'product', arguments: [argument(), argument()] });
    terms.push({ operation: 'product', arguments: [form(0, { [pick()]: 1 }), form(0, { 0: 1 })] });
    terms.push({ operation: 'product', arguments: [form(0.7), argument()] });
  }
  const all = upTo(variables + terms.length);
  const derivative = upTo(order).map((i) => {
    const row = over(i === 1 ? all.filter((j) => j < variables || random() < 0.2) : all, 0, 2);
    return { ...row, weights: row.weights.with(i, -1 - i) };
  });
  const output = [over(all, 0, 2), over([0, pick()], 0, 2)];
  const operatingPoint = { u: inputs.map((_, j) => 1.5 - 2 * j), y: [0.25, -3] };
  return projected({ terms, derivative, output }, inputs, ['y', 'z'], { operatingPoint, ...more });
}
