#!/usr/bin/python3
"""Times `qpcp eval` beside mir_eval on one core, for the source and the image criteria.

mir_eval is timed on arrays in memory; qpcp as a whole process, which starts and reads WAV files.
Needs python3-mir-eval and python3-soundfile. Keep the machine otherwise idle.
"""
import argparse
import json
import os
import statistics
import tempfile
import time
from pathlib import Path

from compare_speed import ratio_row, timed
from tables import markdown

REPEATS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Path, help="a folder of true stereo stems")
    parser.add_argument("estimate", type=Path, help="a folder of estimates with the same names")
    parser.add_argument("--qpcp", default="build/qpcp")
    args = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    # Only now, since OpenBLAS counts its cores when it is loaded.
    import numpy as np
    import soundfile
    from mir_eval.separation import bss_eval_images, bss_eval_sources

    names = sorted(file.name for file in args.reference.iterdir())
    rate = soundfile.info(args.reference / names[0]).samplerate
    stereo = np.array([[soundfile.read(folder / name)[0] for name in names]
                       for folder in (args.reference, args.estimate)])
    rows = []
    for metric, signals, score in [("sources", stereo.mean(-1), bss_eval_sources),
                                   ("images", stereo, bss_eval_images)]:
        start = time.perf_counter()
        sdr = score(*signals, compute_permutation=False)[0]
        theirs = time.perf_counter() - start
        with tempfile.TemporaryDirectory() as folder:
            command = [args.qpcp, "eval", "--json", "--metric", metric]
            for side, sources in zip(("--reference", "--estimate"), signals):
                command.append(side)
                for samples in sources:
                    command.append(f"{folder}/{len(command)}.wav")
                    soundfile.write(command[-1], samples, rate, subtype="FLOAT")
            runs = [timed(command) for _ in range(REPEATS)]
        gap = np.abs(sdr - json.loads(runs[0].output)["sdr"]).max()
        ours = statistics.median(run.seconds for run in runs)
        rows.append([*ratio_row(metric, theirs, ours), f"{gap:.1e}"])
    print(markdown(["criteria", "mir_eval, s", "qpcp, s", "ratio", "SDR gap, dB"], rows))


if __name__ == "__main__":
    main()
