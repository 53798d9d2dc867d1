"""BSS Eval, with the arguments and results of mir_eval.separation and museval.

Inside, sources are (sources, samples, channels), and figures are (4, sources, frames), holding SDR,
ISR, SIR and SAR.
"""
import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import Floats, as_count, as_jobs, as_number, as_real_array, require_finite, warn
from ._core import Measure

Indices = NDArray[np.int64]
Bounds = list[tuple[int, int]]

# The peers' limit, which `validate` checks. The scorer has a lower one, on channels in all.
MAX_SOURCES = 100

_MIR_EVAL_NAMES = ("reference_sources", "estimated_sources")


def bss_eval_sources(
    reference_sources: ArrayLike,
    estimated_sources: ArrayLike,
    compute_permutation: bool = True,
    *,
    jobs: int | None = None,
) -> tuple[Floats, Floats, Floats, Indices]:
    """Scores mono estimates, forgiving any filtering, as mir_eval's function of this name does.

    Unlike mir_eval's, it gives NaN and a warning for a silent source instead of raising, refuses
    samples that are not finite, and holds figures within ±156.5 dB.

    Parameters
    ----------
    reference_sources, estimated_sources : (sources, samples), or (samples,) for one source.
    compute_permutation : assign the estimates so that the mean SIR is best, instead of in order.
    jobs : the most cores to use.

    Returns
    -------
    sdr, sir, sar : (sources,), in dB, in the order of the references.
    perm : (sources,); estimate perm[j] was scored as source j.
    """
    pair = as_pair(reference_sources, estimated_sources, Measure.sources)
    figures, perm = score(*pair, Measure.sources, compute_permutation, jobs)
    sdr, _, sir, sar = figures[..., 0]
    return sdr, sir, sar, perm


def bss_eval_images(
    reference_sources: ArrayLike,
    estimated_sources: ArrayLike,
    compute_permutation: bool = True,
    *,
    jobs: int | None = None,
) -> tuple[Floats, Floats, Floats, Floats, Indices]:
    """Scores estimates of any number of channels, as mir_eval's function of this name does.

    The sources are (sources, samples, channels), and the results sdr, isr, sir, sar and perm. All
    else is as for `bss_eval_sources`, but filtering and gain count against SDR and ISR.
    """
    pair = as_pair(reference_sources, estimated_sources, Measure.images)
    figures, perm = score(*pair, Measure.images, compute_permutation, jobs)
    sdr, isr, sir, sar = figures[..., 0]
    return sdr, isr, sir, sar, perm


def bss_eval_sources_framewise(
    reference_sources: ArrayLike,
    estimated_sources: ArrayLike,
    window: int = 30 * 44100,
    hop: int = 15 * 44100,
    compute_permutation: bool = False,
    *,
    jobs: int | None = None,
) -> tuple[Floats, Floats, Floats, Floats]:
    """`bss_eval_sources` on each frame of `window` samples, `hop` apart, as in mir_eval.

    Returns sdr, sir, sar and perm, each (sources, frames), with NaN for a frame in which any source
    is silent. If fewer than two frames fit, the whole signal is one.
    """
    pair = as_pair(reference_sources, estimated_sources, Measure.sources)
    bounds = _mir_eval_frames(pair[0].shape[1], window, hop)
    figures, perm = score_each_frame(*pair, bounds, Measure.sources, compute_permutation, jobs)
    sdr, _, sir, sar = figures
    return sdr, sir, sar, perm


