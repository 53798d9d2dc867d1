"""Experiments: a config in, its tables out."""
import csv
import io
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arguments import (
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
    """

    scores: Table = field(repr=False)
    summary: Table = field(repr=False)
    tests: Table = field(repr=False)
    timings: Table = field(repr=False)
    markdown: str = field(repr=False)
    failures: list[str]
    folder: Path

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
    config: Mapping[str, Any] | PathLike,
    out: PathLike | None = None,
    *,
    data: PathLike | None = None,
    memory: float | None = None,
    shard: tuple[int, int] = (1, 1),
    progress: Callable[[float], object] | None = None,
    jobs: int | None = None,
) -> Results:
    """Runs an experiment or resumes it, as `qpcp run` does, and returns its tables.

    Ctrl-C keeps what is finished, so the same call then does only the rest.

    Parameters
    ----------
    config : a config's file, or a dict of the same keys, which may hold paths and NumPy values.
    out : the run's folder; by default runs/ and the file's name, or runs/python for a dict.
    data : the dataset's folder, instead of the config's dataset.root.
    memory : the GB to fit in; by default what is available.
    shard : (i, n) does only every nth clip from the ith, counting from 1.
    progress : called on this thread with the share that is done, up to 1.
    jobs : the most cores to use.

    Raises
    ------
    ValueError : if the config or the dataset cannot be used.
    RunError : if some clips or methods failed, once all the others are done.
    OSError : if the folder cannot be written.
    """
    file, text = None, None
    if isinstance(config, Mapping):
        text = as_json("config", config)
    else:
        file = as_path("config", config)
    default_folder = Path("runs", file.stem if file else "python")
    folder = (default_folder if out is None else as_path("out", out)).absolute()
    if memory is not None and not 0 < as_number("memory", memory) < math.inf:
        raise ValueError(f"memory is {memory}, but must be a positive number of GB")
    require_callable("progress", progress)

    report = _core.run(
        file,
        text,
        None if data is None else as_path("data", data),
        folder,
        None if memory is None else memory * 1e9,
        _as_shard(shard),
        progress,
        as_jobs(jobs),
    )
    scores, summary, tests, timings = (
        _read_table(report["csv"][name]) for name in ("scores", "summary", "tests", "timings")
    )
    results = Results(
        scores, summary, tests, timings, report["markdown"], report["failures"], folder
    )
    for message in report["warnings"]:
        warn(message)
    if results.failures:
        raise RunError(results)
    return results


def _as_shard(shard: tuple[int, int]) -> tuple[int, int]:
    if np.shape(shard) != (2,) or as_count("shard[0]", shard[0]) > as_count("shard[1]", shard[1]):
        raise ValueError(f"shard is {shard!r}, but must be (i, n) with i from 1 to n")
    return int(shard[0]), int(shard[1])


def _read_table(text: str) -> Table:
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    return {name: _as_column(name, [row[i] for row in rows]) for i, name in enumerate(header)}


def _as_column(name: str, cells: list[str]) -> NDArray[Any]:
    if name in _core.TEXT_COLUMNS:
        # The apostrophe is there only to keep spreadsheets from running the text.
        return np.array([re.sub(r"^'(?=\s*[-=+@])", "", cell) for cell in cells], dtype=object)
    if name == "significant":  # Empty without a p-value; NaN would count as true.
        return np.array([cell == "true" for cell in cells], dtype=bool)
    if cells and all(cell.isdigit() for cell in cells):
        return np.array(cells, dtype=np.int64)
    return np.array([float(cell or "nan") for cell in cells])
