"""Runs from rest by SciPy, of an original and of a model that `mmr export --to python` wrote."""

import numpy as np
from scipy.integrate import solve_ivp

from examples import Model

BLOW_UP = 1e8
# A run of more than this many of its fastest time constants is stiff.
STIFF = 1e4


def exported(source):
    module = {}
    exec(source, module)
    u0, y0 = module["U0"], module["Y0"]
    return Model(len(module["X0"]), lambda x, u: module["derivative"](x, u0 + u), lambda x, u: module["output"](x, u0 + u) - y0)


def respond(model, signal, times, jumps=(), tolerance=1e-9):
    """The states and the outputs, a row for each time; None if the model blows up. No step crosses a jump."""

    def escapes(t, x):
        return np.abs(x).max() - BLOW_UP

    escapes.terminal = True
    # LSODA can be slow to notice stiffness while the model is still at rest.
    direction = np.cos(np.arange(model.states) ** 2)
    fastest = np.linalg.norm(model.rate(1e-8 * direction, 0 * signal(0))) / np.linalg.norm(1e-8 * direction)
    method = "BDF" if fastest * times[-1] > STIFF else "LSODA"
    edges = [0, *(jump for jump in jumps if jump < times[-1]), times[-1]]
    start, states = np.zeros(model.states), [np.zeros((1, model.states))]
    for begin, end in zip(edges, edges[1:]):
        inside = times[(times > begin) & (times <= end)]
        margin = 1e-12 * (end - begin)

        def rate(t, x):
            return model.rate(x, signal(min(max(t, begin + margin), end - margin)))

        wanted = np.union1d(inside, [end])
        run = solve_ivp(rate, (begin, end), start, method, wanted, events=escapes, rtol=tolerance, atol=tolerance / 1e3)
        if run.status != 0 or not np.isfinite(run.y).all():
            return None
        start = run.y[:, -1]
        states.append(run.y.T[: len(inside)])
    states = np.vstack(states)
    return states, np.array([model.output(x, signal(t)) for t, x in zip(times, states)])


def relative_error(run, expected):
    """Of the worst output, in the L2 norm; None for a run that blew up."""
    return run and float(max(np.linalg.norm(run[1] - expected, axis=0) / np.linalg.norm(expected, axis=0)))
