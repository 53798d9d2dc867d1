"""Whole runs of the paper's experiment, beside NumPy and mir_eval."""
import argparse
import csv
import io
import json
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from tables import METRICS, Row, markdown, read_csv
from timings import synthetic
from timings.measure import (OPENBLAS_VARIABLES, REFERENCES, Bench, Command, Timed, figure, name_of,
                             ratio_cells)

METHODS = {
    "ikala": ["real", "complex"],
    "mir1k": ["real", "complex"],
    "msd100": ["real", "complex", "quaternion"],
}


@dataclass(frozen=True)
class Clips:
    layout: str
    root: Path
    match: str


@dataclass(frozen=True)
class Run:
    profile: str
    timed: Timed
    folder: Path

    def rows(self, sheet: str) -> list[Row]:
        return read_csv(self.folder / f"{sheet}.csv")


def run_qpcp(bench: Bench, clips: Clips, profile: str, prefix: Command = (),
             verb: Command = ("run",)) -> Run:
    folder = Path(tempfile.mkdtemp(dir=bench.scratch))
    (folder / "config.json").write_text(json.dumps({
        "dataset": {"layout": clips.layout, "root": str(clips.root), "include": f"*{clips.match}*"},
        "protocol": "authors",
        "solver": {"profile": profile},
    }))
    command = [*prefix, bench.qpcp, *verb, folder / "config.json", "--out", folder]
    return Run(profile, bench.time(command), folder)


def largest_gap(a: list[Row], b: list[Row], keys: list[str], columns: list[str]) -> str:
    others = {tuple(row[key] for key in keys): row for row in b}
    gaps = [
        abs(float(row[column]) - float(others[tuple(row[key] for key in keys)][column]))
        for row in a
        for column in columns
        if row[column]
    ]
    return f"{max(gaps):.5f}"


def seconds_in(rows: list[Row], method: str, column: str) -> float:
    return sum(float(row[column]) for row in rows if row["method"] == method)


def against_yardstick(bench: Bench, clips: Clips, program: Command) -> tuple[str, Run]:
    """The tables, and the run of the profile `fast`."""
    methods = METHODS[clips.layout]
    exact, fast = (run_qpcp(bench, clips, profile) for profile in ("exact", "fast"))
    theirs = bench.time([sys.executable, *program, clips.layout, clips.root,
                         "--methods", ",".join(methods), "--match", clips.match])
    scores = list(csv.DictReader(io.StringIO(theirs.output)))
    timings = [row for row in scores if row["source"] == "vocals"]

    rows = []
    for run in (exact, fast):
        rows.append([f"whole run, `{run.profile}`",
                     *ratio_cells(theirs.seconds, run.timed.seconds)])
        alone = run_qpcp(bench, clips, run.profile,
                         verb=["time", "--repeats", "1", "--jobs", str(bench.cores)]).rows("times")
        rows += [[f"its {method} separation alone",
                  *ratio_cells(seconds_in(timings, method, "separate_seconds"),
                               seconds_in(alone, method, "seconds"))] for method in methods]
    keys = ["clip", "method", "source"]
    return markdown(["work", "yardstick, s", "qpcp, s", "ratio"], rows) + "\n" + markdown(
        ["measure", "value"],
        [["largest gap in a score, `exact` to the yardstick, dB",
          largest_gap(exact.rows("scores"), scores, keys, METRICS)],
         ["likewise, `fast` to `exact`",
          largest_gap(fast.rows("scores"), exact.rows("scores"), keys, METRICS)],
         ["likewise, in a G-figure",
          largest_gap(fast.rows("summary"), exact.rows("summary"), ["method", "source", "metric"],
                      ["mean"])],
         ["peak memory of the yardstick, `exact` and `fast`, MB",
          ", ".join(figure(timed.megabytes) for timed in (theirs, exact.timed, fast.timed))]]), fast


def under_other_conditions(bench: Bench, clips: Clips, usual: Run) -> str:
    unset = ["env", *(f"--unset={name}" for name in OPENBLAS_VARIABLES)]
    runs = {
        f"with --cores {bench.cores}": usual,
        "on one core": run_qpcp(replace(bench, cores=1), clips, usual.profile),
        f"with {' and '.join(OPENBLAS_VARIABLES)} unset":
            run_qpcp(bench, clips, usual.profile, unset),
    }
    return markdown([f"whole run, `{usual.profile}`", "OpenBLAS's kernel", "s", "speed"], [
        [name, json.loads((run.folder / "run.json").read_text())["provenance"]["blas_kernel"],
         *ratio_cells(usual.timed.seconds, run.timed.seconds)[1:]]
        for name, run in runs.items()])


def section(bench: Bench, args: argparse.Namespace) -> str:
    layout = "ikala" if bench.quick and not args.dataset else args.layout
    clips = Clips(layout, args.dataset or bench.scratch / "data", args.match)
    if not args.dataset:
        synthetic.write_dataset(clips.root, layout, 0.5 if bench.quick else 30)
    yardstick = args.baseline or REFERENCES / "reference_run.py"
    tables, fast = against_yardstick(bench, clips, [yardstick])
    names = sorted({row["clip"] for row in fast.rows("scores")})
    recorded = f"the clip `{names[0]}`" if len(names) == 1 else f"{len(names)} clips"
    what = recorded if args.dataset else "a synthetic clip"
    return (f"## Whole runs\nThe protocol `authors` on {what}, in the layout `{layout}`. "
            f"The yardstick is {name_of(args.baseline)}.\n\n"
            f"{tables}\n{under_other_conditions(bench, clips, fast)}")
