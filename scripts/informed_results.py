#!/usr/bin/python3
"""Rewrites results/informed.md by running the configs in configs/informed.

Each config has its own run folder, so an interrupted call resumes.
"""
import argparse
import json
import os
import subprocess
from pathlib import Path
from statistics import fmean

from tables import Row, markdown, read_csv

PROJECT = Path(__file__).resolve().parents[1]
STUDIES = ["test-mir1k", "test-stereo", "stages-mir1k", "stages-stereo", "activity-whole",
           "activity-excerpts"]
# The metric that each layout is judged by, and its name.
METRICS = {"mir1k": ("nsdr", "NSDR"), "folders": ("global_sdr", "whole-track SDR")}


def variant(method: str, refinement: str) -> str:
    return method if refinement == "none" else f"{method}, {refinement}"


def voice_rows(file: Path) -> list[Row]:
    return [row for row in read_csv(file) if row["source"] == "vocals"]


def scores_table(run: Path, metric: str) -> str:
    scores = voice_rows(run / "scores.csv")
    rows = []
    for row in voice_rows(run / "summary.csv"):
        if row["metric"] == metric:
            name = variant(row["method"], row["refinement"])
            clips = [float(clip[metric]) for clip in scores
                     if variant(clip["method"], clip["refinement"]) == name]
            figures = [float(row["mean"]), fmean(clips), float(row["median"]), min(clips)]
            rows.append([name, row["n"], *(f"{figure:.2f}" for figure in figures)])
    return markdown(["Variant", "n", "Mean by length", "Plain mean", "Median", "Worst"], rows)


def claims_table(run: Path, metric: str) -> str:
    rows = [
        [
            f"{variant(test['method'], test['refinement'])} > "
            f"{variant(test['baseline'], test['baseline_refinement'])}",
            f"{float(test['mean_difference']):+.2f}",
            *(f"{float(test[p]):.2g}" if test[p] else "–" for p in ("p", "p_adjusted")),
        ]
        for test in voice_rows(run / "tests.csv")
        if test["metric"] == metric
    ]
    return markdown(["Claim", "Plain mean difference", "p", "Adjusted p"], rows)


def section(study: str, args: argparse.Namespace) -> str:
    config = Path("configs/informed", f"{study}.json")
    settings = json.loads((PROJECT / config).read_text(encoding="utf-8"))
    data = args.data / Path(settings["dataset"]["root"]).name
    run = args.runs / study
    print(config, flush=True)
    subprocess.run([args.qpcp, "run", PROJECT / config, "--data", data, "--out", run], check=True,
                   stdout=subprocess.DEVNULL)
    metric, name = METRICS[settings["dataset"]["layout"]]
    return (f"## {settings['title']}\n\nThe voice's {name} in dB, from "
            f"[{config.name}](../{config}). The tests are one-tailed paired t-tests.\n\n"
            f"{scores_table(run, metric)}\n{claims_table(run, metric)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of datasets: see docs/results.md")
    parser.add_argument("--runs", type=Path, default=PROJECT / "runs/informed")
    parser.add_argument("--qpcp", type=Path, default=PROJECT / "build/qpcp")
    args = parser.parse_args()
    sections = [section(study, args) for study in STUDIES]
    file = PROJECT / "results/informed.md"
    unfinished = file.with_suffix(".unfinished")
    unfinished.write_text("<!-- Written by scripts/informed_results.py. -->\n" +
                          "\n".join(sections), encoding="utf-8")
    os.replace(unfinished, file)


if __name__ == "__main__":
    main()
