"""How near each solver gets to the optimum, against the time that it takes."""
import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from timings.matrices import Solver, build, plant, script
from timings.measure import REFERENCES, Bench
from timings.plots import save

OPTIMUM_GAP = "1e-7"


class Point(NamedTuple):
    label: str
    seconds: float
    excess: float  # Of the objective, as a share of the optimum.
    distance: float  # Of A, likewise.


def objective(x: NDArray[np.float64], low_rank: NDArray[np.float64]) -> float:
    return float(np.linalg.norm(low_rank, "nuc") + np.abs(x - low_rank).sum() / max(x.shape) ** 0.5)


def families(bench: Bench) -> dict[str, dict[str, Solver]]:
    """Each solver, at settings from the quickest to the most careful."""
    return {
        "qpcp, by --gap": {gap: build(bench.qpcp, "--gap", gap)
                           for gap in ["1e-2", "1e-3", "1e-4", "1e-5", "1e-6"]},
        "the paper's loop in qpcp, by --rho": {
            "fast": build(bench.qpcp, "--profile", "fast"),
            **{rho: build(bench.qpcp, "--rho", rho) for rho in ["1.5", "1.2", "1.1", "1.05"]}},
        "pyrpca, by rho": {rho: script(REFERENCES / "call_solvers.py", "pyrpca", "--rho", rho)
                           for rho in ["1.5", "1.2"]},
    }


def measure(bench: Bench, given: Path) -> dict[str, list[Point]]:
    x = np.load(given).astype(float)

    def solve(solver: Solver) -> tuple[float, NDArray[np.float64]]:
        seconds = bench.time(solver(given, bench.scratch)).seconds
        return seconds, np.load(bench.scratch / "low_rank.npy")

    _, optimum = solve(build(bench.qpcp, "--gap", OPTIMUM_GAP))
    least = objective(x, optimum)

    def point(label: str, solver: Solver) -> Point:
        seconds, low_rank = solve(solver)
        return Point(label, seconds, objective(x, low_rank) / least - 1,
                     float(np.linalg.norm(low_rank - optimum) / np.linalg.norm(optimum)))

    return {name: [point(*setting) for setting in settings.items()]
            for name, settings in families(bench).items()}


def plot(curves: dict[str, list[Point]], file: Path) -> None:
    picture = Figure(figsize=(9, 4.4), layout="constrained")
    titles = {"excess": "The objective, above the optimum", "distance": "A, from the optimum's"}
    for axes, (measured, title) in zip(picture.subplots(1, 2), titles.items()):
        for name, points in curves.items():
            places = [(point.seconds, getattr(point, measured)) for point in points]
            axes.loglog(*zip(*places), "o-", label=name, nonpositive="mask")
            for point, place in zip(points, places):
                axes.annotate(point.label, place, (5, 3), textcoords="offset points", size=8)
        axes.set(title=title, xlabel="seconds", ylabel="relative distance")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
    picture.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3,
                   frameon=False)
    save(picture, file)


def section(bench: Bench, args: argparse.Namespace) -> str:
    given = args.matrix or bench.scratch / "x.npy"
    if not args.matrix:
        plant(given, bench.scratch / "truth.npy", 200 if bench.quick else 20000, 200, 5, noise=0.1)
    picture = args.out.with_name("distance-against-time.svg")
    plot(measure(bench, given), picture)
    what = f"`{given.name}`" if args.matrix else "a synthetic matrix with noise"
    return (f"## Distance from the optimum\nEach point is one whole solve of {what}, from file to "
            f"file. The optimum is qpcp's, proved to {OPTIMUM_GAP}.\n\n"
            f"![Each solver's distance from the optimum against its time]({picture.name})\n")
