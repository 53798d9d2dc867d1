"""The functions of `mir_eval.separation`."""
import inspect
from collections import OrderedDict
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._scoring import (
    MAX_SOURCES,
    bss_eval_images,
    bss_eval_images_framewise,
    bss_eval_sources,
    bss_eval_sources_framewise,
    validate,
)

__all__ = [
    "MAX_SOURCES",
    "bss_eval_images",
    "bss_eval_images_framewise",
    "bss_eval_sources",
    "bss_eval_sources_framewise",
    "evaluate",
    "validate",
]

_IMAGE_FIGURES = (
    "Source to Distortion",
    "Image to Spatial",
    "Source to Interference",
    "Source to Artifact",
    "Source permutation",
)
_SOURCE_FIGURES = _IMAGE_FIGURES[:1] + _IMAGE_FIGURES[2:]


def evaluate(
    reference_sources: ArrayLike, estimated_sources: ArrayLike, **kwargs: Any
) -> OrderedDict[str, list[Any]]:
    """Every figure under mir_eval's key for it, such as "Images - Source to Distortion".

    Unlike `qpcp.evaluate`, it permutes the estimates for the whole-signal figures. Each keyword
    goes to those of the four `bss_eval_` functions that take it. The source criteria are given only
    for (sources, samples).
    """
    kinds: list[tuple[str, Callable[..., Any], tuple[str, ...]]] = [
        ("Images", bss_eval_images, _IMAGE_FIGURES),
        ("Images Frames", bss_eval_images_framewise, _IMAGE_FIGURES),
    ]
    if np.ndim(reference_sources) < 3 and np.ndim(estimated_sources) < 3:
        kinds += [
            ("Sources Frames", bss_eval_sources_framewise, _SOURCE_FIGURES),
            ("Sources", bss_eval_sources, _SOURCE_FIGURES),
        ]
    scores = OrderedDict()
    for kind, function, names in kinds:
        taken = kwargs.keys() & inspect.signature(function).parameters
        figures = function(reference_sources, estimated_sources, **{k: kwargs[k] for k in taken})
        for name, values in zip(names, figures):
            scores[f"{kind} - {name}"] = values.tolist()
    return scores
