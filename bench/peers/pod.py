"""Compares reduced models with POD-Galerkin of the same order. Usage: pod.py EXAMPLE < REDUCTIONS

Reads a JSON list of the entries that `mmr reduce --json` prints. For each it prints both models' errors from rest,
one for each input, with null for a run that blew up.
"""

import json
import sys

import numpy as np
from scipy.integrate import solve_ivp

from examples import EXAMPLES, Model

PERIODS = 4
SAMPLES = 2001
TOLERANCES = dict(rtol=1e-9, atol=1e-12)
# The other tones lie at these places between the logarithms of the band's ends, a little higher in each further input.
TONE_PLACES = np.array([0.17, 0.46, 0.74])
TONE_SHIFT = 0.06
# The step holds this share of the generator's peak.
STEP_LEVEL = 0.6
BLOW_UP = 1e8


def inputs_of(reduction):
    """The sampling times, and three inputs as functions of time: the generator's, other tones and a smoothed step."""
    generator = reduction["generator"]
    slowest = min(frequency for frequency in generator["frequencies"] if frequency > 0)
    times = np.linspace(0, PERIODS * 2 * np.pi / slowest, SAMPLES)
    values, vectors = np.linalg.eig(generator["S"]["1"])
    weights = generator["U"]["1"] @ vectors * np.linalg.solve(vectors, generator["initial"])

    def own(t):
        return (weights @ np.exp(values * t)).real

    def peaks_of(signal):
        return np.abs([signal(t) for t in times]).max(axis=0)

    peaks = peaks_of(own)
    index = np.arange(len(peaks))
    low, high = reduction["quality"]["band"]
    frequencies = low * (high / low) ** (TONE_PLACES + TONE_SHIFT * index[:, None])

    def tones(t):
        return np.sin(frequencies * t).sum(axis=1)

    sizes = peaks / peaks_of(tones)
    levels = STEP_LEVEL * peaks * (-1.0) ** index
    rise = np.sqrt(low * high)
    return times, [own, lambda t: sizes * tones(t), lambda t: levels * np.tanh(rise * t) ** 2]


def respond(model, signal, times):
    """The states and the outputs from rest, a row for each time; None if the model blows up."""

    def escapes(t, x):
        return np.abs(x).max() - BLOW_UP

    escapes.terminal = True
    span, start = (0, times[-1]), np.zeros(model.states)
    run = solve_ivp(lambda t, x: model.rate(x, signal(t)), span, start, "LSODA", times, events=escapes, **TOLERANCES)
    if run.status != 0:
        return None
    return run.y.T, np.array([model.output(x, signal(t)) for t, x in zip(times, run.y.T)])


def polynomial(reduction):
    columns = [np.array(factors) for factors in reduction["columns"]["F"].values()]

    def equation(state, direct, higher):
        matrix = np.hstack([reduction[state], reduction[direct], *reduction[higher].values()])

        def evaluate(x, u):
            z = np.concatenate([x, u])
            return matrix @ np.concatenate([z, *(z[factors].prod(axis=1) for factors in columns)])

        return evaluate

    return Model(reduction["order"], equation("A", "B", "F"), equation("C", "D", "H"))


def galerkin(model, basis):
    return Model(
        basis.shape[1],
        lambda x, u: basis.T @ model.rate(basis @ x, u),
        lambda x, u: model.output(basis @ x, u),
    )


def main():
    original = EXAMPLES[sys.argv[1]]()
    reductions = json.load(sys.stdin)
    times, signals = inputs_of(reductions[0])
    truths = [respond(original, signal, times) for signal in signals]
    modes = np.linalg.svd(truths[0][0], full_matrices=False)[2].T

    def error(model, signal, expected):
        run = respond(model, signal, times)
        return run and max(np.linalg.norm(run[1] - expected, axis=0) / np.linalg.norm(expected, axis=0))

    def errors(model):
        return [error(model, signal, outputs) for signal, (_, outputs) in zip(signals, truths)]

    rows = [
        {"mmr": errors(polynomial(reduction)), "pod": errors(galerkin(original, modes[:, : reduction["order"]]))}
        for reduction in reductions
    ]
    json.dump(rows, sys.stdout)


if __name__ == "__main__":
    main()
