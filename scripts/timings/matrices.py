"""`qpcp decompose` to a certified optimum, beside solvers that prove nothing."""
import argparse
import json
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from tables import markdown
from timings.measure import REFERENCES, Bench, Command, figure, name_of, ratio_cells, version_of

SHAPES_AND_RANKS = [(3000, 3000, 20), (19200, 400, 5)]
SIDES_AGAINST_IRCUR = [2000, 5000]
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


def plant(given: Path, truth: Path, rows: int, cols: int, rank: int, noise: float = 0) -> None:
    random = np.random.default_rng(0)
    low_rank = random.standard_normal((rows, rank)) @ random.standard_normal((rank, cols))
    outliers = random.uniform(-50, 50, (rows, cols)) * (random.random((rows, cols)) < OUTLIER_SHARE)
    np.save(given, low_rank + outliers + noise * random.standard_normal((rows, cols)))
    np.save(truth, low_rank)


def heading_of(rows: int, cols: int, rank: int) -> str:
    return f"### Synthetic, {rows}×{cols}, of rank {rank} with {OUTLIER_SHARE:.0%} outliers\n"


def thin(bench: Bench, programs: dict[str, Solver]) -> str:
    """Two shapes of as many entries."""
    shapes = [(20000, 3), (1000, 60)] if bench.quick else [(400000, 3), (20000, 60)]
    files = [bench.scratch / f"{cols}.npy" for _, cols in shapes]
    for file, shape in zip(files, shapes):
        plant(file, bench.scratch / "truth.npy", *shape, rank=1)
    rows = []
    for name, solver in programs.items():
        narrow, wide = bench.best_in_turns(
            REPEATS, [solver(file, bench.scratch / "thin") for file in files])
        rows.append([name, *ratio_cells(narrow.seconds, wide.seconds),
                     *ratio_cells(narrow.megabytes, wide.megabytes)])
    first, second = ("×".join(map(str, shape)) for shape in shapes)
    return (f"### Synthetic and thin, of rank 1 with {OUTLIER_SHARE:.0%} outliers\n" + markdown(
        ["solver", f"{first}, s", f"{second}, s", "ratio", f"{first}, MB", f"{second}, MB",
         "ratio"], rows))


def builds_of(bench: Bench, args: argparse.Namespace) -> dict[str, Solver]:
    others = {version_of(args.other_qpcp): build(args.other_qpcp)} if args.other_qpcp else {}
    return {"qpcp": build(bench.qpcp)} | others


def section(bench: Bench, args: argparse.Namespace) -> str:
    builds = builds_of(bench, args)
    solvers = builds | {"qpcp, `exact`": build(bench.qpcp, "--profile", "exact"),
                        "pyrpca": script(REFERENCES / "call_solvers.py", "pyrpca")}

    page = ["## Matrices\n`qpcp decompose` from file to file, and each other solver at its "
            "defaults. rpca and IRCUR solve nonconvex problems instead, and have to be told the "
            "rank. IRCUR is our own NumPy rendering of it.\n"]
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
        page.append(heading_of(rows, cols, rank)
                    + compare(bench, solvers | for_small_rank, given, truth))
    for side in [500] if bench.quick else SIDES_AGAINST_IRCUR:
        plant(given, truth, side, side, rank=10)
        ircur = {"IRCUR": script(REFERENCES / "reference_ircur.py", "10")}
        page.append(heading_of(side, side, 10) + compare(bench, builds | ircur, given, truth))
    return "\n".join([*page, thin(bench, builds)])
