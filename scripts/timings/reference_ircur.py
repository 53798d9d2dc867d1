"""Our NumPy rendering of IRCUR (Cai, Hamm, Huang, Li and Wang, 2021), and not its authors' code.

It fits a matrix of a given rank to a few rows and columns of X. That is no PCP, and nothing is
proved. The constants are the defaults of the authors' code, caesarcai/IRCUR. Of its two forms this
is the quicker, which keeps the same rows and columns in every round.

`reference_ircur.py RANK X.npy LOW_RANK.npy` runs it.
"""
import sys

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

OVERSAMPLING = 4  # It takes this many times rank·ln(n) of n rows or columns.
DECAY = 0.7  # Of the threshold, each round.
TOLERANCE = 1e-5


def ircur(x: Array, rank: int) -> Array:
    random = np.random.default_rng(0)
    rows, cols = (
        random.choice(side, min(side, round(OVERSAMPLING * rank * np.log(side))), replace=False)
        for side in x.shape)
    given_rows, given_cols = x[rows], x[:, cols]
    size = np.linalg.norm(given_rows) + np.linalg.norm(given_cols)
    threshold = np.abs(given_rows).max()
    fitted_rows, fitted_cols = np.zeros_like(given_rows), np.zeros_like(given_cols)
    for _ in range(200):
        threshold *= DECAY
        r = np.where(np.abs(given_rows - fitted_rows) > threshold, fitted_rows, given_rows)
        c = np.where(np.abs(given_cols - fitted_cols) > threshold, fitted_cols, given_cols)
        u, sigma, vt = np.linalg.svd(c[rows], full_matrices=False)
        left, right = c @ vt[:rank].T / sigma[:rank], u[:, :rank].T @ r
        fitted_rows, fitted_cols = left[rows] @ right, left @ right[:, cols]
        if np.linalg.norm(r - fitted_rows) + np.linalg.norm(c - fitted_cols) < TOLERANCE * size:
            break
    return np.asarray(left @ right)


if __name__ == "__main__":
    np.save(sys.argv[3], ircur(np.load(sys.argv[2]), int(sys.argv[1])))
