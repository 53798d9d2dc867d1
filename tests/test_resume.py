"""Runs that are killed, starved of disk, or share a folder."""
import json
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

from helpers import QPCP, TINY, karaoke, qpcp, records, rows, run, tables

SLOW = {**TINY, "stft": {"window": 256}, "solver": {"rho": 1.2}}
RESULTS = 16


@pytest.fixture
def uninterrupted():
    for seed in range(RESULTS // 2):
        karaoke(f"data/Wavfile/{seed}.wav", seed, seconds=1.5)
    run(SLOW, out="reference")
    return tables("reference")


def start(*arguments):
    return subprocess.Popen([QPCP, "run", "config.json", "--out", "out", "--jobs", "1", *arguments],
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_resumes_to_the_same_tables(uninterrupted, stop):
    process = start()
    while len(records("out")) < 3:
        assert process.poll() is None
        time.sleep(0.002)
    process.send_signal(stop)
    errors = process.communicate()[1]
    assert process.returncode == -stop
    assert ("resume" in errors) == (stop == signal.SIGINT)

    saved = records("out")
    assert len(saved) < RESULTS
    assert ": missing" in qpcp("report", "out", status=1).stderr
    assert f"{len(saved)} already in" in run(SLOW).stderr
    assert saved.items() <= records("out").items()
    assert tables("out") == uninterrupted


def test_a_full_disk_loses_nothing(uninterrupted):
    """A limit on file size fails writes as a full disk does."""
    run(SLOW, "--shard", "1/2")
    saved, before = records("out"), tables("out")
    result = qpcp("run", "config.json", "--out", "out", status=1,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)))
    assert "cannot write out/" in result.stderr
    assert (records("out"), tables("out")) == (saved, before)
    assert not list(Path("out").rglob(".qpcp-unfinished*"))
    run(SLOW)
    assert tables("out") == uninterrupted


def test_a_record_that_cannot_be_saved_stops_the_run(tiny):
    run(TINY)
    blocked = min(records("out"))
    blocked.unlink()
    (blocked / "in the way").mkdir(parents=True)
    assert f"cannot write {blocked}" in run(TINY, status=1).stderr


@pytest.mark.release
@pytest.mark.parametrize("shards", [[[], []], [["--shard", "1/2"], ["--shard", "2/2"]]])
def test_two_processes_share_a_folder(uninterrupted, shards):
    for process in [start(*arguments) for arguments in shards]:
        errors = process.communicate()[1]
        assert process.returncode == 0, errors
    assert len(records("out")) == RESULTS
    assert tables("out") == uninterrupted


def test_changed_settings_and_files_are_never_served_stale(tiny):
    run(TINY)
    first = tables("out")
    changed = {**TINY, "solver": {"rho": 2}}
    run(changed)
    assert tables("out") != first
    assert "0 results to compute" in run(TINY).stderr
    assert tables("out") == first

    karaoke("data/Wavfile/a.wav", 9)
    Path("data/Wavfile/b.wav").unlink()
    run(TINY)
    run(TINY, out="fresh")
    assert tables("out") == tables("fresh")
    assert {row["clip"] for row in rows("out/scores.csv")} == set("acd")


def test_a_folder_from_a_later_version_is_left_alone(tiny):
    run(TINY)
    text = json.dumps({**json.loads(Path("out/run.json").read_text()), "format": 99})
    Path("out/run.json").write_text(text)
    assert "has format 99" in run(TINY, status=2).stderr
    assert "has format 99" in qpcp("report", "out", status=2).stderr
    assert Path("out/run.json").read_text() == text


@pytest.mark.parametrize("name, text", [
    ("run.json", '{"loss": NaN}'), ("run.json", '{"format": 1}'), ("run.json", "[1]"),
    ("run.json", ""), ("scores.csv", "mine"), ("report.html", "mine"),
])
def test_another_programs_files_are_left_alone(tiny, name, text):
    run(TINY, out="ours")
    Path("out").mkdir()
    Path("out", name).write_text(text)
    assert f"out/{name}: " in run(TINY, status=2).stderr
    assert f"out/{name}: " in qpcp("report", "ours", "--out", "out", status=2).stderr
    assert [(file.name, file.read_text()) for file in Path("out").iterdir()] == [(name, text)]


def test_a_run_json_that_was_cut_short_is_replaced(tiny):
    run(TINY)
    Path("out/run.json").write_bytes(Path("out/run.json").read_bytes()[:300])
    assert "0 results to compute" in run(TINY).stderr
    qpcp("report", "out")
