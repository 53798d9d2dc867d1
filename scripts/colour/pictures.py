"""Speckle on the 50 pictures of Lu et al. (2016)."""
import time
from functools import partial
from pathlib import Path

import numpy as np
from joblib import Memory
from scipy.ndimage import median_filter

from colour.comparison import (LUMA, WAYS, Array, Method, Scores, compare, load, require_count,
                               scores_of, speckled)
from tables import markdown, read_csv

TUNING_PICTURES = 10
PSNR = "PSNR, dB"
PUBLISHED = {"rpca": "PCP on each channel", "snn": "SNN", "trpca": "tensor RPCA"}
THEIR_PCP = Method("channels", 1, "optimal")
BESIDE_LU = [
    THEIR_PCP, Method("channels"), Method("quaternion", 1, "optimal"), Method("quaternion"),
    Method("stacked", "auto", "optimal"), Method("stacked", "auto"), Method("channels", "auto"),
    Method("quaternion", "auto"), Method("median filter")]


def listed(folder: Path) -> list[Path]:
    files = sorted(folder.glob("*.jpg"), key=lambda file: int(file.stem))
    require_count(files, 50, "pictures", folder)
    return files


def psnr(estimate: Array, clean: Array) -> float:
    """The peak is 255 in the bars of Lu et al., also for pictures that never reach it."""
    return float(10 * np.log10(255 ** 2 / np.mean((estimate - clean) ** 2)))


def restore(file: Path, method: Method, whole_pixels: bool) -> Scores:
    clean = load([file])[0]
    estimate = speckled(clean, 0.1, whole_pixels, np.random.default_rng(int(file.stem)))
    start = time.process_time()
    if method.name in WAYS:
        estimate = method.solve(estimate, "hwc").low_rank.clip(0, 255)
    elif method.name == "median filter":
        estimate = median_filter(estimate, (3, 3, 1))
    seconds = {"seconds": [time.process_time() - start]}
    if method.name == "grey":
        return {"of the luma": [psnr(estimate[..., 0], clean @ LUMA)]} | seconds
    return {PSNR: [psnr(estimate, clean)],
            "of the luma": [psnr(estimate @ LUMA, clean @ LUMA)]} | seconds


def beside_lu(files: list[Path], memory: Memory) -> str:
    bars = {row["picture"]: row for row in read_csv(files[0].with_name("published.csv"))}
    published = {key: np.array([float(bars[file.stem][key]) for file in files])
                 for key in PUBLISHED}
    score = partial(memory.cache(restore), whole_pixels=False)
    ours = {method: scores_of(score, files, method) for method in BESIDE_LU}

    def row(method: Method, own: Scores) -> list[str]:
        settings = [str(method.k), method.profile] if method.name in WAYS else ["", ""]
        return ["ours", method.name, *settings, f"{np.mean(own[PSNR]):.2f}",
                f"{np.sum(own[PSNR] > published['trpca'])}",
                f"{sum(own['seconds']) / sum(ours[THEIR_PCP]['seconds']):.2f}"]

    table = markdown(
        ["Figures", "Method", "k", "Profile", PSNR, "Pictures above tensor RPCA", "Time"],
        [*(["published", name, "", "", f"{published[key].mean():.2f}", "", ""]
           for key, name in PUBLISHED.items()),
         *(row(method, own) for method, own in ours.items())])
    error = abs(ours[THEIR_PCP][PSNR] - published["rpca"]).max()
    return f"""\
## Lu et al. (2016)
Means over their {len(files)} pictures of BSDS500, with a tenth of the entries set to random values.

{table}
- Our first row is their PCP on each channel, and is within {error:.2f} dB of every published bar.
  Their random values are not known, so ours differ. Times are on one core, as ratios to that row.
- Published figures: Lu, Feng, Chen, Liu, Lin and Yan (CVPR 2016), read from the drawing of Fig. 5.
- PSNR has the peak 255, and is that of the low-rank part, clipped to 0 to 255. The median filter
  is 3×3.
"""


def section(files: list[Path], memory: Memory) -> str:
    def table(whole_pixels: bool) -> str:
        def score(file: Path, method: Method) -> Scores:
            scores: Scores = memory.cache(restore)(file, method, whole_pixels)
            return {metric: values for metric, values in scores.items() if metric != "seconds"}

        return compare(score, [(files[:TUNING_PICTURES], files[TUNING_PICTURES:])],
                       ["median filter", "no PCP"], digits=2)

    return f"""\
## Pictures
Tuned on the first {TUNING_PICTURES} of those pictures, and tested on the others. A tenth of the
entries are spoilt, each colour on its own:

{table(False)}
A tenth of the pixels are spoilt, in all three colours:

{table(True)}"""
