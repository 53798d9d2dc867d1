"""Times qpcp beside its peers, and writes a page of timings. benchmark.sh builds, and runs this.

Input is synthetic, and the yardsticks are the project's own, unless options name others.
"""
import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from timings import (colour, convergence, hardware, matrices, profiles, runs, scale, scoring, song,
                     suites)
from timings.measure import Bench

PROJECT = Path(__file__).resolve().parents[1]
SECTIONS = {
    "runs": runs.section,
    "profiles": profiles.section,
    "matrices": matrices.section,
    "convergence": convergence.section,
    "colour": colour.section,
    "scale": scale.section,
    "song": song.section,
    "scoring": scoring.section,
    "suites": suites.section,
}


def existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"{text} does not exist")
    return Path(text).resolve()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("benchmark.sh", description=__doc__)
    cores = len(os.sched_getaffinity(0))
    parser.add_argument("--sections", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    parser.add_argument("--cores", type=int, choices=range(1, cores + 1), default=min(2, cores),
                        metavar="N", help="what each side may use (default: %(default)s)")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to check the script")
    parser.add_argument("--out", type=Path, help="default: results/timings.md for all sections at "
                        "full size, and otherwise timings.md in the build folder")
    parser.add_argument("--build", type=existing, default=PROJECT / "build")

    data = parser.add_argument_group("data")
    data.add_argument("--dataset", type=existing, metavar="ROOT", help="clips for `runs`")
    data.add_argument("--layout", choices=runs.METHODS, default="msd100")
    data.add_argument("--match", default="", help="only clips with this in their names")
    data.add_argument("--stereo", type=existing, metavar="ROOT",
                      help="for `profiles`: songs in folders, with a split `tune`")
    data.add_argument("--matrix", type=existing, metavar="NPY",
                      help="for `matrices` and `convergence`: a real one, such as a grey video")
    data.add_argument("--colour", type=existing, metavar="ROOT",
                      help="for `colour`, which needs it: pictures/*.jpg and video/*/input/")
    data.add_argument("--song", type=existing, metavar="FILE", help="for `song`")
    data.add_argument("--stems", type=existing, nargs=2, metavar=("REFERENCE", "ESTIMATE"),
                      help="for `scoring`: two folders of stereo stems with the same names")

    others = parser.add_argument_group("other yardsticks")
    others.add_argument("--baseline", type=existing, metavar="PY",
                        help="called as timings/reference_run.py is")
    others.add_argument("--low-rank-baseline", type=existing, metavar="PY",
                        help="called as timings/reference_pcp.py is")
    others.add_argument("--other-qpcp", type=existing, metavar="PROGRAM",
                        help="another build, for `matrices`, `colour` and `song`")

    args = parser.parse_args()
    whole = not args.quick and set(args.sections) == set(SECTIONS)
    args.out = args.out or (PROJECT / "results" if whole else args.build) / "timings.md"
    return args


def main() -> None:
    args = parse_arguments()
    args.out.parent.mkdir(parents=True, exist_ok=True)
    page = ["<!-- Written by scripts/benchmark.sh. -->\n# Timings\n",
            "[Performance](../docs/performance.md) gives the method.\n\n",
            "**A quick check at tiny size: these figures mean nothing.**\n\n" if args.quick else "",
            hardware.describe(args.build, args.cores)]
    for name in args.sections:
        start = time.perf_counter()
        with tempfile.TemporaryDirectory(dir=args.build) as scratch:
            bench = Bench(args.build / "qpcp", args.cores, Path(scratch), args.quick)
            page.append("\n" + SECTIONS[name](bench, args))
        print(f"{name}: {time.perf_counter() - start:.0f} s", file=sys.stderr)
        args.out.write_text("".join(page), encoding="utf-8")  # A later failure loses nothing.
    print(args.out)


if __name__ == "__main__":
    main()
