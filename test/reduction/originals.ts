// The example models written again as plain functions, each with a step at which Runge–Kutta is stable on it.
import { range, respond } from './oracle';

export const zeros = (length) => range(length).map(() => 0);
export const along = (x, before, after, rate) =>
  x.map((value, i) => rate(i > 0 ? x[i - 1] : before, value, i < x.length - 1 ? x[i + 1] : after, i));

export const plant = {
  start: zeros(6),
  step: 0.02,
  rate: ([a, b, c, d, e, f], [u, w]) => [
    -0.5 * a + u - 2 * w - a * b,
    -b + 0.2 * c + u + 2 * a * e,
    -0.2 * b - c + w + 0.5 * a * c,
    -1.5 * d + 0.1 * e - u - w,
    -0.1 * d - 1.5 * e - w,
    -2 * f + u - w,
  ],
  output: ([a, b, , , e, f]) => [1.3 * a + b + e - 2 * f + 3 * a * f],
};

export const ladder = {
  start: zeros(100),
  step: 0.05,
  rate: (x, [u, w]) =>
    along(
      x,
      u - 2 * w,
      0,
      (left, z, right, i) => left - 2 * z + right - (z * z) / 2 - (z * z * z) / 3 + (i === 1 ? w : 0),
    ),
  output: (x) => [x[0]],
};

const diode = (z) => Math.expm1(40 * z) + z;
export const diodes = {
  start: zeros(100),
  step: 0.01,
  rate: (x, [u]) =>
    along(x, 0, x[99], (left, z, right, i) => (i > 0 ? diode(left - z) : u - diode(z)) - diode(z - right)),
  output: (x) => [x[0]],
};

export const burgers = {
  start: zeros(60),
  step: 0.0016,
  rate: (w, [u]) =>
    along(w, u, w[59], (left, z, right) => 0.1 * 61 * 61 * (left - 2 * z + right) - 30.5 * z * (right - left)),
  output: (w) => [w[59]],
};

export const rod = {
  start: zeros(200),
  step: 1.7e-5,
  rate: (T, [u]) =>
    along(
      T,
      T[0] + u / 201,
      0,
      (left, z, right) => 201 * 201 * (left - 2 * z + right) + 2 * Math.expm1(z / (1 + 0.2 * z)) - 3 * z,
    ),
  output: (T) => [T[99]],
};

export const chain = {
  start: zeros(60),
  step: 0.04,
  rate(x, [u]) {
    const [q, p] = [x.slice(0, 30), x.slice(30)];
    const force = along(
      q,
      0,
      0,
      (left, z, _, i) => 100 * (z - left) + 4e4 * (z - left) ** 3 + 2 * (p[i] - (p[i - 1] ?? 0)),
    );
    return [...p, ...along(force, 0, u, (_, own, next, i) => next - own - 0.02 * p[i])];
  },
  output: (x) => [x[29]],
};

/** In deviations from the state in which it settles under a hot inlet of 0.5. */
export function exchanger() {
  const transport = (upstream, z, downstream, speed) =>
    40 * speed * (upstream - z) + 80 * (upstream - 2 * z + downstream);
  const rate = (x, [hotInlet, coldInlet, flow]) => {
    const [hot, cold] = [x.slice(0, 40), x.slice(40)];
    const heat = hot.map((z, i) => 2 * (z - cold[i]) + 0.8 * (z - cold[i]) ** 2);
    return [
      ...along(hot, 0.5 + hotInlet, hot[39], (left, z, right, i) => transport(left, z, right, 1 + flow) - heat[i]),
      ...along(cold, cold[0], coldInlet, (left, z, right, i) => transport(right, z, left, 1.5) + heat[i]),
    ];
  };
  const step = 0.005;
  const [start] = respond({ start: zeros(80), rate, output: (x) => x }, () => [0, 0, 0], [12], step);
  return { start, step, rate, output: (x) => [x[39] - start[39], x[40] - start[40]] };
}
