"""Tunes each way of taking colour, and tests it against quaternion PCP."""
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np
import scipy.stats
from numpy.typing import NDArray
from PIL import Image

import qpcp
from tables import markdown

Array = NDArray[Any]
Item = TypeVar("Item")
# By metric, a figure for each unit of the test: a picture, a sequence or a person. The first is
# the one to tune by.
Scores = dict[str, list[float]]

WAYS = ["quaternion", "channels", "stacked", "grey"]
LUMA = np.array([0.299, 0.587, 0.114])


@dataclass(frozen=True)
class Method:
    """One of WAYS, or a baseline."""

    name: str
    k: float | Literal["auto"] = 1
    profile: str = "fast"

    def solve(self, colours: Array, axes: str) -> qpcp.PcpResult:
        """The parts have the axis c, which for grey has the length 1."""
        grey = self.name == "grey"
        options: dict[str, Any] = dict(colour="quaternion" if grey else self.name,
                                       profile=self.profile)
        return qpcp.pcp((colours @ LUMA)[..., np.newaxis] if grey else colours, self.k, axes=axes,
                        diagnose=False, jobs=1, **options)


def load(files: Sequence[Path]) -> Array:
    return np.array([np.asarray(Image.open(file)) for file in files], float)


def speckled(colours: Array, share: float, whole_pixels: bool,
             random: np.random.Generator) -> Array:
    """With that share of the pixels, or else of the entries, set to random levels."""
    hit = random.random((*colours.shape[:-1], 1 if whole_pixels else 3)) < share
    return np.where(hit, random.integers(0, 256, colours.shape), colours)


def require_count(found: Sequence[object], count: int, what: str, folder: Path) -> None:
    if len(found) != count:
        sys.exit(f"{folder} has {len(found)} {what}, and not {count}")


def scores_of(score: Callable[[Item, Method], Scores], items: Sequence[Item],
              method: Method) -> Scores:
    return joined([score(item, method) for item in items])


def joined(parts: list[Scores]) -> Scores:
    return {metric: [value for part in parts for value in part[metric]] for metric in parts[0]}


def tuned(score: Callable[[Item, Method], Scores], items: Sequence[Item], way: str) -> Method:
    """Climbs from k = 1 by steps of a half, a quarter and an eighth of an octave."""
    def at(eighths: int) -> Method:
        return Method(way, round(2 ** (eighths / 8), 2))

    @cache
    def mean(eighths: int) -> float:
        return float(np.mean(next(iter(scores_of(score, items, at(eighths)).values()))))

    best = 0
    for step in (4, 2, 1):
        while (better := max(best, best - step, best + step, key=mean)) != best:
            best = better
    return at(best)


def difference(values: list[float], others: list[float], digits: int, tests: int = 1) -> str:
    if values == others:
        return "none"
    test = scipy.stats.ttest_rel(values, others)
    low, high = test.confidence_interval()
    mean = f"{np.mean(values) - np.mean(others):+.{digits}f}"
    mark = "**" if test.pvalue * tests < 0.05 else ""
    return f"{mark}{mean}{mark} ({low:+.{digits}f} to {high:+.{digits}f})"


def compare(score: Callable[[Item, Method], Scores], folds: list[tuple[list[Item], list[Item]]],
            baselines: list[str], digits: int) -> str:
    """A table. Each fold has the items to tune on, and those to test on."""
    results, ks = {}, {}
    for name in WAYS + baselines:
        methods = [tuned(score, tuning, name) if name in WAYS else Method(name)
                   for tuning, _ in folds]
        results[name] = joined([scores_of(score, test, method)
                                for (_, test), method in zip(folds, methods)])
        ks[name] = "; ".join(f"{method.k}" for method in methods if name in WAYS)
    quaternion = results["quaternion"]

    def cells(own: Scores, metric: str) -> list[str]:
        if metric not in own:
            return ["", ""]
        tests = sum(metric in scores for scores in results.values()) - 1
        return [f"{np.mean(own[metric]):.{digits}f}",
                "" if own is quaternion else difference(own[metric], quaternion[metric], digits,
                                                        tests)]

    return markdown(
        ["Method", "k", *(heading for metric in quaternion for heading in (metric, "difference"))],
        [[name, ks[name], *(cell for metric in quaternion for cell in cells(own, metric))]
         for name, own in results.items()])
