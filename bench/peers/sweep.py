"""Tries a reduced model on seeded inputs within its claim. Usage: sweep.py MODEL COUNT < {"claim": …, "python": …}

Prints each input's name and the relative L2 error of the worst output, with null for a run that blew up.
"""

import json
import sys
import zlib

import numpy as np

from originals import ORIGINALS
from runs import exported, relative_error, respond

SAMPLES = 801
TOLERANCE = 1e-6


def inputs_of(claim, count, random):
    """Held steps, tones, chirps and pulses in turn, each at the claim's full amplitude: (name, signal, duration, jumps)."""
    (low, high), longest = claim["band"], claim["duration"]
    least, greatest = np.array(claim["ranges"]).T

    def between(a, b):
        return a * (b / a) ** random.random()

    for k in range(count):
        signs = random.choice([-1.0, 1.0], len(least))
        signs[0] = (-1) ** (k // 4)
        driven = random.random(len(least)) < 0.7
        driven[random.integers(len(least))] = True

        def scaled(wave, signs=signs, driven=driven):
            return lambda t: driven * (greatest + least + signs * wave(t) * (greatest - least)) / 2

        corner = scaled(lambda t: 1.0)(0)
        corner = corner if corner.any() else driven * (greatest + least)
        frequency, phase = between(low, high), 2 * np.pi * random.random()
        if k % 4 == 0:
            duration = min(longest, between(2 * np.pi / np.sqrt(low * high), max(longest, 2 * np.pi / low)))
            yield f"{corner} held for {duration:.3g} s", lambda t: corner, duration, []
        elif k % 4 == 1:
            duration = min(longest, 2 * np.pi / frequency * between(4, 40))
            yield f"tone at {frequency:.3g} rad/s", scaled(lambda t: np.sin(frequency * t + phase)), duration, []
        elif k % 4 == 2:
            duration = min(longest, 2 * np.pi / high * between(20, 60))
            first, last = (low, high) if k % 8 == 2 else (high, low)
            growth = np.log(last / first) / duration
            yield f"chirp from {first:.3g} rad/s", scaled(lambda t: np.sin(first * np.expm1(growth * t) / growth)), duration, []
        else:
            width = min(np.pi / frequency, longest / 4)
            begin, end = 0.37 * width, 1.37 * width
            duration = min(longest, width * between(3, 10))
            yield f"pulse of {corner} for {width:.3g} s", lambda t: corner * (begin <= t < end), duration, [begin, end]


def main():
    name, count = sys.argv[1], int(sys.argv[2])
    given = json.load(sys.stdin)
    original, reduced = ORIGINALS[name](), exported(given["python"])
    random = np.random.default_rng(zlib.crc32(name.encode()))
    rows = []
    for label, signal, duration, jumps in inputs_of(given["claim"], count, random):
        times = np.linspace(0, duration, SAMPLES)
        expected = respond(original, signal, times, jumps, TOLERANCE)
        if expected and np.isfinite(expected[1]).all() and expected[1].any():
            error = relative_error(respond(reduced, signal, times, jumps, TOLERANCE), expected[1])
            rows.append({"input": label, "error": error})
    json.dump(rows, sys.stdout)


if __name__ == "__main__":
    main()
