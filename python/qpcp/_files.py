"""Scores of files, as `qpcp eval` takes them."""
import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _core
from ._arguments import PathLike, as_choice, as_jobs, as_json, as_number, as_path, warn


def evaluate_files(
    reference: PathLike | Sequence[PathLike],
    estimate: PathLike | Sequence[PathLike],
    metric: str | None = None,
    *,
    map: Mapping[str, Any] | PathLike | None = None,
    strict: bool = False,
    permute: bool = False,
    align: bool = False,
    trim: bool = False,
    start: float | None = None,
    duration: float | None = None,
    jobs: int | None = None,
) -> dict[str, Any]:
    """Scores files, a song's folder or a folder of songs, as `qpcp eval --json` does.

    Parameters
    ----------
    reference, estimate : a path, or several files.
    metric : "sources", "images", "v4", "si-sdr" or "global-sdr".
    map : says which files make each source; a map's file, or a dict of the same keys.
    strict, permute, align, trim, start, duration, jobs : as the command's options of these names.

    Returns
    -------
    What the command prints, with None for an undefined figure, and under "notes" whatever was
    summed, derived or left out. A song that fails among many gives a warning.

    Raises
    ------
    ValueError : if the files cannot be scored. Where a map would settle it, one is drafted.
    """
    measure = None if metric is None else as_choice("metric", metric, _core.Measure)
    if measure == _core.Measure.v4_sources:
        raise ValueError(f"metric is {metric!r}, which only qpcp.museval.metrics has")
    inline = map is None or isinstance(map, Mapping)
    text, notes, warnings = _core.evaluate_files(
        _as_paths("reference", reference),
        _as_paths("estimate", estimate),
        measure,
        None if inline else as_path("map", map),
        as_json("map", map or {}) if inline else "",
        (bool(permute), bool(trim), bool(align), bool(strict)),
        _as_excerpt(start, duration),
        as_jobs(jobs),
    )
    for message in warnings:
        warn(message)
    return {**json.loads(text), "notes": notes}


def _as_excerpt(start: float | None, duration: float | None) -> tuple[float, float] | None:
    for name, seconds, least in (("start", start, 0), ("duration", duration, 0.01)):
        if seconds is not None and not least <= as_number(name, seconds) <= 1e6:
            raise ValueError(f"{name} is {seconds}, but must be from {least} to 1000000 seconds")
    if start is None and duration is None:
        return None
    return float(start or 0), float(duration or math.inf)


def _as_paths(name: str, value: PathLike | Sequence[PathLike]) -> list[Path]:
    paths = value if isinstance(value, (list, tuple)) and value else [value]
    return [as_path(name, path) for path in paths]
