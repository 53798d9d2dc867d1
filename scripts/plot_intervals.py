"""Draws intervals, one above another. Standard input is JSON: {label: [value, low, high]}."""
import argparse
import json
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from timings.plots import save


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="an SVG file")
    parser.add_argument("axis", help="what the values are")
    args = parser.parse_args()
    intervals = json.load(sys.stdin)
    value, low, high = np.transpose(list(intervals.values()))

    picture = Figure(figsize=(7.5, 1 + 0.4 * len(intervals)), layout="constrained")
    axes = picture.subplots()
    axes.axvline(0, color="grey", linewidth=1)
    axes.errorbar(value, list(intervals), xerr=[value - low, high - value], fmt="o", capsize=4)
    axes.set(xlabel=args.axis, ylim=(len(intervals) - 0.5, -0.5))
    axes.grid(axis="x", alpha=0.3)
    save(picture, args.picture)


if __name__ == "__main__":
    main()
