"""Principal component pursuit and its proximity operators."""
from collections.abc import Callable
from enum import Enum
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import (
    as_array,
    as_choice,
    as_count,
    as_jobs,
    as_number,
    as_real_array,
    require_callable,
    require_finite,
    warn,
)
from ._axes import Axes
from ._summary import WARNINGS, Iteration, Summary, read_summary

Matrix = NDArray[Any]
Profile = Literal["optimal", "exact", "fast"]
Noise = float | Literal["auto"] | None
Decomposition = Literal["automatic", "gram", "svd"]
Missing = ArrayLike | None
_CHOICES: dict[str, type[Enum]] = dict(profile=_core.Profile, order=_core.UpdateOrder,
                                       decomposition=_core.Decomposition, precision=_core.Precision)


class PcpResult(NamedTuple):
    """The two parts, each of the input's shape, and how the solve went."""

    low_rank: Matrix
    sparse: Matrix
    summary: Summary


def pcp(
    x: ArrayLike,
    k: float | Literal["auto"] = 1,
    *,
    lam: float | None = None,
    axes: str | None = None,
    colour: Literal["quaternion", "channels", "stacked"] = "quaternion",
    missing: Missing = None,
    weights: ArrayLike | None = None,
    profile: Profile | None = None,
    gap: float | None = None,
    noise: Noise = None,
    refit: bool = False,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    rho: float | None = None,
    mu0: float | None = None,
    mu0_scale: float | None = None,
    order: Literal["sparse_first", "low_rank_first"] | None = None,
    decomposition: Decomposition | None = None,
    precision: Literal["double", "full", "mixed", "single"] | None = None,
    extrapolate: bool | None = None,
    diagnose: bool = True,
    callback: Callable[[Iteration], object] | None = None,
    jobs: int | None = None,
) -> PcpResult:
    """Splits a matrix X into a low-rank part A and a sparse part E.

    Minimises ‖A‖_* + λ‖E‖₁ subject to X = A + E, and proves by a duality gap how near the optimum
    it is. Options left at None are the profile's.

    The profiles "exact" and "fast" are the paper's loop, which is quicker but stops short of the
    optimum, with a `ConvergenceWarning` if its gap is large. Without a profile, any of `rho`,
    `mu0`, `mu0_scale`, `order`, `extrapolate` and precision="single" chooses that loop too.

    Parameters
    ----------
    x : a real or complex (m, n) array, a real (m, n, 4) array of quaternions a + bi + cj + dk, or
        a real (m, n, 3) array of colours. With `axes`, also a stack of such frames.
    k : sets λ = k/√(p·max(m, n)), with p the share of entries not missing. Larger is sparser.
        "auto" takes the k that best predicts a hidden tenth of the entries; see `summary.k`.
    lam : λ itself. A `k` beside it is not used, and gives a warning.
    axes : a letter for each axis of x: h and w for the sides, c for colours or a quaternion's
        parts, and t for frames, as in "thwc". Each frame becomes one column.
    colour : solve colours as the quaternions Ri + Gj + Bk, as a real matrix for each of the
        "channels", or "stacked" one above another in a single real matrix.
    missing : the value that marks missing entries, such as `numpy.nan`, or booleans that are true
        at them. A masked array's masked entries are missing too, and so is an entry with any part
        missing; but a finite value must fill all three colours. A fills the gaps; E is zero there.
    weights : factors of λ, one for each entry, in x's shape without c or broadcast to that.
    profile : "optimal" by default. "exact" has the paper's tolerance, and "fast" a looser one.
    gap : the relative duality gap to reach; 1e-5 by default.
    noise : the standard deviation of dense noise in each real number, or "auto" to estimate it.
        Stable PCP then leaves the noise out of both parts, so that it is X − A − E.
    refit : with `noise`, fit A again at its rank without the outliers, which undoes its shrinking.
        The summary stays that of the solve before.
    tolerance : stop only when ‖X − A − E‖_F < tolerance·‖X‖_F.
    max_iterations : stop after this many rounds, with a `ConvergenceWarning`.
    rho : the penalty's growth each round. Slower growth ends nearer the optimum.
    mu0, mu0_scale : the first penalty is `mu0`, or else mu0_scale/‖X‖₂.
    order : which part each round updates first.
    decomposition : how singular values are found; "svd" is LAPACK's, the slow reference.
    precision : the arithmetic inside, where "full" is "double". "single" raises the tolerance to
        1e-6. Unless "exact" or "fast" is named, the default is "double", or "mixed" for over
        100,000 entries. The parts always come back in double precision.
    extrapolate : remove most of the bias of a loose tolerance; A is then only nearly of low rank.
    diagnose : whether to warn of a large gap and of doubtful data. The summary has both anyway.
    callback : called with each round's `Iteration`. Return True to stop with that round's parts.
    jobs : the most cores to use.

    Returns
    -------
    A named tuple of `low_rank`, `sparse` and `summary`.

    Examples
    --------
    >>> x = np.ones((40, 60))
    >>> x[3, 5] += 7
    >>> low_rank, sparse, summary = pcp(x)
    >>> print(summary.rank, sparse[3, 5].round(3))
    1 7.0
    """
    array, layout, gaps = as_array_with_gaps("x", x, missing, axes)
    request = _core.SolveRequest()
    numbers = dict(k=k, lam=lam, tolerance=tolerance, rho=rho, mu0=mu0, mu0_scale=mu0_scale,
                   gap=gap, noise=noise)
    for name, number in numbers.items():
        if name in ("k", "noise") and isinstance(number, str) and number == "auto":
            setattr(request, f"auto_{name}", True)
        elif number is not None:
            setattr(request, name, as_number(name, number))
    if request.k == 1:  # The default, which does not count as given.
        request.k = None
    choices = dict(profile=profile, order=order, decomposition=decomposition, precision=precision)
    for name, choice in choices.items():
        if choice is not None:
            setattr(request, name, as_choice(name, choice, _CHOICES[name]))
    if max_iterations is not None:
        request.max_iterations = as_count("max_iterations", max_iterations)
    if extrapolate is not None:
        request.extrapolate = bool(extrapolate)
    request.refit = bool(refit)
    require_callable("callback", callback)

    low_rank, sparse, report, warnings = _core.pcp(
        layout.fold(array),
        request,
        as_choice("colour", colour, _core.Colour),
        None if weights is None else layout.fold(_as_weights(weights, gaps.shape)),
        layout.fold(~gaps).view(np.uint8) if gaps.any() else None,
        None if callback is None else _taking_fields(callback),
        layout.entry_name,
        as_jobs(jobs),
    )
    for kind, message in warnings:
        if diagnose or kind in ("options", "limit"):
            warn(message, WARNINGS[kind])
    return PcpResult(layout.unfold(low_rank), layout.unfold(sparse), read_summary(report))


