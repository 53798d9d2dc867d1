"""Recognising MUCT's faces after PCP has cleaned them. Its terms forbid showing any."""
from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np
from joblib import Memory
from scipy.ndimage import median_filter
from sklearn.linear_model import RidgeClassifierCV

from colour.comparison import WAYS, Array, Method, Scores, compare, load, require_count, speckled

PICTURES = 15  # Of each person: three lights by five cameras.
KNOWN = 8
GROUP = 40
PATCH = 12

# Each person's pictures, one person after another.
Group = list[Path]


def listed(folder: Path) -> list[Group]:
    people = defaultdict(list)
    for file in sorted(folder.glob("i*.jpg")):
        people[file.name[1:4]].append(file)
    complete = [files for files in people.values() if len(files) == PICTURES]
    require_count(complete, 199, f"people with {PICTURES} pictures", folder)
    return [sum(complete[first:first + GROUP], []) for first in range(0, len(complete), GROUP)]


def spoilt(faces: Array, covered: bool, random: np.random.Generator) -> Array:
    if not covered:
        return speckled(faces, 0.3, whole_pixels=True, random=random)
    faces = faces.copy()
    for face in faces:
        top, left = (random.integers(side - PATCH + 1) for side in face.shape[:2])
        face[top:top + PATCH, left:left + PATCH] = random.integers(0, 256, 3)
    return faces


def recognise(group: Group, method: Method, covered: bool) -> Scores:
    random = np.random.default_rng(int(group[0].name[1:4]))
    people = np.arange(len(group)) // PICTURES
    known = random.permuted(np.arange(len(group)).reshape(-1, PICTURES) % PICTURES < KNOWN,
                            axis=1).ravel()
    faces = spoilt(load(group), covered, random)
    if method.name in WAYS:
        faces = method.solve(faces, "thwc").low_rank
    elif method.name == "median filter":
        faces = median_filter(faces, (1, 3, 3, 1))
    pixels = faces.reshape(len(faces), -1) / 255
    classifier = RidgeClassifierCV(np.logspace(-3, 3, 13)).fit(pixels[known], people[known])
    right = classifier.predict(pixels[~known]) == people[~known]
    return {"recognised, %": list(100 * right.reshape(-1, PICTURES - KNOWN).mean(axis=1))}


def section(groups: list[Group], memory: Memory) -> str:
    speckle, patches = (compare(partial(memory.cache(recognise), covered=covered),
                                [(groups[:1], groups[1:])], ["median filter", "no PCP"], digits=1)
                        for covered in (False, True))
    return f"""\
## Faces
The 199 people of MUCT with {PICTURES} pictures, of 32×24 pixels, in groups of {GROUP}: the first to
tune on, and the others to test on. A group's faces are the columns of one matrix. A ridge
classifier learns from the low-rank parts of {KNOWN} pictures of each person, on which alone it
chooses its penalty, and names the others. The pairs are people, though a group shares one solve.

With 30% of the pixels of every face spoilt:

{speckle}
With 19% of every face covered, by a square of one random colour:

{patches}"""
