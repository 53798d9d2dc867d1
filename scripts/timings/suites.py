"""The Google Benchmark suites, and the plot of time against size."""
import argparse
import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from tables import markdown
from timings.measure import Bench, figure
from timings.plots import save

FIELDS = {"1": "real", "2": "complex", "4": "quaternion"}
# What Google Benchmark reports of every case; the rest are the suites' own counters.
STANDARD_KEYS = {"name", "family_index", "per_family_instance_index", "run_name", "run_type",
                 "repetitions", "repetition_index", "threads", "iterations", "real_time",
                 "cpu_time", "time_unit"}
# The whole runs already time long clips, and the full SVD of quaternions.
ALL_BUT_THE_SLOWEST = "-^pcp/.*seconds:[13]0|parts:4/svd:1"
TINY_CASES = "^product/single/parts:1/gram:1|^size/parts:1/side:[12]..?/"


def plot(cases: list[dict[str, Any]], file: Path) -> None:
    curves = defaultdict(list)
    for case in cases:
        suite, *arguments = case["name"].split("/")
        if suite == "size":
            given = dict(argument.split(":") for argument in arguments if ":" in argument)
            curves[given["parts"], given["full_rank"]].append(
                (int(given["side"]), case["real_time"] / 1000))

    picture = Figure(figsize=(7, 4.8), layout="constrained")
    axes = picture.subplots()
    for (parts, full_rank), points in sorted(curves.items()):
        axes.loglog(*zip(*points), "o-" if full_rank == "1" else "s--",
                    color=f"C{list(FIELDS).index(parts)}",
                    label=f"{FIELDS[parts]}, {'full' if full_rank == '1' else 'small'} rank")
    sides = sorted({side for points in curves.values() for side, _ in points})
    axes.set(title="One solve of a synthetic n×n matrix, on one core", xlabel="n", ylabel="seconds")
    axes.set_xticks(sides, map(str, sides))
    axes.set_xticks([], minor=True)
    axes.grid(alpha=0.3)
    picture.legend(loc="outside lower center", ncols=3, frameon=False)
    save(picture, file)


def counters(case: dict[str, Any]) -> str:
    return ", ".join(f"{name} {figure(value / 1e9)} G/s" if value > 1e8 else f"{name} {value:.3g}"
                     for name, value in case.items() if name not in STANDARD_KEYS)


def section(bench: Bench, args: argparse.Namespace) -> str:
    cases = json.loads(bench.time([
        args.build / "qpcp_bench", "--benchmark_format=json", "--benchmark_min_time=0.1",
        f"--benchmark_filter={TINY_CASES if bench.quick else ALL_BUT_THE_SLOWEST}",
    ]).output)["benchmarks"]
    picture = args.out.with_suffix(".svg")
    plot(cases, picture)
    rows = [[f"`{case['name']}`", figure(case["real_time"]), counters(case)] for case in cases]
    return (f"## Time against size\n![Seconds for one solve, by size]({picture.name})\n\n"
            "## The Google Benchmark suites\nOn one core, with synthetic input. `parts` is 1 for "
            "real entries, 2 for complex ones and 4 for quaternions; rates count floating-point "
            "operations.\n\n" + markdown(["case", "ms", "counters"], rows))
