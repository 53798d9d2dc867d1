"""BSS Eval on one core: the Python package and `qpcp eval`, beside their peers."""
import argparse
import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from tables import markdown
from timings import synthetic
from timings.call_scorers import SCORERS
from timings.measure import REFERENCES, Bench, Command, ratio_cells
from timings.synthetic import Samples

REPEATS = 5


def read_stems(reference: Path, estimate: Path) -> tuple[Samples, int]:
    """2 × sources × samples × channels, and the rate."""
    names = sorted(file.name for file in reference.iterdir())
    stems = [[soundfile.read(folder / name, always_2d=True)[0] for name in names]
             for folder in (reference, estimate)]
    return np.array(stems), soundfile.info(reference / names[0]).samplerate


def synthetic_stems(seconds: float, channels: int) -> tuple[Samples, int]:
    truth = np.array(synthetic.song(seconds))[..., :channels]
    artefacts = 0.005 * np.random.default_rng(1).standard_normal(truth.shape)
    return np.array([truth, 0.9 * truth + 0.2 * truth[::-1] + artefacts]), synthetic.RATE


def time_command(bench: Bench, metric: str, stems: Samples, rate: int) -> dict[str, Any]:
    command: Command = [bench.qpcp, "eval", "--json", "--metric", metric]
    signals = stems.mean(axis=-1) if metric == "sources" else stems
    for side, sources in zip(("reference", "estimate"), signals):
        files = [bench.scratch / f"{side}{index}.wav" for index in range(len(sources))]
        for file, samples in zip(files, sources):
            soundfile.write(file, samples, rate, subtype="FLOAT")
        command = [*command, f"--{side}", *files]
    [timed] = bench.best_in_turns(REPEATS, [command])
    scores = json.loads(timed.output)
    names = ["sdr", "sir", "sar"] if metric == "sources" else ["sdr", "isr", "sir", "sar"]
    return {"seconds": timed.seconds, "scores": [scores[name] for name in names]}


def compare(bench: Bench, stems: Samples, rate: int, packages: list[str]) -> str:
    """A row for each pair of a peer's function and a counterpart of qpcp's."""
    np.save(bench.scratch / "stems.npy", stems)
    found = json.loads(bench.time([
        "env", f"PYTHONPATH={Path(bench.qpcp).parent / 'python'}", sys.executable,
        REFERENCES / "call_scorers.py", bench.scratch / "stems.npy",
        str(1 if bench.quick else REPEATS), *packages]).output)
    ours = [(name.split(".")[1], name, found.pop(name))
            for name in list(found) if name.startswith("qpcp.")]
    ours += [(f"bss_eval_{metric}", f"qpcp eval --metric {metric}",
              time_command(bench, metric, stems, rate)) for metric in ("sources", "images")]
    return markdown(["qpcp", "peer", "peer, s", "qpcp, s", "ratio", "largest gap, dB"], [
        [f"`{label}`", peer.split(".")[0], *ratio_cells(theirs["seconds"], result["seconds"]),
         f"{np.nanmax(np.abs(np.subtract(theirs['scores'], result['scores']))):.1e}"]
        for function, label, result in ours
        for peer, theirs in found.items()
        if peer.endswith("." + function)])


def section(bench: Bench, args: argparse.Namespace) -> str:
    stems, rate = read_stems(*args.stems) if args.stems else (
        synthetic_stems(1, 1) if bench.quick else synthetic_stems(30, 2))
    return (f"## Scoring\n{stems.shape[1]} {'recorded' if args.stems else 'synthetic'} sources of "
            f"{stems.shape[2] / rate:.0f} s at {rate} Hz, on one core. Only fast_bss_eval seeks "
            "a permutation. Functions take arrays; `qpcp eval` also starts up and reads files.\n\n"
            + compare(replace(bench, cores=1), stems, rate, list(SCORERS)))
