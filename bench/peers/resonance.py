"""The resonance curves of a structure and of its reduced model, by harmonic balance.

Usage: resonance.py MODEL < {"force": …, "start": …, "frequencies": …, "python": …}

From the frequency `start`, on the side that the resonance leans away from, it climbs the upper branch to its fold.
Prints for each model the peak deflection on that branch at those frequencies, and the frequency of the fold.
"""

import json
import sys
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np
from scipy import sparse
from scipy.optimize import minimize_scalar
from scipy.sparse.linalg import LinearOperator, gmres, splu

HARMONICS = 7
# Enough that a cubic term has no alias among the harmonics.
SAMPLES = 32
PEAK_SAMPLES = 720
# The curve is followed by its phase lag, which grows through the fold, in steps of this many radians at most.
LAG_STEP = 0.15
NEWTON_STEPS = 30


@dataclass
class Oscillator:
    """Σₖ inertia[k]·dᵏx/dtᵏ = force(x, u), for k from 1. `slopes` is the force's Jacobian, and probe·x is about the output.

    u is a cosine of this size.
    """

    inertia: dict
    force: Callable
    slopes: Callable
    output: Callable
    probe: np.ndarray
    size: float = 0


def beam():
    elements, thickness, modulus = 16, 1e-3, 70e9
    h = 1 / elements

    def shapes(s):
        """Of an element's six freedoms: u, w, u′, w′ and w″ at the share s of its length."""
        return [
            [1 - s, 0, 0, s, 0, 0],
            [0, 1 - 3 * s**2 + 2 * s**3, h * s * (1 - s) ** 2, 0, 3 * s**2 - 2 * s**3, h * s**2 * (s - 1)],
            [-1 / h, 0, 0, 1 / h, 0, 0],
            [0, 6 * s * (s - 1) / h, (1 - s) * (1 - 3 * s), 0, 6 * s * (1 - s) / h, s * (3 * s - 2)],
            [0, (12 * s - 6) / h**2, (6 * s - 4) / h, 0, (6 - 12 * s) / h**2, (6 * s - 2) / h],
        ]

    def at_gauss_points(count):
        """The weights, and a matrix from the inner nodes' freedoms for each of those five."""
        points, weights = np.polynomial.legendre.leggauss(count)
        local = np.array([shapes((1 + point) / 2) for point in points]).swapaxes(0, 1)
        picks = [np.eye(6, 3 * elements + 3, 3 * element)[:, 3:-3] for element in range(elements)]
        return np.tile(h * weights / 2, elements), np.concatenate([local @ pick for pick in picks], axis=1)

    weights, (along, across, *_) = at_gauss_points(4)
    mass = 2700 * thickness * (along.T * weights @ along + across.T * weights @ across)
    weights, (_, _, stretch, slope, bend) = at_gauss_points(3)
    axial = modulus * thickness * weights
    bending = thickness**2 / 12 * bend.T * axial @ bend
    damping = 0.5 * mass + 1e7 / modulus * (bending + stretch.T * axial @ stretch)
    middle = np.eye(len(mass))[3 * elements // 2 - 2]

    def strained(q):
        """The tension, and the derivative of the strain."""
        return axial * (stretch @ q + (slope @ q) ** 2 / 2), stretch + (slope @ q)[:, None] * slope

    def force(q, u):
        tension, strain = strained(q)
        return middle * u - bending @ q - tension @ strain

    def slopes(q, u):
        tension, strain = strained(q)
        return -bending - strain.T * axial @ strain - slope.T * tension @ slope

    return Oscillator({1: damping, 2: mass}, force, slopes, lambda q, u: middle @ q, middle)


def panel():
    points, thickness, poisson = 30, 1e-3, 0.3
    d = 1 / (points + 1)
    size, mass, membrane = points**2, 2700 * thickness * d**2, 70e9 * thickness / (1 - poisson**2) * d**2 / 2
    sides = [sparse.eye_array(points + 1, points, k=k) for k in (-1, 0)]
    step = sides[1] - sides[0]
    by_x = sparse.vstack([sparse.kron(side, step / d) for side in sides])
    by_y = sparse.vstack([sparse.kron(step / d, side) for side in sides])
    laplace = sparse.kronsum(*2 * [step.T @ step / d**2])
    bending = membrane * thickness**2 / 6 * laplace @ laplace
    w, u, v = (sparse.eye_array(size, 3 * size, k=field * size) for field in range(3))
    w_x, w_y = (by_x @ w).tocsr(), (by_y @ w).tocsr()
    stretch = sparse.vstack([by_x @ u, by_y @ v, by_y @ u + by_x @ v]).tocsr()
    moduli = [[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]]
    hooke = membrane * sparse.kron(moduli, sparse.eye_array(by_x.shape[0])).tocsr()
    stiffness = sparse.block_diag([bending, sparse.csr_array((2 * size, 2 * size))]).tocsr()
    damping = sparse.block_diag([0.5 * mass * sparse.eye_array(size) + 2e-4 * bending, *2 * [1e-5 * membrane * laplace]])
    load, middle = w.T @ np.full(size, d**2), np.eye(1, 3 * size, points * (points // 2 - 1) + points // 2 - 1)[0]

    def stresses(q):
        p, r = w_x @ q, w_y @ q
        return p, r, hooke @ (stretch @ q + np.concatenate([p**2 / 2, r**2 / 2, p * r]))

    def force(q, pressure):
        p, r, stress = stresses(q)
        n_x, n_y, n_xy = stress.reshape(3, -1)
        lifting = w_x.T @ (n_x * p + n_xy * r) + w_y.T @ (n_y * r + n_xy * p)
        return load * pressure[0] - stiffness @ q - stretch.T @ stress - lifting

    def slopes(q, pressure):
        p, r, stress = stresses(q)
        p, r, n_x, n_y, n_xy = map(sparse.diags_array, [p, r, *stress.reshape(3, -1)])
        strain = stretch + sparse.vstack([p @ w_x, r @ w_y, p @ w_y + r @ w_x])
        geometric = w_x.T @ (n_x @ w_x + n_xy @ w_y) + w_y.T @ (n_y @ w_y + n_xy @ w_x)
        return -(stiffness + strain.T @ (hooke @ strain) + geometric)

    inertia = {1: damping.tocsr(), 2: mass * sparse.eye_array(3 * size).tocsr()}
    return Oscillator(inertia, force, slopes, lambda q, pressure: middle @ q, middle)


def softening():
    unit = np.eye(30)
    springs = 1000 * (2 * unit - np.eye(30, k=1) - np.eye(30, k=-1))
    return Oscillator(
        {1: 0.06 * unit + 0.003 * springs, 2: unit},
        lambda q, u: unit[11] * u - springs @ q - 9 * np.sin(q),
        lambda q, u: -springs - np.diag(9 * np.cos(q)),
        lambda q, u: q[14],
        unit[14],
    )


def arch():
    points, thickness = 60, 1e-3
    d = 1 / (points + 1)
    axial, mass = 70e9 * thickness * d, 2700 * thickness * d
    slope = (np.eye(points + 1, points) - np.eye(points + 1, points, k=-1)) / d
    laplace = slope.T @ slope
    w, u = np.eye(2 * points).reshape(2, points, -1)
    rise = slope @ (0.8e-3 * np.sin(np.pi * d * np.arange(1, points + 1)))
    across, along = slope @ w, slope @ u
    bending = axial * thickness**2 / 12 * w.T @ laplace @ laplace @ w

    def strained(q):
        tilt = across @ q
        return axial * (along @ q + rise * tilt + tilt**2 / 2), along + (rise + tilt)[:, None] * across

    def force(q, load):
        tension, strain = strained(q)
        return w[24] * load - bending @ q - tension @ strain

    def slopes(q, load):
        tension, strain = strained(q)
        return -bending - axial * strain.T @ strain - across.T * tension @ across

    damping = 0.5 * mass * w.T @ w + 1e-4 * bending + 1e-5 * axial * along.T @ along
    return Oscillator({1: damping, 2: mass * np.eye(2 * points)}, force, slopes, lambda q, load: q[29], w[29])


def exported(source):
    module = {}
    exec(source, module)
    inertia = {1: np.eye(len(module["X0"]))}
    return Oscillator(inertia, module["derivative"], module["jacobian"], module["output"], module["C"][0])


def waves(samples):
    """A row for each time of a period: 1, then the cosine and the sine of each harmonic."""
    angles = np.outer(2 * np.pi * np.arange(samples) / samples, np.arange(1, HARMONICS + 1))
    return np.column_stack([np.ones(samples), np.dstack([np.cos(angles), np.sin(angles)]).reshape(samples, -1)])


WAVES = waves(SAMPLES)
ANALYSIS = np.linalg.pinv(WAVES)
TURN = np.pad(np.kron(np.diag(np.arange(1.0, HARMONICS + 1)), [[0, 1], [-1, 0]]), (1, 0))


def newton_step(model, point, row, value):
    """By GMRES, with the mean Jacobian at each harmonic as its preconditioner."""
    coefficients, frequency = point[:-1].reshape(len(TURN), -1), point[-1]
    samples = list(zip(WAVES @ coefficients, model.size * WAVES[:, 1:2]))
    slopes = [model.slopes(*sample) for sample in samples]

    def inertial(c, weight=lambda k: 1):
        turned = {k: np.linalg.matrix_power(frequency * TURN, k) @ c for k in model.inertia}
        return sum(weight(k) * (matrix @ turned[k].T).T for k, matrix in model.inertia.items())

    def dynamic(harmonic):
        return sum((1j * harmonic * frequency) ** k * matrix for k, matrix in model.inertia.items())

    mean = sum(slopes) / SAMPLES
    factors = [splu(sparse.csc_array(dynamic(harmonic) - mean)) for harmonic in range(HARMONICS + 1)]

    def solved(forces):
        phasors = [factor.solve(a - 1j * b) for factor, a, b in zip(factors[1:], forces[1::2], forces[2::2])]
        return np.concatenate([factors[0].solve(forces[0] + 0j).real, *(part for z in phasors for part in (z.real, -z.imag))])

    # The frequency counts in a unit in which it moves the coefficients as far as they are large.
    by_frequency = solved(inertial(coefficients, lambda k: k / frequency))
    unit = 1 / (np.linalg.norm(by_frequency) or 1)
    row = np.append(row[:-1], row[-1] * unit)
    length = np.linalg.norm(row)

    def product(z):
        change = z[:-1].reshape(coefficients.shape)
        forces = inertial(change) - ANALYSIS @ [slope @ x for slope, x in zip(slopes, WAVES @ change)]
        return np.append(solved(forces) + by_frequency * unit * z[-1], row @ z / length)

    residual = solved(inertial(coefficients) - ANALYSIS @ [model.force(*sample) for sample in samples])
    missing = np.append(residual, (row[:-1] @ point[:-1] + row[-1] / unit * frequency - value) / length)
    step, _ = gmres(LinearOperator(2 * (len(point),), product, dtype=float), -missing, rtol=1e-6, restart=200, maxiter=2)
    return np.append(step[:-1], unit * step[-1])


def balanced(model, point, row, value):
    """The periodic state near a point with row·point = value. A point is the coefficients and then the frequency."""
    for _ in range(NEWTON_STEPS):
        step = newton_step(model, point, row, value)
        point = point + step
        if np.linalg.norm(step[:-1]) < 1e-4 * np.linalg.norm(point[:-1]):
            return point
    raise ArithmeticError("Harmonic balance does not converge.")


def at_frequency(model, point, frequency):
    return balanced(model, point, np.eye(1, len(point), len(point) - 1)[0], frequency)


def at_lag(model, point, lag):
    mix = np.zeros(len(TURN))
    mix[1:3] = np.sin(lag), -np.cos(lag)
    return balanced(model, point, np.append(np.kron(mix, model.probe), 0), 0)


def peak(model, point):
    dense = waves(PEAK_SAMPLES)
    states = dense @ point[:-1].reshape(len(TURN), -1)
    return max(np.abs(model.output(x, u)).max() for x, u in zip(states, model.size * dense[:, 1:2]))


def between(places, points, place):
    return np.array([np.interp(place, places, values) for values in np.transpose(points)])


def curve(model, start, frequencies):
    sense = np.sign(frequencies[0] - start)
    path = [at_frequency(model, np.append(np.zeros(len(TURN) * len(model.probe)), start), start)]
    cosine, sine = path[0][:-1].reshape(len(TURN), -1)[1:3] @ model.probe
    # Times the sense, so that they grow.
    lags = [sense * np.arctan2(sine, cosine)]
    while len(path) < 2 or sense * (path[-1][-1] - path[-2][-1]) > 0:
        lags.append(lags[-1] + min(LAG_STEP, lags[-1] % np.pi / 2))
        path.append(at_lag(model, path[-1], sense * lags[-1]))
    fold = minimize_scalar(
        lambda lag: -sense * at_lag(model, between(lags, path, lag), sense * lag)[-1],
        bounds=(lags[-3], lags[-1]),
        options={"xatol": 1e-2},
    )
    upper = path[:-1]
    starts = [between([sense * point[-1] for point in upper], upper, sense * frequency) for frequency in frequencies]
    amplitudes = [peak(model, at_frequency(model, start, frequency)) for start, frequency in zip(starts, frequencies)]
    return {"amplitudes": amplitudes, "fold": -sense * fold.fun}


def main():
    given = json.load(sys.stdin)
    original = {"beam": beam, "softening": softening, "panel": panel, "arch": arch}[sys.argv[1]]()
    models = {"original": original, "reduced": exported(given["python"])}
    curves = {name: curve(replace(model, size=given["force"]), given["start"], given["frequencies"]) for name, model in models.items()}
    json.dump(curves, sys.stdout)


if __name__ == "__main__":
    main()
