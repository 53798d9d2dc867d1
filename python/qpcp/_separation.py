"""Singing-voice separation of audio in memory."""
from collections.abc import Callable
from typing import NamedTuple

from numpy.typing import ArrayLike

from . import _core
from ._arguments import (
    Floats,
    as_audio,
    as_choice,
    as_count,
    as_jobs,
    as_number,
    require_callable,
    warn,
)
from ._solver import Profile


class Parts(NamedTuple):
    """A song's two parts. They have its shape and scale, and sum to it."""

    vocals: Floats
    accompaniment: Floats


def separate(
    audio: ArrayLike,
    rate: int,
    *,
    method: str | None = None,
    k: float | None = None,
    refine: str | None = None,
    profile: Profile | None = None,
    progress: Callable[[float], object] | None = None,
    jobs: int | None = None,
) -> Parts:
    """Splits a song into vocals and accompaniment, as `qpcp separate` does.

    Options left at None have that command's defaults, which `qpcp separate --help` shows.

    Parameters
    ----------
    audio : (samples,) or (samples, channels), as soundfile reads it. Transpose what librosa or
        torchaudio read. Integers are taken as they are, not scaled to ±1.
    rate : samples a second.
    method : one that `qpcp methods` lists, but no oracle. The next three are for PCP.
    k : sets λ = k/√max(m, n). Larger gives a sparser voice.
    refine : a recipe, such as "none", or stages joined by "+".
    profile : the solver's accuracy.
    progress : called on this thread with the share that is done, up to 1.
    jobs : the most cores to use.

    Returns
    -------
    A named tuple of `vocals` and `accompaniment`, in float64.
    """
    song = as_audio("audio", audio)
    rate = as_count("rate", rate, _core.MIN_RATE, _core.MAX_RATE)
    require_callable("progress", progress)

    options = _core.SongRequest()
    if k is not None:
        options.k = as_number("k", k)
    if profile is not None:
        options.profile = as_choice("profile", profile, _core.Profile)
    if refine is not None:
        try:
            options.refine(str(refine))
        except ValueError as error:
            raise ValueError(f"refine: {error}") from None

    name = _core.DEFAULT_METHOD if method is None else str(method)
    vocals, accompaniment, breaches, warnings = _core.separate(
        song.reshape(1, len(song), -1), rate, name, options, progress, as_jobs(jobs)
    )
    for message in (*breaches, *(f"audio: {warning}" for warning in warnings)):
        warn(message)
    return Parts(vocals.reshape(song.shape), accompaniment.reshape(song.shape))
