"""Each row's coordinates on orthonormal axes, from its entries that are not missing."""
import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats

Gaps = NDArray[np.bool_]

_MOST_ROUNDS = 200
_NUMBERS_AT_ONCE = 2**22


def by_least_squares(rows: Floats, gaps: Gaps, axes: Floats) -> Floats:
    coordinates: Floats = np.where(gaps, 0, rows) @ axes.T
    for row in np.flatnonzero(gaps.any(axis=1)):
        seen = ~gaps[row]
        coordinates[row] = np.linalg.lstsq(axes.T[seen], rows[row, seen], rcond=None)[0]
    return coordinates


def robustly(rows: Floats, gaps: Gaps, axes: Floats, noise: float) -> Floats:
    """By the least sum of absolute errors; with noise, errors within it count by their squares."""
    if len(axes) == 0:
        return np.zeros((len(rows), 0))
    count = max(_NUMBERS_AT_ONCE // axes.size, 1)
    return np.concatenate([_reweighted(rows[first:first + count], gaps[first:first + count], axes,
                                       noise) for first in range(0, len(rows), count)])


def _reweighted(rows: Floats, gaps: Gaps, axes: Floats, noise: float) -> Floats:
    """Iteratively reweighted least squares. A row drops out once it stands still."""
    rows = np.where(gaps, 0, rows)
    moduli = np.where(rows.any(axis=1, keepdims=True), np.abs(rows), 1)
    sizes = np.nanmedian(np.where(moduli > 0, moduli, np.nan), axis=1, keepdims=True)
    coordinates = np.zeros((len(rows), len(axes)))
    ridge = 1e-13 * np.eye(len(axes))  # Too few entries may be left to fix every coordinate.
    moving = np.arange(len(rows))
    for round_ in range(_MOST_ROUNDS):
        errors = rows[moving] - coordinates[moving] @ axes
        # Below this an error counts by its square. A wide start keeps the steps from sticking.
        corner = np.maximum(1.345 * noise, sizes[moving] * max(0.5**round_, 1e-10))
        weights = ~gaps[moving] * corner / np.maximum(np.abs(errors), corner)
        weighted = axes * weights[:, np.newaxis]
        pull = weighted @ errors[..., np.newaxis]
        step = np.linalg.solve(weighted @ axes.T + ridge, pull)[..., 0]
        coordinates[moving] += step
        still = np.abs(step).max(axis=1) < 1e-3 * corner[:, 0]
        moving = moving[~still | ((corner > 1.345 * noise)[:, 0] & (0.5**round_ > 1e-10))]
        if len(moving) == 0:
            break
    return coordinates
