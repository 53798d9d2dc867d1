#!/usr/bin/python3
"""Rewrites the tables in results/ by running the shipped configs.

Runs of one layout share a folder, so nothing is computed twice and an interrupted call resumes.
"""
import argparse
import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tables import Row, markdown, read_csv

PROJECT = Path(__file__).resolve().parents[1]
CONFIGS = PROJECT / "configs"
FOLDERS = {"ikala": "iKala", "mir1k": "MIR-1K", "msd100": "MSD100"}
SOURCES = ["vocals", "accompaniment"]


@dataclass
class Outcome:
    title: str
    table: str
    summary: list[Row]
    tests: list[Row]


def run(config: Path, args: argparse.Namespace) -> Outcome:
    settings = json.loads(config.read_text())
    layout = settings["dataset"]["layout"]
    out = args.runs / layout
    data = ["--data", args.data / FOLDERS[layout]] if layout in FOLDERS else []
    print(config.relative_to(PROJECT), flush=True)
    command = [args.qpcp, "run", config, "--out", out, *data]
    table = subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
    tables = [read_csv(out / name) for name in ("summary.csv", "tests.csv")]
    return Outcome(settings["title"], table, *tables)


def label(method: str, k: str, refinement: str) -> str:
    return f"{method}, k = {k}" + ("" if refinement == "none" else f", {refinement}")


def evidence(test: Row, p_column: str) -> list[str]:
    p = test[p_column]
    return [f"{float(test['mean_difference']):+.2f}", f"{float(p):.2g}" if p else "–"]


def tests_section(tests: list[Row]) -> str:
    """Lists every metric of a plain comparison of methods, and only NSDR of a larger study."""
    study = len({(test["k"], test["refinement"]) for test in tests}) > 1
    rows = [
        [
            f"{label(t['method'], t['k'], t['refinement'])} > "
            f"{label(t['baseline'], t['baseline_k'], t['baseline_refinement'])}",
            t["source"], t["metric"], t["n"], *evidence(t, "p"), evidence(t, "p_adjusted")[1],
        ]
        for t in tests
        if t["metric"] == "nsdr" or not study
    ]
    header = ["Claim", "Source", "Metric", "n", "Difference", "p", "Adjusted p"]
    return f"\n## Paired t-tests\n\n{markdown(header, rows)}"


def ablation_table(layout: str, outcomes: list[Outcome]) -> str:
    methods = list(dict.fromkeys(row["method"] for row in outcomes[0].summary))
    header = ["Setting", "Source", "n", *methods]
    for lower, higher in zip(methods, methods[1:]):
        header += [f"{higher} − {lower}", "Adjusted p"]
    rows = []
    for source in SOURCES:
        cell = {"source": source, "metric": "nsdr"}.items()
        for outcome in outcomes:
            means = [row for row in outcome.summary if cell <= row.items()]
            tests = [row for row in outcome.tests if cell <= row.items()]
            rows.append([
                outcome.title, source, means[0]["n"],
                *(f"{float(row['mean']):.2f}" for row in means),
                *(text for test in tests for text in evidence(test, "p_adjusted")),
            ])
    return (
        f"## One setting changed at a time, on {FOLDERS[layout]}\n\n{markdown(header, rows)}\n"
        "- GNSDR in dB, profile fast. Differences are plain means over the n clips, with one-tailed"
        " paired t-tests.\n"
    )


def save(source: Path, text: str) -> None:
    name = source.relative_to(CONFIGS)
    note = f"<!-- Written by scripts/regenerate_results.py from configs/{name}. -->\n"
    file = PROJECT / "results" / ("-".join(name.with_suffix("").parts) + ".md")
    file.parent.mkdir(exist_ok=True)
    unfinished = file.with_suffix(".unfinished")
    unfinished.write_text(note + text, encoding="utf-8")
    os.replace(unfinished, file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help=f"a folder with {', '.join(FOLDERS.values())}")
    parser.add_argument("--only", default="", help="only configs with this in their path")
    parser.add_argument("--runs", type=Path, default=PROJECT / "runs/results")
    parser.add_argument("--qpcp", default=PROJECT / "build/qpcp")
    args = parser.parse_args()

    def wanted(paths: list[Path]) -> list[Path]:
        return [path for path in paths if args.only in str(path.relative_to(CONFIGS))]

    for config in wanted(sorted(CONFIGS.glob("*.json")) + sorted(CONFIGS.glob("*/*.json"))):
        outcome = run(config, args)
        save(config, outcome.table + tests_section(outcome.tests))
    for folder in wanted(sorted(CONFIGS.glob("ablation/*"))):
        configs = sorted(folder.glob("*.json"), key=lambda file: (file.stem != "base", file))
        save(folder, ablation_table(folder.name, [run(config, args) for config in configs]))


if __name__ == "__main__":
    main()
