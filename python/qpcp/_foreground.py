"""What moves in a video, from the sparse part of its frames."""
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import as_array, as_jobs, as_number, require_finite
from ._axes import Axes


class Foreground(NamedTuple):
    """True where a pixel is foreground, and the threshold that decided it."""

    mask: NDArray[np.bool_]
    threshold: float


def foreground(
    sparse: ArrayLike, *, axes: str, threshold: float | None = None, jobs: int | None = None
) -> Foreground:
    """The mask that `qpcp decompose` writes for frames.

    Parameters
    ----------
    sparse : the frames less their background, as `pcp` or any other method finds it.
    axes : as for `pcp`, such as "thwc". The mask has the same, without c.
    threshold : in the units of `sparse`. By default it is Otsu's, but clear of the noise.
    jobs : the most cores to use.

    Examples
    --------
    >>> sparse = np.zeros((5, 40, 60))
    >>> sparse[2, 10:20, 30:40] = 100
    >>> mask, threshold = foreground(sparse, axes="thw")
    >>> print(mask[2, 15, 35], mask[1].any())
    True False
    """
    array = as_array("sparse", sparse)
    layout = Axes("sparse", array, axes)
    require_finite("sparse", array)
    moduli = np.hypot.reduce(np.abs(array), axis=layout.of_parts)
    frames = Axes("sparse", moduli, layout.letters.replace("c", ""))
    flags, level = _core.foreground(
        frames.fold(moduli).reshape(frames.extents["h"] * frames.extents["w"], -1),
        frames.extents["w"], None if threshold is None else as_number("threshold", threshold),
        as_jobs(jobs))
    by_frame = np.frombuffer(flags, bool).reshape(frames.extents.get("t", 1), -1)
    return Foreground(frames.unfold(by_frame.T).copy(), level)
