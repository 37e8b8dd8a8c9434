import { commentLines } from './layout';
import * as solvers from './solvers';

/** `declared` and `p` end the lists of arguments, where a function is defined and where one is called. */
export function pythonStep(declared: string, p: string): string {
  return `def _size(change, x):
    return np.max(np.abs(change) / (_SCALE + np.abs(x)), initial=0.0)


def _rosenbrock(x, u, h${p}):
    try:
        inverse = np.linalg.inv(np.eye(x.size) * (2 / h) - jacobian(x, u${p}))
    except np.linalg.LinAlgError:
        return x, np.inf
    f = derivative(x, u${p})
    k1 = inverse @ f
    k2 = inverse @ (f + 4 * k1 / h)
    k3 = inverse @ (derivative(x + 2 * k1, u${p}) + (k1 - k2) / h)
    k4 = inverse @ (derivative(x + 2 * k1 + k3, u${p}) + (k1 - k2 - 8 / 3 * k3) / h)
    return x + 2 * k1 + k3 + k4, _size(k4, x)


def step(x, u, h${declared}):
    """The state a time h later, with u held.

${commentLines('   ', [solvers.STEP_NOTE]).join('\n')}
    """
    x = np.array(x, dtype=float).reshape(X0.shape)
    done, part = (1.0 if h == 0 else 0.0), 1.0
    for _ in range(${solvers.STEP_TRIES}):
        if done >= 1:
            return x
        part = min(part, 1 - done)
        with np.errstate(all="ignore"):
            moved, error = _rosenbrock(x, u, part * h${p})
        if error <= ${solvers.STEP_TOLERANCE}:
            x, done = moved, done + part
            part *= 2 if error < ${solvers.STEP_TOLERANCE} / 10 else 1
        else:
            part /= 2
    raise ArithmeticError("${solvers.STEP_FAILURE}")`;
}

export function pythonRest(): string {
  return `def _newton(x, p):
    last = np.inf
    for _ in range(${solvers.NEWTON_ITERATIONS}):
        try:
            change = np.linalg.solve(jacobian(x, U0, p), derivative(x, U0, p))
        except np.linalg.LinAlgError:
            return None
        size = _size(change, X0)
        if not size < last:
            return None
        x, last = x - change, size
        if _size(change, x) <= ${solvers.NEWTON_TOLERANCE}:
            return x
    return None


def rest(p=P0):
    """The state at rest for the input U0, followed from P0 to p by Newton's method."""
    way = np.asarray(p, dtype=float).reshape(P0.shape) - P0
    x, done, part = X0.copy(), (0.0 if way.any() else 1.0), 1.0
    while done < 1:
        part = min(part, 1 - done)
        with np.errstate(all="ignore"):
            found = _newton(x, P0 + (done + part) * way)
        if found is not None:
            x, done, part = found, done + part, 2 * part
        elif part > ${solvers.LEAST_PROGRESS}:
            part /= 2
        else:
            raise ArithmeticError("${solvers.REST_FAILURE}")
    return x`;
}
