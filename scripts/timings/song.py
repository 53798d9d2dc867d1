"""`qpcp separate` on a whole song."""
import argparse

import numpy as np
import soundfile

from tables import markdown
from timings import synthetic
from timings.measure import Bench, figure, version_of

RECIPE = ["--method", "complex", "--refine", "best"]


def section(bench: Bench, args: argparse.Namespace) -> str:
    file = args.song or bench.scratch / "song.wav"
    if not args.song:
        soundfile.write(file, np.add(*synthetic.song(1 if bench.quick else 240)), synthetic.RATE)
    commands = {"the defaults": [bench.qpcp, "separate"],
                f"`{' '.join(RECIPE)}`": [bench.qpcp, "separate", *RECIPE]}
    if args.other_qpcp:
        label = f"the same, by {version_of(args.other_qpcp)}"
        commands[label] = [args.other_qpcp, "separate", *RECIPE]
    timings = {name: bench.time([*command, file, "--out", bench.scratch / "parts"])
               for name, command in commands.items()}

    audio = soundfile.info(bench.scratch / "parts/vocals.wav")
    rows = [[name, figure(timed.seconds), f"{timed.seconds / audio.duration:.1%}",
             figure(timed.megabytes)] for name, timed in timings.items()]
    what = f"`{file.name}`" if args.song else "a synthetic song"
    return (f"## A whole song\n`qpcp separate` on {what}: {audio.duration:.0f} s in "
            f"{audio.channels} channels at {audio.samplerate} Hz.\n\n"
            + markdown(["with", "s", "share of the song's length", "peak memory, MB"], rows))
