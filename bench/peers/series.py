"""Moments of E x' = A x + B u + G (c2 x² + c3 x³), y = C x under v' = S v, u = U v, by SciPy's sparse solvers."""

from collections import Counter
from itertools import combinations_with_replacement

import numpy as np
from scipy.sparse.linalg import bicgstab, splu


def moments(model):
    """Returns {degree: Y}. A monomial is the sorted tuple of its variables, which are the eigenvectors of S."""
    eigenvalues, basis = np.linalg.eig(model.S)
    tones = eigenvalues.imag
    partner = [int(np.argmin(abs(tones + tone))) for tone in tones]
    degrees = range(1, model.degree + 1)
    monomials = {d: list(combinations_with_replacement(range(len(tones)), d)) for d in degrees}

    def frequency(monomial):
        return round(sum(tones[i] for i in monomial), 10)

    def conjugate(monomial):
        return tuple(sorted(partner[i] for i in monomial))

    # Of two conjugate monomials only one is computed.
    chosen = {d: [m for m in monomials[d] if (frequency(m), m) >= (-frequency(m), conjugate(m))] for d in degrees}
    uses = Counter(frequency(m) for d in degrees for m in chosen[d])
    solve = shifted_solver(model, uses) if model.splu_options else iterative_solver(model)
    drive = model.U @ basis
    x, square, y = {}, {}, {}
    for d in degrees:
        for m in sorted(chosen[d], key=frequency):
            if d == 1:
                rhs = model.B @ drive[:, m[0]]
            else:
                xx = square_term(x, m)
                rhs = model.c2 * xx
                if d > 2:
                    rhs += model.c3 * product_term(square, x, m)
                if model.G is not None:
                    rhs = model.G @ rhs
            state = solve(frequency(m), rhs)
            y[m] = model.C @ state
            y[conjugate(m)] = y[m].conj()
            if d < model.degree:
                x[m], x[conjugate(m)] = state, state.conj()
                if d > 1:
                    square[m], square[conjugate(m)] = xx, xx.conj()
    return in_generator_coordinates(y, monomials, np.linalg.inv(basis))


def shifted_solver(model, uses):
    """One factorisation for each frequency, real at zero, and dropped after its last use."""
    factors = {}

    def solve(frequency, rhs):
        if frequency not in factors:
            matrix = 1j * frequency * model.E - model.A if frequency else -model.A
            factors[frequency] = splu(matrix, **model.splu_options)
        uses[frequency] -= 1
        factor = factors[frequency] if uses[frequency] else factors.pop(frequency)
        if frequency:
            return factor.solve(rhs)
        return factor.solve(rhs.real) + 1j * factor.solve(rhs.imag)

    return solve


def iterative_solver(model):
    """BiCGSTAB without a preconditioner, in real arithmetic at zero."""

    def iterate(matrix, rhs):
        size = np.linalg.norm(rhs)
        state, failed = bicgstab(matrix, rhs / size, rtol=1e-12)
        if failed:
            raise RuntimeError("BiCGSTAB did not converge.")
        return state * size

    def solve(frequency, rhs):
        if frequency:
            return iterate(1j * frequency * model.E - model.A, rhs)
        return iterate(-model.A, rhs.real).astype(complex)

    return solve


def splits(monomial):
    """Each way to write a monomial as an ordered product of two."""
    ways = set()
    for mask in range(1, 2 ** len(monomial) - 1):
        ways.add(tuple(tuple(v for k, v in enumerate(monomial) if mask >> k & 1 == side) for side in (0, 1)))
    return sorted(ways)


def total(terms):
    result = next(terms)
    for term in terms:
        result += term
    return result


def square_term(x, monomial):
    return total(x[a] * x[a] if a == b else 2 * x[a] * x[b] for a, b in splits(monomial) if a <= b)


def product_term(left, right, monomial):
    return total(left[a] * right[b] for a, b in splits(monomial) if a in left)


def in_generator_coordinates(y, monomials, inverse):
    """Substitutes w = inverse · v in the polynomials y(w)."""
    result, expansion = {}, {(): np.ones(1)}
    for d, terms in monomials.items():
        column = {m: k for k, m in enumerate(terms)}
        lower = monomials.get(d - 1, [()])
        raised = [np.array([column[tuple(sorted(m + (i,)))] for m in lower]) for i in range(len(inverse))]
        for m in terms:
            expansion[m] = np.zeros(len(terms), complex)
            for i, columns in enumerate(raised):
                expansion[m][columns] += inverse[m[-1], i] * expansion[m[:-1]]
        result[d] = (np.array([y[m] for m in terms]).T @ np.array([expansion[m] for m in terms])).real
    return result
