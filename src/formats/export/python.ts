import { commentLines, floatLiteral, nestedLiteral } from './layout';
import { factorTable, offsetsOf, usedTerms, type ExportedModel, type Rows } from './model';
import { distinctIdentifiers } from './names';

const KEYWORDS =
  `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/);

/** A module that needs only NumPy. Its docstring comes first, since Python seeks an encoding in the first two lines. */
export function writePython(model: ExportedModel): string {
  const { order, inputs, outputs } = model;
  const terms = usedTerms(model);
  const offsets = offsetsOf(model);
  const count = terms.factors.length;
  return `"""A reduced model. With u(t) your input:

    solution = scipy.integrate.solve_ivp(rhs, (0, 10), X0, args=(u,), rtol=1e-8, atol=1e-12)
    y = [output(x, u(t)) for t, x in zip(solution.t, solution.y.T)]

u and y are the full signals: the operating point (U0, Y0) is taken off and added back here.
"""

${commentLines('#', model.notes).join('\n')}

from types import SimpleNamespace

import numpy as np

# Where each signal stands in u and in y.
INPUTS = ${positions(inputs, 'u')}
OUTPUTS = ${positions(outputs, 'y')}

# The model at rest.
X0 = np.zeros(${order})
U0 = np.array([${offsets.u.map(floatLiteral).join(', ')}])
Y0 = np.array([${offsets.y.map(floatLiteral).join(', ')}])

A = ${array(model.A, order)}
B = ${array(model.B, inputs.length)}
C = ${array(model.C, order)}
D = ${array(model.D, inputs.length)}

# Row k lists the entries of (x, u - U0, 1) whose product column k of F and of H multiplies.
FACTORS = ${count === 0 ? 'np.zeros((0, 0), dtype=int)' : `np.array(${nestedLiteral(factorTable(model, terms), '[]', String)})`}
F = ${array(terms.F, count)}
H = ${array(terms.H, count)}


def _arguments(x, u):
    x = np.asarray(x, dtype=float).reshape(X0.shape)
    du = np.asarray(u, dtype=float).reshape(U0.shape) - U0
    return x, du, np.concatenate((x, du, [1.0]))[FACTORS].prod(axis=1)


def derivative(x, u):
    """x' at state x and input u."""
    x, du, terms = _arguments(x, u)
    return A @ x + B @ du + F @ terms


def output(x, u):
    """y at state x and input u."""
    x, du, terms = _arguments(x, u)
    return Y0 + C @ x + D @ du + H @ terms


def rhs(t, x, u):
    """x' for solve_ivp. u is a constant, or a function of t."""
    return derivative(x, u(t) if callable(u) else u)
`;
}

function positions(names: readonly string[], fallback: string): string {
  const fields = distinctIdentifiers(names, fallback, KEYWORDS).map((name, k) => `${name}=${k}`);
  return `SimpleNamespace(${fields.join(', ')})`;
}

function array(rows: Rows, cols: number): string {
  if (rows.length === 0 || cols === 0) return `np.zeros((${rows.length}, ${cols}))`;
  return `np.array(${nestedLiteral(rows, '[]', floatLiteral)})`;
}
