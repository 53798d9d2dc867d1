"""`qpcp decompose` to a certified optimum, beside solvers that prove nothing."""
import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from tables import markdown
from timings.measure import REFERENCES, Bench, Command, figure, name_of, version_of

SHAPES_AND_RANKS = [(3000, 3000, 20), (19200, 400, 5)]
OUTLIER_SHARE = 0.05
REPEATS = 3

# Gives the command that splits a file's matrix, and writes low_rank.npy to a folder.
Solver = Callable[[Path, Path], Command]


def build(program: str | Path, *options: str) -> Solver:
    return lambda given, folder: [program, "decompose", given, "--out", folder, *options]


def script(*program: str | Path) -> Solver:
    return lambda given, folder: [sys.executable, *program, given, folder / "low_rank.npy"]


def compare(bench: Bench, solvers: dict[str, Solver], given: Path, truth: Path | None) -> str:
    """The first solver is the one that the others are held against."""
    folders = [bench.scratch / str(index) for index in range(len(solvers))]
    for folder in folders:
        folder.mkdir(exist_ok=True)
    timings = bench.best_in_turns(
        REPEATS, [solver(given, folder) for solver, folder in zip(solvers.values(), folders)])
    expected = np.load(truth or folders[0] / "low_rank.npy")
    rows = []
    for name, folder, timed in zip(solvers, folders, timings):
        summary = folder / "summary.json"
        gap = json.loads(summary.read_text()).get("duality_gap") if summary.exists() else None
        error = np.linalg.norm(np.load(folder / "low_rank.npy") - expected)
        rows.append([name, figure(timed.seconds), f"{figure(timed.seconds / timings[0].seconds)}×",
                     figure(timed.megabytes), "none" if gap is None else f"{gap:.1e}",
                     f"{error / np.linalg.norm(expected):.1e}"])
    return markdown(["solver", "s", "over qpcp's", "peak memory, MB", "proved gap",
                     f"A's distance from {'the truth' if truth else 'the first'}"], rows)


def plant(given: Path, truth: Path, rows: int, cols: int, rank: int) -> None:
    random = np.random.default_rng(0)
    low_rank = random.standard_normal((rows, rank)) @ random.standard_normal((rank, cols))
    outliers = random.uniform(-50, 50, (rows, cols)) * (random.random((rows, cols)) < OUTLIER_SHARE)
    np.save(given, low_rank + outliers)
    np.save(truth, low_rank)


def section(bench: Bench, args: argparse.Namespace) -> str:
    solvers = {"qpcp": build(bench.qpcp), "qpcp, `exact`": build(bench.qpcp, "--profile", "exact")}
    if args.other_qpcp:
        solvers[version_of(args.other_qpcp)] = build(args.other_qpcp)
    solvers["pyrpca"] = script(REFERENCES / "call_solvers.py", "pyrpca")

    page = ["## Matrices\n`qpcp decompose` from file to file, and each other solver at its "
            "defaults. rpca solves a nonconvex problem instead, and has to be told the rank.\n"]
    if args.matrix:
        shape = "×".join(map(str, np.load(args.matrix, mmap_mode="r").shape))
        page.append(f"### `{args.matrix.name}`, {shape}\n"
                    + compare(bench, solvers, args.matrix, None))
    given, truth = bench.scratch / "x.npy", bench.scratch / "truth.npy"
    for rows, cols, rank in [(600, 600, 5)] if bench.quick else SHAPES_AND_RANKS:
        plant(given, truth, rows, cols, rank)
        for_small_rank = {
            "rpca": script(REFERENCES / "call_solvers.py", "rpca", f"--rank={rank}"),
            name_of(args.low_rank_baseline):
                script(args.low_rank_baseline or REFERENCES / "reference_pcp.py")}
        page.append(f"### Synthetic, {rows}×{cols}, of rank {rank} with {OUTLIER_SHARE:.0%} "
                    "outliers\n" + compare(bench, solvers | for_small_rank, given, truth))
    return "\n".join(page)
