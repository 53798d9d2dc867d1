"""Turns users' arguments into what _core takes, or raises a ValueError that names them."""
import json
import numbers
import os
import sys
import warnings
from collections.abc import Mapping
from enum import Enum
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Floats = NDArray[np.float64]
PathLike = str | os.PathLike[str]
Choice = TypeVar("Choice", bound=Enum)


class NotNumbers(ValueError, TypeError):
    """Also a TypeError, which is what scikit-learn expects of an array of other objects."""


def as_array(name: str, value: ArrayLike) -> NDArray[Any]:
    """`value` as float64 or complex128, copied only if it must be."""
    if hasattr(value, "toarray"):
        raise ValueError(f"{name} is sparse, but must be dense; pass {name}.toarray()")
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(value)
        if array.dtype == object:  # Let NumPy find the entries' own type; failing that, try float.
            if pandas := sys.modules.get("pandas"):  # Its NA stands for NaN.
                array = np.where(pandas.isna(array), np.nan, array)
            array = np.array(array.tolist())
            array = array.astype(float) if array.dtype == object else array
    except (ValueError, TypeError, OverflowError, RuntimeError) as error:
        raise NotNumbers(f"{name} cannot be made an array of numbers: {error}") from error
    if array.dtype.kind not in "biufc":
        raise NotNumbers(f"{name} has dtype {array.dtype}, but must hold only numbers")
    dtype = np.dtype(np.complex128 if array.dtype.kind == "c" else np.float64)
    # A field of a structured array can have strides that are not whole entries.
    usable = array.flags.aligned and not any(step % array.itemsize for step in array.strides)
    return array.astype(dtype, copy=not usable)


def as_real_array(name: str, value: ArrayLike) -> Floats:
    array = as_array(name, value)
    if np.iscomplexobj(array):
        raise ValueError(f"{name} is complex, but must be real. Complex data not supported here.")
    return array


def require_finite(name: str, array: NDArray[Any], advice: str = "") -> None:
    finite = np.isfinite(array)
    if not finite.all():
        index = np.unravel_index(finite.argmin(), array.shape)
        value = str(array[index]).replace("nan", "NaN")
        raise ValueError(
            f"{name}[{', '.join(map(str, index))}] is {value}, but must be finite{advice}"
        )


def as_audio(name: str, value: ArrayLike) -> Floats:
    """(samples,) or (samples, channels), finite and not empty."""
    audio = as_real_array(name, value)
    if audio.ndim not in (1, 2) or audio.size == 0:
        raise ValueError(
            f"{name} has shape {audio.shape}, but must be (samples,) or (samples, channels), "
            "and not empty"
        )
    channels = audio.size // len(audio)
    if channels > _core.MAX_CHANNELS or channels > len(audio):
        hint = f"; it looks transposed, so pass {name}.T" if channels > len(audio) else ""
        raise ValueError(
            f"{name} has shape {audio.shape}, but must be (samples, channels), with at most "
            f"{_core.MAX_CHANNELS} channels{hint}"
        )
    require_finite(name, audio)
    return audio


def as_number(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real):
        raise ValueError(f"{name} is {value!r}, but must be a real number")
    return float(value)


def as_count(name: str, value: object, low: int = 1, high: int = 2**31 - 1) -> int:
    """`value` as an int within the bounds. 44100.0 will do."""
    number = as_number(name, value)
    if not (number.is_integer() and low <= number <= high):
        raise ValueError(f"{name} is {value}, but must be a whole number from {low} to {high}")
    return int(number)


def as_jobs(jobs: int | None) -> int | None:
    return None if jobs is None else as_count("jobs", jobs)


def as_choice(name: str, value: object, choices: type[Choice]) -> Choice:
    """The member of that name. Configs write '-' for '_', so both will do."""
    member = choices.__members__.get(str(value).replace("-", "_"))
    if member is None:
        names = ", ".join(map(repr, choices.__members__))
        raise ValueError(f"{name} is {value!r}, but must be one of {names}")
    return member


def as_json(name: str, value: object) -> str:
    """It may hold paths and NumPy values."""
    try:
        return json.dumps(value, default=_as_plain, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} cannot be written as JSON: {error}") from None


def _as_plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, range):
        return list(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"it holds {value!r}")


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, (str, os.PathLike)) or value == "" or "\0" in os.fsdecode(value):
        raise ValueError(f"{name} is {value!r}, which is not a path")
    return Path(value)


def require_callable(name: str, value: object) -> None:
    if value is not None and not callable(value):
        raise ValueError(f"{name} is {value!r}, but must be callable")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the user's line that called into this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and Path(__file__).parent in Path(frame.f_code.co_filename).parents:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