def bss_eval_images_framewise(
    reference_sources: ArrayLike,
    estimated_sources: ArrayLike,
    window: int = 30 * 44100,
    hop: int = 15 * 44100,
    compute_permutation: bool = False,
    *,
    jobs: int | None = None,
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """`bss_eval_images` on frames, which are as for `bss_eval_sources_framewise`."""
    pair = as_pair(reference_sources, estimated_sources, Measure.images)
    bounds = _mir_eval_frames(pair[0].shape[1], window, hop)
    figures, perm = score_each_frame(*pair, bounds, Measure.images, compute_permutation, jobs)
    sdr, isr, sir, sar = figures
    return sdr, isr, sir, sar, perm


def evaluate(
    references: ArrayLike,
    estimates: ArrayLike,
    win: float = 44100,
    hop: float = 44100,
    mode: Literal["v3", "v4"] = "v4",
    padding: bool = True,
    *,
    jobs: int | None = None,
) -> tuple[Floats, Floats, Floats, Floats]:
    """Scores estimates frame by frame with the image criteria, as `museval.evaluate` does.

    It differs from museval's as `bss_eval_sources` does from mir_eval's.

    Parameters
    ----------
    references, estimates : (sources, samples, channels), in the same order.
    win, hop : a frame's length, and the step between frames, in samples. With an infinite `win` the
        whole signal is one frame, whatever `hop` is.
    mode : "v4" fits the distortion filters to the whole track, and "v3" to each frame.
    padding : cut the estimates, or end them with zeros, to the references' length.
    jobs : the most cores to use.

    Returns
    -------
    sdr, isr, sir, sar : (sources, frames), in dB; NaN for a frame in which any source is silent.
    """
    if mode not in ("v3", "v4"):
        raise ValueError(f"mode is {mode!r}, but must be 'v3' or 'v4'")
    pair = as_pair(references, estimates, Measure.images, ("references", "estimates"), padding)
    bounds = museval_frames(pair[0].shape[1], win, hop)
    if mode == "v3" or pair[0].size == 0:
        figures, _ = score_each_frame(*pair, bounds, Measure.images, False, jobs)
    else:
        figures = score(*pair, Measure.v4, False, jobs, bounds)[0]
    sdr, isr, sir, sar = figures
    return sdr, isr, sir, sar


def pad_or_truncate(
    audio_reference: NDArray[Any], audio_estimates: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Both (sources, samples, channels), with the estimates cut or ended with zeros to match."""
    length = audio_reference.shape[1]
    if (lacking := length - audio_estimates.shape[1]) > 0:
        audio_estimates = np.pad(audio_estimates, [(0, 0), (0, lacking), (0, 0)])
    return audio_reference, audio_estimates[:, :length]


def validate(reference_sources: NDArray[Any], estimated_sources: NDArray[Any]) -> None:
    """Raises ValueError for sources that mir_eval and museval refuse, and warns of empty ones.

    That includes a silent source, to which qpcp's own functions give NaN and a warning.
    """
    shape = reference_sources.shape
    if estimated_sources.shape != shape:
        raise ValueError(
            f"estimated_sources has shape {estimated_sources.shape}, but must match the {shape} "
            "of reference_sources"
        )
    if len(shape) > 3 or shape[0] > MAX_SOURCES:
        raise ValueError(
            f"the sources have shape {shape}, but must be (sources, samples) or "
            f"(sources, samples, channels), with at most {MAX_SOURCES} sources"
        )
    for name, sources in zip(_MIR_EVAL_NAMES, (reference_sources, estimated_sources)):
        if sources.size == 0:
            warn(f"{name} is empty, and so are the results")
        elif silent := _silent(np.atleast_3d(sources).sum(axis=2)):
            raise ValueError(f"{name}[{silent[0]}] is silent")


def _as_sources(name: str, value: ArrayLike, measure: Measure) -> Floats:
    array = as_real_array(name, value)
    mono = measure == Measure.sources
    layout = "(sources, samples)" if mono else "(sources, samples, channels)"
    problem = f"{name} has shape {array.shape}, but must be {layout}"
    if array.ndim == 0 or array.ndim > 3:
        raise ValueError(problem)
    sources = np.atleast_3d(array)
    if mono and sources.shape[2] > 1:
        raise ValueError(f"{problem}; bss_eval_images takes channels")
    if sources.shape[0] * sources.shape[2] > _core.MAX_REFERENCE_CHANNELS and sources.size:
        hint = "; it looks transposed" if sources.shape[1] < max(sources.shape) else ""
        raise ValueError(
            f"{problem}, with at most {_core.MAX_REFERENCE_CHANNELS} channels in all{hint}"
        )
    require_finite(name, array)
    return sources


def as_pair(
    references: ArrayLike,
    estimates: ArrayLike,
    measure: Measure,
    names: tuple[str, str] = _MIR_EVAL_NAMES,
    padding: bool = False,
) -> tuple[Floats, Floats]:
    """Both as (sources, samples, channels). Warns of what will have no score."""
    truth = _as_sources(names[0], references, measure)
    estimated = _as_sources(names[1], estimates, measure)
    lacking = truth.shape[1] - estimated.shape[1]
    if truth.shape[::2] != estimated.shape[::2] or (lacking and not padding):
        raise ValueError(
            f"{names[1]} has shape {np.shape(estimates)}, but must match the "
            f"{np.shape(references)} of {names[0]}"
        )
    truth, estimated = pad_or_truncate(truth, estimated)
    for name, sources in zip(names, (truth, estimated)):
        if sources.size == 0:
            warn(f"{name} is empty, and so are the results")
            continue
        for index in _silent(sources):
            warn(f"{name}[{index}] is silent, so the scores that depend on it are NaN")
    return truth, estimated


def _silent(sources: Floats) -> list[int]:
    # A glance at a few samples settles nearly every source.
    return [i for i, source in enumerate(sources) if not (source[::997].any() or source.any())]


def _mir_eval_frames(length: int, window: int, hop: int) -> Bounds:
    window, hop = as_count("window", window), as_count("hop", hop)
    bounds = [(start, start + window) for start in range(0, length - window + 1, hop)]
    return bounds if len(bounds) > 1 else [(0, length)]


def museval_frames(length: int, win: float, hop: float) -> Bounds:
    """Both sizes may be fractional, and `win` infinite."""
    for name, size in (("win", win), ("hop", hop)):
        if not as_number(name, size) >= 1:
            raise ValueError(f"{name} is {size}, but must be at least 1 sample")
        if win >= length:  # Then there is no step, and any hop will do.
            return [(0, length)]
    step = min(hop, length)
    starts = (frame * step for frame in range(math.floor((length - win + step) / step)))
    return [(math.floor(start), math.floor(min(start + win, length))) for start in starts]


def score(
    truth: Floats,
    estimated: Floats,
    measure: Measure,
    permute: bool,
    jobs: int | None,
    bounds: Bounds | None = None,
) -> tuple[Floats, Indices]:
    """The whole signals as one frame, or for v4 the frames of `bounds`."""
    if truth.size == 0:
        return np.empty((4, 0, 1)), np.empty(0, np.int64)
    figures, perm = _core.score_frames(
        truth, estimated, measure, bool(permute), bounds or [], as_jobs(jobs)
    )
    return _mark_lone_source(figures), np.array(perm)


def score_each_frame(
    truth: Floats,
    estimated: Floats,
    bounds: Bounds,
    measure: Measure,
    permute: bool,
    jobs: int | None,
) -> tuple[Floats, Floats]:
    if truth.size == 0:
        return np.empty((4, 0)), np.empty(0)
    figures = np.full((4, len(truth), len(bounds)), np.nan)
    perms = figures[0].copy()
    for frame, (start, stop) in enumerate(bounds):
        pair = truth[:, start:stop], estimated[:, start:stop]
        if not any(map(_silent, pair)):
            scores, perms[:, frame] = score(*pair, measure, permute, jobs)
            figures[..., frame] = scores[..., 0]
    # As in mir_eval, only a single frame's permutation is of integers.
    whole = len(bounds) == 1 and not np.isnan(perms).any()
    return figures, perms.astype(np.int64) if whole else perms


def _mark_lone_source(figures: Floats) -> Floats:
    """Nothing can interfere with a lone source, so the peers give it an infinite SIR."""
    if figures.shape[1] == 1:
        sdr, _, sir, _ = figures
        sir[~np.isnan(sdr)] = np.inf
    return figures
