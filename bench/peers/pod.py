"""Compares reduced models with POD-Galerkin of the same order. Usage: pod.py MODEL < REDUCTIONS

Reads a JSON list of the entries that `mmr reduce --json` prints, each with its Python export as "python". For each it
prints both models' errors from rest, one for each input, with null for a run that blew up.
"""

import json
import sys

import numpy as np

from examples import Model
from originals import ORIGINALS
from runs import exported, relative_error, respond

PERIODS = 4
SAMPLES = 2001
# The other tones lie at these places between the logarithms of the band's ends, a little higher in each further input.
TONE_PLACES = np.array([0.17, 0.46, 0.74])
TONE_SHIFT = 0.06
# The step holds this share of the generator's peak.
STEP_LEVEL = 0.6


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


def defined_part(states, outputs):
    """A battery that runs empty has no voltage, so such a run is cut well before that."""
    undefined = np.flatnonzero(~np.isfinite(outputs).all(axis=1))
    end = int(0.7 * undefined[0]) if len(undefined) else len(outputs)
    return states[:end], outputs[:end]


def galerkin(model, basis):
    return Model(
        basis.shape[1],
        lambda x, u: basis.T @ model.rate(basis @ x, u),
        lambda x, u: model.output(basis @ x, u),
    )


def main():
    np.seterr(invalid="ignore")
    original = ORIGINALS[sys.argv[1]]()
    reductions = json.load(sys.stdin)
    times, signals = inputs_of(reductions[0])
    truths = [defined_part(*respond(original, signal, times)) for signal in signals]
    modes = np.linalg.svd(truths[0][0], full_matrices=False)[2].T

    def errors(model):
        return [relative_error(respond(model, signal, times[: len(y)]), y) for signal, (_, y) in zip(signals, truths)]

    rows = [
        {"mmr": errors(exported(reduction["python"])), "pod": errors(galerkin(original, modes[:, : reduction["order"]]))}
        for reduction in reductions
    ]
    json.dump(rows, sys.stdout)


if __name__ == "__main__":
    main()
