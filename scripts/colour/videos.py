"""The foreground of eight sequences, from SBI and CDnet 2014."""
from pathlib import Path

import numpy as np
from joblib import Memory

import qpcp
from colour.comparison import (WAYS, Array, Method, Scores, compare, difference, load,
                               require_count, scores_of)
from tables import markdown

F_MEASURE = "F-measure"
FOREGROUND = 255
NOT_SCORED = [85, 170]
BARE_MEDIAN = "median over time, with Otsu's threshold alone"
MASKS = {"`decompose`": Method("quaternion", 1, "optimal"),
         "with `--profile fast`": Method("quaternion"),
         "median, same clean-up": Method("median over time"),
         "median, Otsu's alone": Method(BARE_MEDIAN)}


def listed(folder: Path) -> list[Path]:
    sequences = sorted(frames.parent for frames in folder.glob("*/input"))
    require_count(sequences, 8, "sequences", folder)
    return sequences


def otsu(values: Array) -> float:
    counts, edges = np.histogram(values, 256)
    below = np.cumsum(counts)[:-1] / values.size
    moment = np.cumsum(counts * np.arange(256)) / values.size
    between = (moment[-1] * below - moment[:-1]) ** 2 / (below * (1 - below))
    return float(edges[1 + between.argmax()])


def f_measure(sequence: Path, method: Method) -> Scores:
    files = sorted(sequence.glob("input/in*"))
    frames = load(files)
    sparse = (method.solve(frames, "thwc").sparse if method.name in WAYS
              else frames - np.median(frames, axis=0))
    if method.name == BARE_MEDIAN:
        moduli = np.linalg.norm(sparse, axis=3)
        mask = moduli > otsu(moduli)
    else:
        mask = qpcp.foreground(sparse, axes="thwc").mask
    truths = sorted(sequence.glob("groundtruth/gt*"))
    numbers = [file.stem.removeprefix("in") for file in files]
    truth = load(truths)
    found = mask[[numbers.index(file.stem.removeprefix("gt")) for file in truths]]
    found &= ~np.isin(truth, NOT_SCORED)
    wanted = truth == FOREGROUND
    return {F_MEASURE: [2 * np.sum(found & wanted) / (found.sum() + wanted.sum())]}


def masks(sequences: list[Path], memory: Memory) -> str:
    columns = [scores_of(memory.cache(f_measure), sequences, method)[F_MEASURE]
               for method in MASKS.values()]
    table = markdown(["Sequence", *MASKS], [
        *([sequence.name, *(f"{value:.3f}" for value in values)]
          for sequence, *values in zip(sequences, *columns)),
        ["mean", *(f"{np.mean(values):.3f}" for values in columns)]])
    return f"""\
## The foreground mask
F-measures at the defaults, over the frames that have a true mask. The baseline's background is each
pixel's median over time. Its difference from the frames gets either the clean-up of
[our mask](../docs/colour.md#find-what-moves), or Otsu's threshold on its modulus.

{table}
`decompose` differs from the last column by {difference(columns[0], columns[-1], 3)}, and from the
one before it by {difference(columns[0], columns[-2], 3)}.
"""


def section(sequences: list[Path], memory: Memory) -> str:
    sbi = [sequence for sequence in sequences if sequence.name.startswith("sbi-")]
    cdnet = [sequence for sequence in sequences if sequence not in sbi]
    table = compare(memory.cache(f_measure), [(sbi, cdnet), (cdnet, sbi)], ["median over time"],
                    digits=3)
    return f"""\
## Video
The first k is tuned on SBI's sequences and tested on CDnet's, and the second the other way round.
Every mask has the same clean-up.

{table}"""
