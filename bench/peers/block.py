"""Prints the error of a reduced examples/scale-block.mmr on a chirp. Usage: block.py N < {"claim": …, "python": …}"""

import json
import sys

import numpy as np
from scipy.integrate import solve_ivp

from moments import block
from runs import exported, relative_error, respond

given = json.load(sys.stdin)
[(least, greatest)] = given["claim"]["ranges"]
times = np.linspace(0, 1, 401)
model = block(sys.argv[1])
heated = model.B.toarray()[:, 0]


def signal(t):
    """Across the whole range of the claim."""
    return np.array([(greatest + least + (greatest - least) * np.sin(3 * t + 11 * t**2)) / 2])


def rate(t, x):
    return model.A @ x - x * x * (12 + x * (8 + 2 * x)) + heated * signal(t)[0]


run = solve_ivp(rate, times[[0, -1]], 0 * heated, "RK23", times, rtol=1e-6, atol=1e-8)
json.dump(relative_error(respond(exported(given["python"]), signal, times), (model.C @ run.y).T), sys.stdout)
