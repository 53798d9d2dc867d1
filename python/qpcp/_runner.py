"""Experiments: a config in, its tables out."""
import csv
import io
import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _functions
from ._arguments import (
    Floats,
    PathLike,
    as_count,
    as_jobs,
    as_json,
    as_number,
    as_path,
    require_callable,
    warn,
)

Table = dict[str, NDArray[Any]]
Config = Mapping[str, Any] | PathLike


@dataclass(frozen=True, eq=False)
class Results:
    """A run's tables. Printing it shows the main one.

    Each table is a dict of columns, which `pandas.DataFrame` takes as it is. It holds what the CSV
    file of its name does, with NaN for a number that is undefined.

    Attributes
    ----------
    scores : every clip's scores.
    summary : their means, with intervals.
    tests : the paired t-tests.
    timings : the seconds by stage.
    markdown : the text of table.md.
    failures : a message for each piece of work that failed.
    folder : where these files and report.html are.
    tuning : each point's score on the tuning clips; empty without `tuning`.
    times : every sample of a timed run; empty without `repeats`.
    """

    scores: Table = field(repr=False)
    summary: Table = field(repr=False)
    tests: Table = field(repr=False)
    timings: Table = field(repr=False)
    markdown: str = field(repr=False)
    failures: list[str]
    folder: Path
    tuning: Table = field(repr=False, default_factory=dict)
    times: Table = field(repr=False, default_factory=dict)

    def __str__(self) -> str:
        return self.markdown

    def _repr_markdown_(self) -> str:
        return self.markdown


class RunError(RuntimeError):
    """Some of a run's work failed. `results` holds the tables of the rest."""

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.results = results

    def __str__(self) -> str:
        return "\n".join(["some work failed:", *self.results.failures])


def run(
    config: Config,
    out: PathLike | None = None,
    *,
    data: PathLike | None = None,
    memory: float | None = None,
    shard: tuple[int, int] = (1, 1),
    repeats: int | None = None,
    progress: Callable[[float], object] | None = None,
    jobs: int | None = None,
) -> Results:
    """Runs an experiment or resumes it, as `qpcp run` does, and returns its tables.

    Ctrl-C keeps what is finished, so the same call then does only the rest.

    Parameters
    ----------
    config : a config's file, or a dict of the same keys, which may hold paths and NumPy values.
        In a dict, a method may be {"name": "mine", "function": f}. f(mixture, rate, **settings)
        gives the voice, or a dict of stems. It is called on this thread, and its records are used
        again only if the entry has a "version".
    out : the run's folder; by default runs/ and the file's name, or runs/python for a dict.
    data : the dataset's folder, instead of the config's dataset.root.
    memory : the GB to fit in; by default what is available.
    shard : (i, n) does only every nth clip from the ith, counting from 1.
    repeats : time each separation this many times after a warm-up, as `qpcp time` does.
    progress : called on this thread with the share that is done, up to 1.
    jobs : the most cores to use; by default all, or one with `repeats`.

    Raises
    ------
    ValueError : if the config or the dataset cannot be used.
    RunError : if some clips or methods failed, once all the others are done.
    OSError : if the folder cannot be written.
    """
    source, functions = _as_source(config, data)
    file = source[0]
    cores = as_jobs(1 if jobs is None and repeats is not None else jobs)
    default_folder = Path("runs", (file.stem if file else "python") + ("-times" if repeats else ""))
    folder = (default_folder if out is None else as_path("out", out)).absolute()
    if memory is not None and not 0 < as_number("memory", memory) < math.inf:
        raise ValueError(f"memory is {memory}, but must be a positive number of GB")
    require_callable("progress", progress)

    report = _core.run(
        source,
        {place: _functions.caller(function, cores) for place, function in functions.items()},
        folder,
        None if memory is None else memory * 1e9,
        _as_shard(shard),
        0 if repeats is None else as_count("repeats", repeats, 1, 1000),
        progress,
        cores,
    )
    results = Results(markdown=report["markdown"], failures=report["failures"], folder=folder,
                      **{name: _read_table(text) for name, text in report["csv"].items()})
    for message in report["warnings"]:
        warn(message)
    if results.failures:
        raise RunError(results)
    return results


@dataclass(frozen=True, eq=False)
class Clip:
    """One clip as a run's methods get it: (samples,) for mono, or (samples, channels).

    Attributes
    ----------
    name : as in scores.csv.
    rate : samples a second.
    mixture : after the protocol's excerpt, resampling and mixing.
    sources : the true "vocals" and "accompaniment", as they are scored.
    tuning : whether it is one of the config's tuning clips.
    """

    name: str
    rate: int
    mixture: Floats = field(repr=False)
    sources: dict[str, Floats] = field(repr=False)
    tuning: bool


def clips(config: Config, *, data: PathLike | None = None) -> Iterator[Clip]:
    """The clips of a config's dataset, in the order of their names, each loaded when it is reached.

    The arguments are those of `run`. A clip that cannot be read raises ValueError.
    """
    listed = _core.ClipList(_as_source(config, data)[0])

    def load(index: int) -> Clip:
        name, rate, *audio, tuning, warnings = listed.load(index)
        for message in warnings:
            warn(f"{name}: {message}")
        mixture, vocals, accompaniment = map(_functions.as_given, audio)
        return Clip(name, rate, mixture, {"vocals": vocals, "accompaniment": accompaniment}, tuning)

    return map(load, range(len(listed)))


def _as_source(
    config: Config, data: PathLike | None
) -> tuple[tuple[Path | None, str | None, Path | None], dict[int, _functions.Function]]:
    """What the core reads a config from, and its functions by their places in `methods`."""
    root = None if data is None else as_path("data", data)
    if not isinstance(config, Mapping):
        return (as_path("config", config), None, root), {}
    functions = {}
    if isinstance(config.get("methods"), (list, tuple)):
        methods = list(config["methods"])
        for place, entry in enumerate(methods):
            if isinstance(entry, Mapping) and callable(entry.get("function")):
                functions[place] = entry["function"]
                methods[place] = _functions.describe(entry)
        config = {**config, "methods": methods}
    return (None, as_json("config", config), root), functions


def _as_shard(shard: tuple[int, int]) -> tuple[int, int]:
    if np.shape(shard) != (2,) or as_count("shard[0]", shard[0]) > as_count("shard[1]", shard[1]):
        raise ValueError(f"shard is {shard!r}, but must be (i, n) with i from 1 to n")
    return int(shard[0]), int(shard[1])


def _read_table(text: str) -> Table:
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    return {name: _as_column(name, [row[i] for row in rows]) for i, name in enumerate(header)}


def _as_column(name: str, cells: list[str]) -> NDArray[Any]:
    # NaN for an empty cell would be true.
    if name in ("significant", "chosen", "peak_is_bound", "oracle"):
        return np.array([cell == "true" for cell in cells], dtype=bool)
    if name in _core.TEXT_COLUMNS:
        # The apostrophe is there only to keep spreadsheets from running the text.
        return np.array([re.sub(r"^'(?=\s*[-=+@])", "", cell) for cell in cells], dtype=object)
    if cells and all(cell.isdigit() for cell in cells):
        return np.array(cells, dtype=np.int64)
    return np.array([float(cell or "nan") for cell in cells])
