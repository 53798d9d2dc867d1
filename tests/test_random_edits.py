"""After any edits of files and settings, a resumed run equals a fresh one."""
import json
import os
import random
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from helpers import QPCP, RATE, tables, write

STEMS = ["vocals", "drums", "other", "accompaniment"]
SETTINGS = {
    ("k",): [1, 2],
    ("refinements",): [["none"], ["soft"], ["none", "gate"]],
    ("stft", "window"): [64, 128],
    ("stft", "rate"): [None, RATE // 2],
    ("solver", "rho"): [1.5, 2],
    ("dataset", "excerpt"): [None, {"start": 0.1, "duration": 0.2}],
    ("dataset", "map"): [{}, {"references": {"ignore": "t0"}}],
    ("protocol", "base"): ["authors", "paper"],
    ("protocol", "edges"): ["padded", "whole_frames"],
    ("protocol", "level"): ["normalised", "untouched"],
    ("protocol", "order"): ["sparse_first", "low_rank_first"],
    ("protocol", "criteria"): ["v3", "images"],
    ("methods", 0, "label"): ["mine", "yours"],
    ("methods", 1, "estimates"): ["made", "remade"],
    ("methods", 1, "strict"): [False, True],
}


class Study:
    """Two songs with a folder per stem, two systems' estimates, and a config."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.config = {"dataset": {"layout": "folders", "root": "data"}, "protocol": {},
                       "stft": {"rate": None, "window": 64}, "solver": {"profile": "fast"},
                       "methods": [{"name": "real"}, {"name": "net", "estimates": "made"}]}
        for song in "AB":
            for number, stem in enumerate(["vocals", "drums", "other", "other"]):
                self.fill(f"data/{song}/{stem}/t{number}.wav")
            for system in ("made", "remade"):
                self.fill(f"{system}/{song}/vocals/e0.wav")
                self.fill(f"{system}/{song}/accompaniment/e1.wav")

    def fill(self, file):
        write(file, np.random.default_rng(self.random.getrandbits(32)).normal(0, 0.1, RATE // 3))

    def files(self):
        return sorted(file for root in ("data", "made", "remade")
                      for file in Path(root).rglob("*.wav"))

    def edit(self):
        choose = self.random.choice
        file = choose(self.files())
        song = Path(*file.parts[:2])
        kind = choose(["move", "move", "rename", "swap", "rewrite", "copy", "delete", "set", "set"])
        if kind in ("move", "copy"):
            (folder := song / choose(STEMS)).mkdir(exist_ok=True)
            if folder != file.parent:
                (shutil.move if kind == "move" else shutil.copy)(file, folder / file.name)
        elif kind == "rename":
            file.rename(choose([file.with_stem(f"t{choose(range(6))}"),
                                song / f"{choose(STEMS)}.wav"]))
        elif kind == "swap":
            other = choose(self.files())
            first, second = file.read_bytes(), other.read_bytes()
            file.write_bytes(second)
            other.write_bytes(first)
        elif kind == "rewrite":  # With its old size and time.
            times = file.stat()
            self.fill(file)
            os.utime(file, ns=(times.st_atime_ns, times.st_mtime_ns))
        elif kind == "delete":
            file.unlink()
        else:
            *path, key = setting = choose(list(SETTINGS))
            section = self.config
            for step in path:
                section = section[step]
            section[key] = choose(SETTINGS[setting])
        return kind, file

    def run(self, folder):
        """The exit status, the tables, and the warnings and errors."""
        Path("config.json").write_text(json.dumps(self.config))
        result = subprocess.run([QPCP, "run", "config.json", "--out", folder], capture_output=True,
                                text=True)
        said = [line for line in result.stderr.splitlines()
                if line.startswith(("warning", "error"))]
        return result.returncode, tables(folder), said


@pytest.mark.parametrize("seed", [
    pytest.param(seed, marks=[pytest.mark.release] if 3 <= seed < 8 else [])
    for seed in range(int(os.environ.get("QPCP_RANDOM_STUDIES", 8)))])
def test_a_resumed_run_equals_a_fresh_one(seed):
    study = Study(seed)
    assert study.run("resumed")[0] == 0
    edits = []
    for step in range(8):
        edits.append(study.edit())
        assert study.run("resumed") == study.run(f"fresh{step}"), edits
