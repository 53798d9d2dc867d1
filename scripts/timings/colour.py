"""Proved solves of colour pictures and videos, which are given to each build as arrays."""
import argparse
import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from tables import markdown
from timings.matrices import builds_of
from timings.measure import Bench, figure

EVERY = 5  # Of the pictures, only each fifth is timed.


def read(source: Path) -> NDArray[np.uint8]:
    """A picture as height × width × 3, or a folder of frames as pixels × frames × 3."""
    if source.is_dir():
        return np.stack([read(frame).reshape(-1, 3) for frame in sorted(source.iterdir())], axis=1)
    return np.asarray(Image.open(source).convert("RGB"))


def section(bench: Bench, args: argparse.Namespace) -> str:
    if not args.colour:
        return ""
    kinds = {"pictures": sorted(args.colour.glob("pictures/*.jpg"))[::EVERY],
             "videos": sorted(args.colour.glob("video/*/input"))}
    builds = builds_of(bench, args)
    given = bench.scratch / "x.npy"
    rows = []
    for kind, sources in kinds.items():
        if not sources:
            continue
        solves = np.zeros((len(builds), len(sources), 3))
        for index, source in enumerate(sources):
            np.save(given, read(source))
            for solver, results in zip(builds.values(), solves):
                seconds = bench.time(solver(given, bench.scratch)).seconds
                summary = json.loads((bench.scratch / "summary.json").read_text())
                results[index] = seconds, summary["iterations"], summary["duality_gap"]
        for name, results in zip(builds, solves):
            times, rounds, gaps = results.T
            ratios = times / solves[0, :, 0]
            rows.append([f"{len(sources)} {kind}", name, figure(times.mean()),
                         f"{figure(times.sum() / solves[0, :, 0].sum())}× "
                         f"({figure(ratios.min())} to {figure(ratios.max())})",
                         f"{rounds.mean():.0f}", f"{gaps.max():.1e}"])
    return ("## Colour pictures and video\n`qpcp decompose` on arrays of pure quaternions, once "
            "each. In brackets is the range over the inputs.\n\n" + markdown(
                ["inputs", "solver", "mean, s", "over qpcp's", "mean rounds", "largest proved gap"],
                rows))
