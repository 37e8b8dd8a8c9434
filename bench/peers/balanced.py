"""Compares a reduced linear model with balanced truncation. Usage: balanced.py MODEL.mat < REDUCTION

Reads one entry of what `mmr reduce --json` prints. With each input, and then each output, scaled to peak 1 in the band,
it prints the peak error there of that model and of balanced truncation with two states fewer.
"""

import json
import sys

import numpy as np
from scipy import io, linalg, sparse

POINTS = 1000
FEWER_STATES = 2


def load(path):
    """A, B and C, with the mass matrix divided out and the states scaled."""
    data = io.loadmat(path)
    dense = {key: sparse.csr_matrix(data[key]).toarray().astype(float) for key in "ABCE" if key in data}
    a, b = (linalg.solve(dense["E"], dense[key]) if "E" in dense else dense[key] for key in "AB")
    a, (scales, _) = linalg.matrix_balance(a, permute=False, separate=True)
    return a, b / scales[:, None], dense["C"] * scales


def modal(a, b, c):
    poles, vectors = linalg.eig(a)
    return poles, linalg.solve(vectors, b), c @ vectors


def response(model, frequencies):
    poles, b, c = model
    return np.array([(c / (1j * frequency - poles)) @ b for frequency in frequencies])


def gramian_factor(a, b):
    values, vectors = linalg.eigh(linalg.solve_continuous_lyapunov(a, -b @ b.T))
    return vectors[:, values > 0] * np.sqrt(values[values > 0])


def truncation(a, b, c, order):
    reached, seen = gramian_factor(a, b), gramian_factor(a.T, c.T)
    left, values, right = linalg.svd(seen.T @ reached, full_matrices=False)
    test, trial = (basis[:, :order] / np.sqrt(values[:order]) for basis in (seen @ left, reached @ right.T))
    return test.T @ a @ trial, test.T @ b, c @ trial


def main():
    reduction = json.load(sys.stdin)
    a, b, c = load(sys.argv[1])
    original, reduced = modal(a, b, c), modal(*(np.array(reduction[key]) for key in "ABC"))
    low, high = reduction["quality"]["band"]
    resonances = np.concatenate([original[0], reduced[0]]).imag
    frequencies = np.concatenate([np.geomspace(low, high, POINTS), resonances[(resonances > low) & (resonances < high)]])
    gains = response(original, frequencies)
    peaks = np.abs(gains).max(axis=0)
    inputs = 1 / peaks.max(axis=0)
    outputs = 1 / (peaks * inputs).max(axis=1, keepdims=True)

    truncated = truncation(a, b * inputs, c * outputs, reduction["order"] - FEWER_STATES)
    mmr = np.abs((response(reduced, frequencies) + reduction["D"] - gains) * inputs * outputs).max()
    balanced = np.abs(response(modal(*truncated), frequencies) - gains * inputs * outputs).max()
    json.dump({"mmr": mmr, "balanced": balanced}, sys.stdout)


if __name__ == "__main__":
    main()
