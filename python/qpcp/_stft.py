"""The short-time Fourier transform that qpcp's own methods use."""
import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import (
    Floats,
    as_array,
    as_audio,
    as_choice,
    as_count,
    as_jobs,
    as_number,
    require_finite,
)

Edges = Literal["padded", "whole_frames"]
Framing = tuple[int, float, _core.Edges]


def stft(audio: ArrayLike, window: int = 1024, hop: float | None = None, *,
         edges: Edges = "padded", jobs: int | None = None) -> NDArray[np.complex128]:
    """The spectrogram: (bins, frames), or (bins, frames, channels) for audio that has that axis.

    Parameters
    ----------
    audio : (samples,) or (samples, channels).
    window : the length of the periodic Hann window and of the FFT, which gives window // 2 + 1
        bins. It may be odd.
    hop : frame i starts at floor(i·hop). At most half the window, and by default a quarter.
    edges : "padded" can be inverted exactly. "whole_frames" is the authors' code, whose inverse
        fades at both ends.
    jobs : the most cores to use.
    """
    samples = as_audio("audio", audio)
    framing = _as_framing(window, hop, edges)
    if _core.count_frames(framing, len(samples)) == 0:
        raise ValueError(f"audio has {len(samples)} samples, which is less than a window")
    channels = [_core.stft(channel[np.newaxis, :, np.newaxis], framing, as_jobs(jobs))
                for channel in samples.reshape(len(samples), -1).T]
    return channels[0] if samples.ndim == 1 else np.stack(channels, axis=2)


def istft(spectrogram: ArrayLike, window: int = 1024, hop: float | None = None, *,
          length: int | None = None, edges: Edges = "padded", jobs: int | None = None) -> Floats:
    """The inverse of `stft` with the same arguments: (samples,) or (samples, channels).

    `length` is that of the audio. Without it, the result may be up to a hop longer or shorter.
    """
    spectra = as_array("spectrogram", spectrogram).astype(np.complex128, copy=False)
    framing = size, step, _ = _as_framing(window, hop, edges)
    if spectra.ndim not in (2, 3) or len(spectra) != size // 2 + 1 or spectra.size == 0:
        raise ValueError(f"spectrogram has shape {spectra.shape}, but a window of {size} needs "
                         f"({size // 2 + 1}, frames), or that with channels")
    require_finite("spectrogram", spectra)
    frames = spectra.shape[1]
    if length is None:
        span = (frames - 1) * step
        length = math.floor(span) if framing[2] == _core.Edges.padded else math.ceil(span) + size
    length = as_count("length", length)
    if (needed := _core.count_frames(framing, length)) != frames:
        raise ValueError(f"spectrogram has {frames} frames, but a length of {length} has {needed} "
                         f"at a hop of {step:g} and these edges")
    channels = [_core.istft(channel, framing, length, as_jobs(jobs))
                for channel in np.moveaxis(np.atleast_3d(spectra), 2, 0)]
    return channels[0][:, 0] if spectra.ndim == 2 else np.hstack(channels)


def _as_framing(window: int, hop: float | None, edges: Edges) -> Framing:
    size = as_count("window", window, 4, 2**30)
    step = size / 4 if hop is None else as_number("hop", hop)
    if not 1 <= step <= size / 2:
        raise ValueError(f"hop is {hop}, but must be from 1 to {size / 2:g}, half the window")
    return size, step, as_choice("edges", edges, _core.Edges)
