"""Users' own programs as methods."""
import json
import sys
from pathlib import Path

import numpy as np
import pytest

from helpers import TINY, qpcp, records, rows, run, scores, sources, tables

# Notes each call, and gives half of the mixture as the voice.
HALF = """
import os, struct, sys
with open("calls", "a") as log:
    print(sys.argv[3:], file=log)
wav = open(sys.argv[1], "rb").read()
start = wav.index(b"data") + 8
samples = struct.unpack(f"{(len(wav) - start) // 4}f", wav[start:])
with open(os.path.join(sys.argv[2].removeprefix("--to="), "vocals.wav"), "wb") as out:
    out.write(wav[:start] + struct.pack(f"{len(samples)}f", *(x / 2 for x in samples)))
"""


def with_command(*command, **settings):
    return {**TINY, "protocol": "paper",
            "methods": ["real", {"name": "mine", "command": list(command), **settings}]}


def with_half(*more, **settings):
    return with_command(sys.executable, "-S", "half.py", "{mixture}", "--to={out}", *more,
                        **settings)


def with_shell(script, **settings):
    return with_command("sh", "-c", script, "sh", "{mixture}", "{out}", **settings)


@pytest.fixture
def half(tiny):
    Path("half.py").write_text(HALF)


def calls():
    return Path("calls").read_text().splitlines() if Path("calls").exists() else []


def test_a_program_gets_the_protocols_mixture_and_is_scored_timed_and_tested(half):
    run(with_half("$HOME; a b"), out="it's {out}")
    assert calls() == 4 * ["['$HOME; a b']"]
    mine = [row for row in rows("it's {out}/scores.csv") if row["method"] == "mine"]
    assert [float(row["nsdr"]) for row in mine] == pytest.approx(8 * [0], abs=1e-4)
    voice, music = (part / np.linalg.norm(part) for part in sources(0))
    assert float(mine[0]["global_sdr"]) == pytest.approx(
        -20 * np.log10(np.linalg.norm(voice - (voice + music) / 2)), abs=0.001)
    assert all(float(row["solve"]) > 0 for row in rows("it's {out}/timings.csv"))
    assert {(row["method"], row["baseline"]) for row in rows("it's {out}/tests.csv")} == {
        ("mine", "real")}
    assert not list(Path("it's {out}").rglob("*.wav"))


def test_it_runs_again_only_for_new_arguments_files_or_version(half):
    def new_calls(config):
        before = len(calls())
        run({**config, "dataset": {**TINY["dataset"], "limit": 1}})
        return len(calls()) - before

    Path("model").write_text("1")
    config = with_half("--model=model")
    assert new_calls(config) == 1
    assert new_calls({**with_half("--model=model", timeout=99), "k": 2}) == 0
    assert new_calls(with_half("--model=model", "--fast")) == 1
    assert new_calls(with_half("--model=model", version="2")) == 1
    for file, text in [("model", "2"), ("half.py", HALF + "# changed")]:
        Path(file).write_text(text)
        assert new_calls(config) == 1


def test_only_run_executes_it(half):
    assert run(with_half(), "--dry-run").stdout.count("to do") == 8
    assert not calls()
    run(with_half())
    min(file for file in records("out") if file.name.startswith("mine")).unlink()
    assert "gap: a (mine): missing" in qpcp("report", "out", status=1).stderr
    qpcp("compare", "out", "out")
    assert len(calls()) == 4


def test_shards_merge_unless_the_program_changed_between_them(half):
    run(with_half())
    for index in (1, 2):
        run(with_half(), "--shard", f"{index}/2", out=f"s{index}")
    qpcp("report", "s1", "s2", "--out", "merged")
    assert tables("merged") == tables("out")
    Path("half.py").write_text(HALF.replace("x / 2", "x / 3"))
    run(with_half(), "--shard", "2/2", out="s2")
    assert "method.files[1].sha256" in qpcp("report", "s1", "s2", status=2).stderr


def test_a_script_beside_the_config_is_found(tiny):
    Path("study").mkdir()
    Path("study/half.py").write_text(HALF)
    Path("study/config.json").write_text(json.dumps(with_half()))
    qpcp("run", "study/config.json")
    assert len(calls()) == 4


@pytest.mark.parametrize("script, cause", [
    ("echo first >&2; echo 'no GPU' >&2; exit 3",
     "the command exited with 3. Its standard error:\n    first\n    no GPU"),
    ("echo first >&2; echo second > /dev/stderr; echo said; exit 1",
     "the command exited with 1. Its standard error:\n    first\n    second\n"
     "    Its standard output:\n    said"),
    ("kill -9 $$", "the command was killed by signal 9"),
    ("echo idle >&2", "the command left no usable estimates"),
    ('echo text > "$2/vocals.wav"', "the command left no usable estimates"),
], ids=range(5))
def test_a_failure_names_the_clip_and_is_not_cached(tiny, script, cause):
    assert f"error: c (mine): {cause}" in run(with_shell(script), status=1).stderr
    assert {key[1] for key in scores("out/scores.csv")} == {"real"}
    assert len(records("out")) == 4


@pytest.mark.parametrize("command, cause", [
    (["python3 mine.py {mixture} {out}"], "There is no shell"),
    (["cp", "{mixture}", "here"], "lacks {out}"),
    (["cp", "{mixture}", "{out}\0"], "NUL"),
])
def test_a_command_that_cannot_work_is_refused_at_once(tiny, command, cause):
    assert cause in run(with_command(*command), status=2).stderr


@pytest.mark.parametrize("first_line, advice", [
    ("#!/bin/sh\r", "./mine has Windows line endings (CRLF)"),
    ("#!/usr/bin/env sh\r", "./mine has Windows line endings (CRLF)"),
    ("#!/no/such/python", "Check its first line, #!/no/such/python"),
])
def test_a_script_whose_interpreter_is_not_found_gets_advice(tiny, first_line, advice):
    Path("mine").write_bytes(f"{first_line}\nexit 0\n".encode())
    Path("mine").chmod(0o755)
    assert advice in run(with_command("./mine", "{mixture}", "{out}"), status=1).stderr
