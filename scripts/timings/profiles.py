"""The paper's three methods under each profile, as `qpcp time` prints them."""
import argparse
import json
import shutil

from timings.measure import REFERENCES, Bench

CONFIG = "configs/profiles.json"
REPEATS = 9  # The fewest whose intervals leave out the quickest and the slowest sample.


def section(bench: Bench, args: argparse.Namespace) -> str:
    config = json.loads((REFERENCES.parents[1] / CONFIG).read_text(encoding="utf-8"))
    if args.stereo:
        config["dataset"]["root"] = str(args.stereo)
    else:
        config["dataset"] = {"layout": "demo", "synthetic": {"songs": 1, "seconds": 4}}
    if bench.quick:
        config["stft"] = {"rate": 1000, "window": 32}
    file = bench.scratch / "profiles.json"
    file.write_text(json.dumps(config), encoding="utf-8")
    repeats = f"--repeats={2 if bench.quick else REPEATS}"
    tables = bench.time([bench.qpcp, "time", file, repeats, "-o", bench.scratch / "times"]).output
    picture = args.out.with_name("score-against-time.svg")
    shutil.copy(bench.scratch / "times/plots" / picture.name, picture)
    times = tables.split("\n## ")[0].partition("\n")[2]
    return (f"## The profiles\n`qpcp time {CONFIG} {repeats}`\n{times}\n"
            f"![The voice's score against time]({picture.name})\n")
