"""The functions of `museval.metrics`. Their figures are all (sources, frames)."""
import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Floats
from .._core import Measure
from .._scoring import (
    MAX_SOURCES,
    Bounds,
    Indices,
    as_pair,
    museval_frames,
    score,
    score_each_frame,
    validate,
)

__all__ = [
    "MAX_SOURCES",
    "Framing",
    "bss_eval",
    "bss_eval_images",
    "bss_eval_images_framewise",
    "bss_eval_sources",
    "bss_eval_sources_framewise",
    "validate",
]

Images = tuple[Floats, Floats, Floats, Floats, Indices]
Sources = tuple[Floats, Floats, Floats, Indices]


class Framing(Iterator[slice]):
    """Yields a slice for each of the `nwin` frames that `bss_eval` cuts from `length` samples."""

    def __init__(self, window: float, hop: float, length: int) -> None:
        self.window, self.hop, self.length = window, hop, length
        self.current = 0
        self._bounds = museval_frames(length, window, hop)
        self.nwin = len(self._bounds)

    def __next__(self) -> slice:
        if self.current >= self.nwin:
            raise StopIteration
        self.current += 1
        return slice(*self._bounds[self.current - 1])

    next = __next__


def bss_eval(
    reference_sources: ArrayLike,
    estimated_sources: ArrayLike,
    window: float = 2 * 44100,
    hop: float = 1.5 * 44100,
    compute_permutation: bool = False,
    filters_len: int = 512,
    framewise_filters: bool = False,
    bsseval_sources_version: bool = False,
    *,
    jobs: int | None = None,
) -> Images:
    """Scores estimates frame by frame, as museval's function of this name does.

    Parameters
    ----------
    reference_sources, estimated_sources : (sources, samples, channels).
    window, hop : in samples. With an infinite `window` the whole signal is one frame.
    compute_permutation : assign the estimates so that the mean SIR is best.
    filters_len : only 512 is supported.
    framewise_filters : fit the distortion filters to each frame (v3), not to the track (v4).
    bsseval_sources_version : use the source criteria, which have no ISR.
    jobs : the most cores to use.

    Returns
    -------
    sdr, isr, sir, sar : (sources, frames), in dB.
    perm : (sources, 1), or with `framewise_filters` (sources, frames).
    """
    if filters_len != 512:
        raise ValueError(f"filters_len is {filters_len}, but qpcp has only filters of 512 taps")
    truth, estimated = as_pair(reference_sources, estimated_sources, Measure.images)
    bounds = museval_frames(truth.shape[1], window, hop)
    in_order = np.arange(len(truth))[:, None]
    if framewise_filters or truth.size == 0:
        measure = Measure.sources if bsseval_sources_version else Measure.images
        figures, perms = score_each_frame(
            truth, estimated, bounds, measure, compute_permutation, jobs
        )
        perm = np.where(np.isnan(perms), in_order, perms) if truth.size else perms
    else:
        measure = Measure.v4_sources if bsseval_sources_version else Measure.v4
        if compute_permutation:
            figures, perm = _best_of_frames(truth, estimated, bounds, measure, jobs)
        else:
            figures, perm = score(truth, estimated, measure, False, jobs, bounds)[0], in_order
    sdr, isr, sir, sar = figures
    return sdr, isr, sir, sar, perm.astype(np.int64)


def _best_of_frames(
    truth: Floats, estimated: Floats, bounds: Bounds, measure: Measure, jobs: int | None
) -> tuple[Floats, Indices]:
    """The figures of the assignment with the best mean SIR over the frames that have one."""
    count = len(truth)
    # Rotation r scores estimate (j + r) % count as source j, so these hold every pair.
    rotated = [
        score(truth, np.roll(estimated, -r, 0), measure, False, jobs, bounds)[0]
        for r in range(count)
    ]

    def figures(perm: tuple[int, ...]) -> Floats:
        return np.stack([rotated[(perm[j] - j) % count][:, j] for j in range(count)], axis=1)

    best = max(itertools.permutations(range(count)), key=lambda p: float(np.nansum(figures(p)[2])))
    return figures(best), np.array(best)[:, None]


def bss_eval_images_framewise(
    reference_sources: ArrayLike,
    estimated_sources: ArrayLike,
    window: float = 30 * 44100,
    hop: float = 15 * 44100,
    compute_permutation: bool = False,
) -> Images:
    """`bss_eval` with the filters of each frame."""
    return bss_eval(
        reference_sources, estimated_sources, window, hop, compute_permutation, 512, True
    )


def bss_eval_images(
    reference_sources: ArrayLike, estimated_sources: ArrayLike, compute_permutation: bool = True
) -> Images:
    """The same on one frame, the whole signal."""
    return bss_eval_images_framewise(
        reference_sources, estimated_sources, math.inf, math.inf, compute_permutation
    )


def bss_eval_sources_framewise(
    reference_sources: ArrayLike,
    estimated_sources: ArrayLike,
    window: float = 30 * 44100,
    hop: float = 15 * 44100,
    compute_permutation: bool = False,
) -> Sources:
    """`bss_eval` with the filters of each frame and the source criteria: sdr, sir, sar and perm."""
    sdr, _, sir, sar, perm = bss_eval(
        reference_sources, estimated_sources, window, hop, compute_permutation, 512, True, True
    )
    return sdr, sir, sar, perm


def bss_eval_sources(
    reference_sources: ArrayLike, estimated_sources: ArrayLike, compute_permutation: bool = True
) -> Sources:
    """The same on one frame, the whole signal."""
    return bss_eval_sources_framewise(
        reference_sources, estimated_sources, math.inf, math.inf, compute_permutation
    )
