#!/usr/bin/python3
"""Times qpcp beside a NumPy and mir_eval baseline, on the same clips, BLAS and cores.

The baseline is a program called as `BASELINE LAYOUT ROOT --methods LIST --match TEXT` that prints
scores as CSV, with a column separate_seconds. Keep the machine otherwise idle.
"""
import argparse
import csv
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from tables import METRICS, Row, markdown, read_csv

METHODS = {
    "ikala": ["real", "complex"],
    "mir1k": ["real", "complex"],
    "msd100": ["real", "complex", "quaternion"],
}


@dataclass
class Timed:
    seconds: float
    megabytes: float
    output: str


@dataclass
class Run:
    timed: Timed
    scores: list[Row]
    timings: list[Row]
    summary: list[Row]

    def seconds_in(self, stages: list[str], method: str) -> float:
        rows = [row for row in self.timings if row["method"] == method]
        return sum(float(row[stage]) for row in rows for stage in stages)


def timed(command: list[str]) -> Timed:
    """Runs a command, and measures its wall-clock time and peak memory."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"{command[0]} failed with status {process.returncode}")
        output.seek(0)
        return Timed(seconds, usage.ru_maxrss * 1024 / 1e6, output.read())


def run_qpcp(args: argparse.Namespace, profile: str, jobs: int) -> Run:
    config = {
        "dataset": {"layout": args.layout, "root": args.root, "include": f"*{args.match}*"},
        "protocol": "authors",
        "methods": METHODS[args.layout],
        "solver": {"profile": profile},
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "config.json").write_text(json.dumps(config))
        command = [args.qpcp, "run", f"{folder}/config.json", "--out", name, "--jobs", str(jobs)]
        result = timed(command)
        tables = [read_csv(folder / f"{table}.csv") for table in ("scores", "timings", "summary")]
        return Run(result, *tables)


def largest_gap(a: list[Row], b: list[Row], keys: list[str], columns: list[str]) -> str:
    others = {tuple(row[key] for key in keys): row for row in b}
    gaps = [
        abs(float(row[column]) - float(others[tuple(row[key] for key in keys)][column]))
        for row in a
        for column in columns
        if row[column]
    ]
    return f"{max(gaps):.5f}"


def ratio_row(work: str, theirs: float, ours: float) -> list[str]:
    return [work, f"{theirs:.2f}", f"{ours:.3f}", f"{theirs / ours:.1f}×"]


def against_baseline(args: argparse.Namespace) -> None:
    methods = METHODS[args.layout]
    runs = {profile: run_qpcp(args, profile, args.cores) for profile in ("exact", "fast")}
    options = ["--methods", ",".join(methods), "--match", args.match]
    baseline = timed([sys.executable, args.baseline, args.layout, args.root, *options])
    scores = list(csv.DictReader(io.StringIO(baseline.output)))
    timings = [row for row in scores if row["source"] == "vocals"]

    rows = []
    for profile, run in runs.items():
        rows.append(ratio_row(f"whole run, {profile}", baseline.seconds, run.timed.seconds))
        for method in methods:
            theirs = sum(float(r["separate_seconds"]) for r in timings if r["method"] == method)
            ours = run.seconds_in(["stft", "solve", "render"], method)
            rows.append(ratio_row(f"{method} separation, {profile}", theirs, ours))
    print(markdown(["work", "baseline, s", "qpcp, s", "ratio"], rows))

    exact, fast = runs["exact"], runs["fast"]
    keys = ["clip", "method", "source"]
    cells = ["method", "source", "metric"]
    print(markdown(["measure", "value"], [
        ["scores, exact against baseline, dB", largest_gap(exact.scores, scores, keys, METRICS)],
        ["scores, fast against exact, dB", largest_gap(fast.scores, exact.scores, keys, METRICS)],
        ["G-figures, fast against exact, dB",
         largest_gap(fast.summary, exact.summary, cells, ["mean"])],
        *([f"peak memory, {name}, MB", f"{run.timed.megabytes:.0f}"] for name, run in runs.items()),
        ["peak memory, baseline, MB", f"{baseline.megabytes:.0f}"],
    ]))


def against_one_job(args: argparse.Namespace) -> None:
    one, many = (run_qpcp(args, "exact", jobs).timed.seconds for jobs in (1, args.cores))
    print(markdown(["work", "1 job, s", f"{args.cores} jobs, s", "ratio"],
                   [ratio_row("whole run, exact", one, many)]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("layout", choices=METHODS)
    parser.add_argument("root", help="the dataset's folder")
    parser.add_argument("--baseline", help="without it, --cores jobs are timed against one job")
    parser.add_argument("--match", default="", help="only clips with this in their names")
    parser.add_argument("--cores", type=int, default=1, help="what both sides may use")
    parser.add_argument("--qpcp", default="build/qpcp")
    args = parser.parse_args()
    available = sorted(os.sched_getaffinity(0))
    if not 1 <= args.cores <= len(available):
        parser.error(f"--cores must be from 1 to {len(available)}")
    os.sched_setaffinity(0, available[: args.cores])  # OpenBLAS starts a thread for each of these.
    if args.baseline:
        against_baseline(args)
    else:
        against_one_job(args)


if __name__ == "__main__":
    main()
