"""Stands in for museval: change the import, and keep the calls.

`evaluate`, `pad_or_truncate` and `metrics` need only NumPy. The rest returns museval's own stores,
so it needs that package: pip install 'qpcp[museval]'.
"""
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import PathLike, warn
from .._scoring import evaluate, pad_or_truncate
from . import aggregate, metrics
from ._optional import require

Mode = Literal["v3", "v4"]

__all__ = [
    "aggregate",
    "eval_dir",
    "eval_mus_dir",
    "eval_mus_track",
    "evaluate",
    "metrics",
    "pad_or_truncate",
]

_MUSEVALS_OWN = ("EvalStore", "MethodStore", "TrackStore", "json2df", "version")


def __getattr__(name: str) -> Any:
    if name not in _MUSEVALS_OWN:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(require("museval"), name)


def __dir__() -> list[str]:
    return [*globals(), *_MUSEVALS_OWN]


def eval_mus_track(
    track: Any,
    user_estimates: Mapping[str, ArrayLike],
    output_dir: PathLike | None = None,
    mode: Mode = "v4",
    win: float = 1.0,
    hop: float = 1.0,
    *,
    jobs: int | None = None,
) -> Any:
    """Scores the estimates of a musdb track's targets, and returns a TrackStore.

    The stems are scored together; `vocals` and `accompaniment`, if there are both, as a pair. `win`
    and `hop` are in seconds. With `output_dir`, the store is also saved as SUBSET/NAME.json there.
    """
    store = aggregate.TrackStore(track_name=track.name, win=win, hop=hop)
    names = [name for name in track.targets if name in user_estimates]
    for name in user_estimates.keys() - names:
        warn(f"left out the estimate {name!r}; the targets are {', '.join(track.targets)}")
    pair = ["vocals", "accompaniment"] if {"vocals", "accompaniment"} <= set(names) else []
    stems = [name for name in names if name not in pair[1:]]
    if len(stems) < 2 and not pair:
        warn("at least two estimates are needed, so there are no scores")
    for group, skipped in ((stems, pair), (pair, pair[:0])):
        if len(group) > 1:
            sources = {name: (track.targets[name].audio, user_estimates[name]) for name in group}
            _add_scores(store, sources, skipped, track.rate, mode, jobs)
    if output_dir:
        _save(store, Path(output_dir, track.subset))
    return store


def eval_mus_dir(
    dataset: Iterable[Any],
    estimates_dir: PathLike,
    output_dir: PathLike | None = None,
    ext: str = "wav",
    *,
    jobs: int | None = None,
) -> None:
    """`eval_mus_track` for each track of a musdb dataset that has SUBSET/NAME/TARGET.ext."""
    found = False
    for track in dataset:
        estimates, _ = _read(Path(estimates_dir, track.subset, track.name), ext, track.rate)
        if estimates:
            found = True
            by_target = {Path(name).stem: audio for name, audio in estimates.items()}
            eval_mus_track(track, by_target, output_dir, jobs=jobs)
    if not found:
        warn(f"{estimates_dir} has no SUBSET/NAME/TARGET.{ext} of any track")


def eval_dir(
    reference_dir: PathLike,
    estimates_dir: PathLike,
    output_dir: PathLike | None = None,
    mode: Mode = "v4",
    win: float = 1.0,
    hop: float = 1.0,
    *,
    jobs: int | None = None,
) -> Any:
    """Scores two folders of WAV files of the same names together, and returns a TrackStore.

    As in museval, the targets are named with their extension. For folders whose names differ, use
    `qpcp.evaluate_files`.
    """
    store = aggregate.TrackStore(track_name=Path(reference_dir).name, win=win, hop=hop)
    references, rate = _read(Path(reference_dir), "wav", None)
    if rate is None:
        raise ValueError(f"{reference_dir} holds no WAV files")
    estimates, _ = _read(Path(estimates_dir), "wav", rate)
    if references.keys() != estimates.keys():
        raise ValueError(
            f"{reference_dir} holds {', '.join(references)}, but {estimates_dir} holds "
            f"{', '.join(estimates) or 'no WAV files'}; qpcp.evaluate_files pairs other names"
        )
    sources = {name: (references[name], estimates[name]) for name in references}
    _add_scores(store, sources, [], rate, mode, jobs)
    if output_dir:
        _save(store, Path(output_dir))
    return store


def _read(folder: Path, ext: str, rate: int | None) -> tuple[dict[str, ArrayLike], int | None]:
    """The files by name, and the rate that they must share."""
    files = {}
    for file in sorted(folder.glob(f"[!.]*.{ext}")):
        files[file.name], own = require("soundfile").read(file, always_2d=True)
        if own != (rate := rate or own):
            raise ValueError(f"{file} has a rate of {own} Hz, but must have {rate} Hz")
    return files, rate


def _add_scores(
    store: Any,
    sources: Mapping[str, tuple[ArrayLike, ArrayLike]],
    skipped: list[str],
    rate: int,
    mode: Mode,
    jobs: int | None,
) -> None:
    win, hop = (x if math.isinf(x) else int(x * rate) for x in (store.win, store.hop))
    references, estimates = zip(*sources.values())
    figures = np.array(evaluate(references, estimates, win, hop, mode, jobs=jobs))
    for name, own in zip(sources, figures.swapaxes(0, 1)):
        if name not in skipped:
            store.add_target(name, dict(zip(("SDR", "ISR", "SIR", "SAR"), own.tolist())))


def _save(store: Any, folder: Path) -> None:
    store.validate()
    folder.mkdir(parents=True, exist_ok=True)
    store.save(folder / f"{store.track_name}.json")