def shrink_entries(z: ArrayLike, tau: float, *, jobs: int | None = None) -> Matrix:
    """The minimiser of τ‖E‖₁ + ½‖E − Z‖²_F: each entry z becomes z·max(1 − τ/|z|, 0).

    `z` is (m, n), or (m, n, 4) for quaternions, and |z| the modulus of a whole entry.
    """
    matrix = _as_matrix("z", z)
    require_finite("z", matrix)
    return _core.shrink_entries(matrix, as_number("tau", tau), as_jobs(jobs))


def shrink_singular_values(
    z: ArrayLike, tau: float, *, decomposition: Decomposition = "automatic", jobs: int | None = None
) -> Matrix:
    """The minimiser of τ‖A‖_* + ½‖A − Z‖²_F: U·max(Σ − τ, 0)·V*, where Z = UΣV*.

    `z` is as for `shrink_entries`. "automatic" aims at an error below 1e-11·‖Z‖_F.
    """
    matrix = _as_matrix("z", z)
    require_finite("z", matrix)
    method = as_choice("decomposition", decomposition, _core.Decomposition)
    return _core.shrink_singular_values(matrix, as_number("tau", tau), method, as_jobs(jobs))


def as_array_with_gaps(
    name: str, value: ArrayLike, missing: Missing, axes: str | None = None
) -> tuple[Matrix, Axes, NDArray[np.bool_]]:
    """The array, its axes, and a flag for each entry that is missing. The rest is finite."""
    masked = value.mask if isinstance(value, np.ma.MaskedArray) else False
    data = value.data if isinstance(value, np.ma.MaskedArray) else value
    array = as_array(name, data)
    layout = Axes(name, array, axes)
    marks = np.broadcast_to(masked, array.shape)
    if missing is not None:
        marks = marks | _marked(array, layout, np.asarray(data).dtype, missing)
    gaps = np.asarray(marks.any(axis=layout.of_parts, keepdims=True))
    if gaps.all():
        raise ValueError(f"every entry of {name} is missing")
    advice = "; if that marks a gap, pass it as `missing`"
    require_finite(name, np.where(gaps, 0, array) if gaps.any() else array, advice)
    return array, layout, gaps.reshape(layout.entries)


def _marked(
    array: Matrix, layout: Axes, stored: np.dtype[Any], missing: ArrayLike
) -> NDArray[np.bool_]:
    """Where `missing` marks an array that was converted from the dtype `stored`."""
    marker = np.asarray(float("nan") if isinstance(missing, str) and missing == "nan" else missing)
    marks: NDArray[np.bool_]
    if marker.dtype == bool and marker.shape in (array.shape, layout.entries):
        marks = marker if marker.ndim == array.ndim else np.expand_dims(marker, layout.of_parts)
    elif marker.ndim > 0 or marker.dtype.kind not in "iufc":
        raise ValueError(f"missing must be a number, or booleans of shape {layout.entries}")
    elif np.isnan(marker):
        marks = np.isnan(array)
    else:
        # 1e20 in a float32 array is not the 1e20 that the user typed.
        rounded = stored.kind in "fc" and np.can_cast(marker.dtype, stored, "same_kind")
        marks = array == (marker.astype(stored) if rounded else marker)
        if layout.parts == 3 and np.isfinite(marker):  # So that 0 is black, and not pure red.
            marks = np.asarray(marks.all(axis=layout.of_parts, keepdims=True))
    return marks


def _as_matrix(name: str, value: ArrayLike) -> Matrix:
    array = as_array(name, value)
    if array.ndim != 2 and (array.shape[2:] != (4,) or np.iscomplexobj(array)):
        raise ValueError(
            f"{name} has shape {array.shape}, but must be (m, n), or real (m, n, 4) for quaternions"
        )
    if array.size == 0:
        raise ValueError(f"{name} has shape {array.shape}, which is empty")
    return array


def _as_weights(value: ArrayLike, shape: tuple[int, ...]) -> Matrix:
    weights = as_real_array("weights", value)
    require_finite("weights", weights)
    try:
        return np.broadcast_to(weights, shape)
    except ValueError:
        raise ValueError(f"weights has shape {weights.shape}, but x is {shape}") from None


def _taking_fields(callback: Callable[[Iteration], object]) -> Callable[[dict[str, Any]], bool]:
    def call(fields: dict[str, Any]) -> bool:
        # Only True stops, so that a callback may end in a call such as `file.write(...)`.
        answer = callback(Iteration(**fields))
        return answer is True or answer is np.True_

    return call
