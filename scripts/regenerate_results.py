#!/usr/bin/python3
"""Rewrites those pages of results/ that come from the shipped configs, by running them.

The runs are kept, so nothing is computed twice and an interrupted call resumes.
"""
import argparse
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from study_control import control
from study_runs import CONFIGS, PROJECT, Runner, StudyError
from study_tables import ablation, leaderboard, plain, reproductions, trained_systems

# For each config, or folder of them, under configs/: what makes its page.
STUDIES: dict[str, Callable[[Runner, str], str]] = {
    "leaderboard": leaderboard,
    "sisec18": trained_systems,
    "control": control,
    "demo": plain,
    "subsets/mir1k-tenth": plain,
    "subsets/three-clips": plain,
    "subsets/two-songs": plain,
    "sweep/mir1k": plain,
    "sweep/msd100": plain,
    "refinements/mir1k-all": plain,
    "refinements/mir1k-held-out": plain,
    "refinements/mir1k-tuning": plain,
    "refinements/msd100": plain,
    "ablation/mir1k": ablation,
    "ablation/msd100": ablation,
    "huang": reproductions,  # Last, as it alone needs all of MIR-1K.
}
# Each page's name, and its study. The page `informed` has a script of its own.
PAGES = {study.removeprefix("subsets/").replace("/", "-"): study
         for study in ["informed", *STUDIES]}


def origin(study: str) -> str:
    """The line that says what a page is from."""
    path = f"configs/{study}" + ("" if (CONFIGS / study).is_dir() else ".json")
    clips = ("the clips of the published tables" if STUDIES[study] is reproductions
             else "[these clips](../docs/results.md#the-data) and not on a whole dataset")
    return f"Written by `scripts/regenerate_results.py` from [{path}](../{path}), on {clips}.\n\n"


def regenerate(page: str, runner: Runner) -> None:
    study = PAGES[page]
    if study == "informed":
        subprocess.run([sys.executable, PROJECT / "scripts/informed_results.py", runner.data,
                        "--runs", runner.runs / study, "--qpcp", runner.qpcp], check=True)
        return
    file = PROJECT / f"results/{page}.md"
    unfinished = file.with_suffix(".unfinished")
    unfinished.write_text(origin(study) + STUDIES[study](runner, study), encoding="utf-8")
    os.replace(unfinished, file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of datasets: see docs/results.md")
    parser.add_argument("pages", nargs="*", metavar="page",
                        help=f"only these, of {', '.join(PAGES)}")
    parser.add_argument("--only", default="", help="only configs with this in their path")
    parser.add_argument("--runs", type=Path, default=PROJECT / "runs/results")
    parser.add_argument("--qpcp", type=Path, default=PROJECT / "build/qpcp")
    parser.add_argument("--jobs", type=int, help="cores for each run that is not timed")
    args = parser.parse_intermixed_args()
    if unknown := [page for page in args.pages if page not in PAGES]:
        parser.error(f"no page {unknown[0]}; there are {', '.join(PAGES)}")
    pages = [page for page in args.pages or PAGES if args.only in PAGES[page]]
    if not pages:
        parser.error(f"no config has {args.only} in its path")
    qpcp = Path(shutil.which(args.qpcp) or args.qpcp)
    runner = Runner(qpcp.resolve(), args.data.resolve(), args.runs.resolve(), args.jobs)
    for page in pages:
        try:
            regenerate(page, runner)
        except (StudyError, OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"results/{page}.md is left as it was: {error}")


if __name__ == "__main__":
    main()
