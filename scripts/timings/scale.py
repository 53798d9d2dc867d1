"""Time and memory at the usual size of each kind of work, and at ten times that."""
import argparse
import json
from collections.abc import Callable

from tables import markdown
from timings.matrices import build, plant
from timings.measure import Bench, Timed, ratio_cells


def matrix(bench: Bench, rows: float, cols: float, noise: float) -> Timed:
    given = bench.scratch / "x.npy"
    plant(given, bench.scratch / "truth.npy", round(rows), round(cols), 5, noise)
    return bench.time(build(bench.qpcp)(given, bench.scratch))


def run(bench: Bench, seconds: float) -> Timed:
    config = bench.scratch / f"{seconds}.json"
    config.write_text(json.dumps({
        "dataset": {"layout": "demo", "synthetic": {"songs": 1, "seconds": seconds}},
        "methods": ["real", "complex", "quaternion"],
        "solver": {"profile": "fast"}}))
    return bench.time([bench.qpcp, "run", config, "--out", config.with_suffix("")])


def section(bench: Bench, _: argparse.Namespace) -> str:
    seconds, side, length = (1, 100, 300) if bench.quick else (30, 2000, 20000)
    works: dict[str, Callable[[int], Timed]] = {
        f"a run of the three methods on {seconds} s of stereo, under `fast`":
            lambda times: run(bench, times * seconds),
        f"a proved solve of {side}×{side} entries, of rank 5":
            lambda times: matrix(bench, side * times**0.5, side * times**0.5, 0),
        f"a proved solve of {length}×200, with noise that raises the rank":
            lambda times: matrix(bench, times * length, 200, 0.1),
    }
    rows = []
    for name, work in works.items():
        usual, large = work(1), work(10)
        rows.append([name, *ratio_cells(large.seconds, usual.seconds),
                     *ratio_cells(large.megabytes, usual.megabytes)])
    return ("## At ten times the size\nThe input is synthetic, and has ten times the samples or "
            "entries.\n\n" + markdown(["work at the usual size", "tenfold, s", "usual, s", "ratio",
                                       "tenfold, MB", "usual, MB", "ratio"], rows))
