import { comment } from './layout';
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
    try:
        k3 = inverse @ (derivative(x + 2 * k1, u${p}) + (k1 - k2) / h)
        k4 = inverse @ (derivative(x + 2 * k1 + k3, u${p}) + (k1 - k2 - 8 / 3 * k3) / h)
    except ArithmeticError:
        return x, np.inf
    return x + 2 * k1 + k3 + k4, _size(k4, x)


def step(x, u, h${declared}):
    """The state a time h later, with u held.

${comment('   ', [solvers.STEP_NOTE])}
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

/** It calls `_constraints` and `_constraint_slopes`. The unknowns have the places `first` to `end` − 1 in w. */
export function pythonUnknowns(first: number, end: number, declared: string, p: string): string {
  return `def _corrected(given, z):
    w, residual = _constraints(given, z)
    change = None
    for _ in range(${solvers.UNKNOWN_STEPS}):
        if change is None:
            slopes = -_constraint_slopes(w)[:, ${first}:]
            if not (np.isfinite(slopes).all() and np.linalg.slogdet(slopes)[0] > 0):
                return None
            inverse, scale, damping = np.linalg.inv(slopes), _UNKNOWN_SCALE + np.abs(z), 1.0
            change = inverse @ residual
            size = np.max(np.abs(change) / scale)
            if not size < np.inf:
                return None
            if size <= ${solvers.NEWTON_TOLERANCE}:
                return z + change
        w, residual = _constraints(given, z + damping * change)
        if np.max(np.abs(inverse @ residual) / scale) < size:
            z, change = z + damping * change, None
        else:
            damping *= ${solvers.DAMPING}
    return None


def _solved(w):
    z = slope = np.zeros(${end - first})
    done, part = 0.0, 1.0
    for _ in range(${solvers.UNKNOWN_ATTEMPTS}):
        part = min(part, 1 - done)
        with np.errstate(all="ignore"):
            found = _corrected((done + part) * w[:${first}], z + part * slope)
        if found is None:
            part /= 2
            continue
        z, slope, done, part = found, (found - z) / part, done + part, 2 * part
        if done >= 1:
            w[${first}:${end}] = z
            return w
    raise ArithmeticError("${solvers.UNKNOWNS_FAILURE}")


def unknowns(x, u${declared}):
    """z at state x and input u.

${comment('   ', [solvers.UNKNOWNS_NOTE])}
    """
    return _solved(_start(${end}, x, u${p}))[${first}:]`;
}

export function pythonRest(): string {
  return `def _newton(x, p):
    last = np.inf
    for _ in range(${solvers.NEWTON_ITERATIONS}):
        try:
            change = np.linalg.solve(jacobian(x, U0, p), derivative(x, U0, p))
        except (np.linalg.LinAlgError, ArithmeticError):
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
