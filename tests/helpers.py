"""Runs the binary, and makes synthetic input for it."""
import csv
import hashlib
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import soundfile

PROJECT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("QPCP_BUILD", PROJECT / "build"))
QPCP = BUILD / "qpcp"
FULL = bool(os.environ.get("QPCP_TEST_FULL"))
RATE = 8000
TINY = {"dataset": {"layout": "mir1k", "root": "data"}, "stft": {"window": 128}, "k": 1}
TABLES = ["scores.csv", "summary.csv", "tests.csv", "table.md", "table.tex"]
METRICS = ["nsdr", "sdr", "isr", "sir", "sar"]


def call(*command, status=0, **options):
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                            errors="replace", timeout=900, **options)
    assert result.returncode == status, result.stdout + result.stderr
    return result


def qpcp(*arguments, **options):
    return call(QPCP, *arguments, **options)


def run(config, *arguments, out="out", status=0):
    Path("config.json").write_text(json.dumps(config))
    return qpcp("run", "config.json", "--out", out, *arguments, status=status)


def rows(file):
    with open(file, encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))


def cells(markdown):
    """Of one table, less its header."""
    return [[cell.strip() for cell in line.split("|")[1:-1]]
            for line in markdown.splitlines() if line.startswith("|")][2:]


def scores(file):
    """Maps (clip, method, source, metric) to each score that is defined."""
    return {
        (row["clip"], row["method"], row["source"], metric): float(row[metric])
        for row in rows(file)
        for metric in METRICS
        if row[metric]
    }


def tables(folder):
    return {name: Path(folder, name).read_bytes() for name in TABLES}


def records(folder):
    """Maps each record to when it was written."""
    return {file: file.stat().st_mtime_ns for file in Path(folder).glob("records/*/*.json")}


def rewrite_identities(folder, change):
    """Makes a folder what another version of qpcp would have written."""
    manifest = json.loads(Path(folder, "run.json").read_text())
    for entry in (entry for clip in manifest["clips"] for entry in clip["results"]):
        if entry["record"]:
            file = Path(folder, entry["record"] + ".json")
            record = json.loads(file.read_text())
            file.unlink()
            change(record["identity"])
            text = json.dumps(record["identity"], separators=(",", ":"), sort_keys=True)
            entry["record"] = entry["record"][:-24] + hashlib.sha256(text.encode()).hexdigest()[:24]
            Path(folder, entry["record"] + ".json").write_text(json.dumps(record))
    Path(folder, "run.json").write_text(json.dumps(manifest))


def sources(seed, seconds=1.0, rate=RATE):
    """A gliding voice and a repeating accompaniment."""
    random = np.random.default_rng(seed)
    time = np.arange(round(seconds * rate)) / rate
    glide = random.uniform(300, 500) * time + 40 * np.sin(9 * time)
    voice = 0.3 * np.sin(2 * np.pi * glide) + 0.01 * random.standard_normal(len(time))
    return voice, np.resize(random.uniform(-0.3, 0.3, 64), len(time))


def write(file, samples, rate=RATE, **options):
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(file, samples, rate, **options)


def karaoke(file, seed, seconds=1.0, rate=RATE, **options):
    write(file, np.column_stack(sources(seed, seconds, rate)[::-1]), rate, **options)


def stereo_song(folder, seed, seconds=1.0):
    voice, music = sources(seed, seconds)
    write(Path(folder, "vocals.wav"), voice)
    write(Path(folder, "accompaniment.wav"), np.column_stack([music, music[::-1]]))
