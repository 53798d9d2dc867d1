"""Prints results/colour.md: PCP on colour pictures, video and faces. Run it through python.sh."""
import argparse
import hashlib
from pathlib import Path

from joblib import Memory

from colour import faces, pictures, videos
from qpcp import _core

INTRODUCTION = """\
# Colour pictures, video and faces
[Results](../docs/results.md#colour) draws the conclusions. All spoiling is synthetic and seeded.

Where the ways of taking colour are compared, each has its own k, tuned on other pictures, sequences
or people, and the profile is `fast`. *Grey* is real PCP on the luma. A difference is a row's figure
less that of quaternion PCP, with its 95% interval by a paired t-test. It is bold if it is
significant at 5%, after Bonferroni's correction for its column.
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with pictures/, video/ and faces/")
    parser.add_argument("runs", type=Path, help="keeps each score, so that this build can resume")
    args = parser.parse_args()
    build = hashlib.sha256(Path(_core.__file__).read_bytes()).hexdigest()[:16]
    memory = Memory(args.runs / build, verbose=0)
    photographs = pictures.listed(args.data / "pictures")
    sequences = videos.listed(args.data / "video")
    groups = faces.listed(args.data / "faces")
    print(INTRODUCTION, pictures.beside_lu(photographs, memory),
          pictures.section(photographs, memory), videos.masks(sequences, memory),
          videos.section(sequences, memory), faces.section(groups, memory), sep="\n", end="")


if __name__ == "__main__":
    main()
