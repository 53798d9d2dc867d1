#!/usr/bin/python3
"""Rewrites the pages of results/, by running the shipped configs and the benchmarks.

The runs are kept, so an interrupted call resumes. Times want an otherwise idle machine.
"""
import argparse
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from studies import ablations, claims, leaderboard, reproductions, successors
from studies.runs import PROJECT, Runner, StudyError, run_script

STUDIES: dict[str, Callable[[Runner], list[str]]] = {
    "reproductions": reproductions.page, "claims": claims.page, "successors": successors.page,
    "leaderboard": leaderboard.page, "ablations": ablations.page,
    "planted": lambda _: [run_script("planted_errors")],
    "colour": lambda runner: [
        run_script("colour_study", runner.data / "colour", runner.runs / "colour")]}
PAGES = [*STUDIES, "timings"]
TIMED_SONG = "Cristina Vane - So Easy"


def regenerate(page: str, runner: Runner) -> None:
    if page == "timings":
        stems = runner.data / "pairs" / TIMED_SONG
        subprocess.run([PROJECT / "scripts/benchmark.sh", "--dataset", runner.data / "MSD100",
                        "--match", TIMED_SONG, "--matrix", runner.data / "video/escalator.npy",
                        "--stereo", runner.data / "stereo", "--colour", runner.data / "colour",
                        "--stems", stems / "reference", stems / "estimate"], check=True)
        return
    sections = STUDIES[page](runner)
    file = PROJECT / f"results/{page}.md"
    unfinished = file.with_suffix(".unfinished")
    unfinished.write_text("<!-- Written by scripts/regenerate_results.py. -->\n" +
                          "\n".join(sections), encoding="utf-8")
    os.replace(unfinished, file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of datasets: see docs/results.md")
    parser.add_argument("pages", nargs="*", metavar="page",
                        help=f"only these, of {', '.join(PAGES)}")
    parser.add_argument("--runs", type=Path, default=PROJECT / "runs/results")
    parser.add_argument("--qpcp", type=Path, default=PROJECT / "build/qpcp")
    parser.add_argument("--jobs", type=int, help="cores for each run that is not timed")
    args = parser.parse_intermixed_args()
    if unknown := [page for page in args.pages if page not in PAGES]:
        parser.error(f"no page {unknown[0]}; there are {', '.join(PAGES)}")
    qpcp = Path(shutil.which(args.qpcp) or args.qpcp)
    runner = Runner(qpcp.resolve(), args.data.resolve(), args.runs.resolve(), args.jobs)
    failures = []
    for page in args.pages or PAGES:
        try:
            regenerate(page, runner)
        except (StudyError, OSError, subprocess.CalledProcessError) as error:
            failures.append(f"results/{page}.md was not finished: {error}")
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
