"""`qpcp time`. No test asserts how long something takes, beyond a sleep's least length."""
import json
import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import TINY, call, karaoke, qpcp, rows, run, sources, write

PROGRAM = """#!/bin/sh
mkdir lock || exit
echo "$1 $(nproc)" >> calls
sleep "$4"
cp "$2" "$3/vocals.wav"
rmdir lock
[ "$(wc -l < calls)" != "$FAIL_AT" ]
"""


def program(name, seconds=0):
    Path("sep.sh").write_text(PROGRAM)
    Path("sep.sh").chmod(0o755)
    return {"name": name, "command": ["./sep.sh", name, "{mixture}", "{out}", str(seconds)]}


def time(config, *arguments, out="out", status=0):
    Path("config.json").write_text(json.dumps(config))
    return qpcp("time", "config.json", "--out", out, *arguments, status=status)


def first_table(markdown):
    header, _, *lines = [[cell.strip() for cell in line.split("|")[1:-1]]
                         for line in markdown.split("\n- ")[0].splitlines() if line.startswith("|")]
    return {line[0]: dict(zip(header, line)) for line in lines}


def numbers(cell):
    return [float(word) for word in cell.translate(str.maketrans("(–)%", "    ")).split()]


def set_seconds(folder, seconds):
    """Puts known samples in place of the measured ones: by variant, one for each repeat."""
    manifest = json.loads(Path(folder, "run.json").read_text())
    manifest["times"]["busy"] = False
    for timed, values in zip(manifest["times"]["variants"], seconds):
        for samples in timed["clips"].values():
            for sample, value in zip(samples, values):
                sample["seconds"] = value
    Path(folder, "run.json").write_text(json.dumps(manifest))


def test_every_sample_is_kept_and_the_table_follows_from_them(tiny):
    config = {**TINY, "methods": ["complex", "real", "ideal-binary"]}
    table = first_table(time(config).stdout)
    samples = rows("out/times.csv")
    assert len(samples) == 4 * 3 * 5 and {row["repeat"] for row in samples} == set("12345")
    assert all(float(row[column]) > 0 for row in samples
               for column in ("seconds", "cpu_seconds", "peak_memory", "load_seconds"))
    run(config, out="plain")
    rounds = {(row["clip"], row["method"]): row["iterations"] for row in rows("plain/timings.csv")}
    assert all(row["rounds"] == rounds[row["clip"], row["method"]] for row in samples)
    assert Path("out/scores.csv").read_bytes() == Path("plain/scores.csv").read_bytes()

    assert list(table) == ["complex", "real", "ideal-binary (oracle)"]
    means = [statistics.mean(float(row["seconds"]) for row in samples
                             if (row["method"], row["repeat"]) == ("real", repeat))
             for repeat in "12345"]
    assert numbers(table["real"]["Seconds"]) == pytest.approx(
        [statistics.median(means), min(means), max(means)], rel=0.01)
    [score] = [row["mean"] for row in rows("plain/summary.csv")
               if (row["method"], row["source"], row["metric"]) == ("real", "vocals", "nsdr")]
    assert table["real"]["GNSDR"] == f"{float(score):.2f}"
    assert "Seconds" in Path("out/table-times.tex").read_text()
    assert "against time" in Path("out/report.html").read_text()
    assert "holds times" in run(config, status=2).stderr


def test_known_samples_give_known_figures(tiny):
    time(TINY)
    set_seconds("out", [[0.5, 0.49, 0.51, 0.52, 0.48], [1, 1.1, 0.9, 2, 1.05]])
    result = qpcp("report", "out")
    table = first_table(result.stdout)
    assert table["real"]["Seconds"] == "0.500 (0.480–0.520)"
    assert table["real"]["Share of audio"] == "50.0%"
    # The third quotient from each end, of the 25.
    assert numbers(table["complex"]["Ratio"]) == pytest.approx([2.1, 0.9 / 0.5, 2 / 0.5], abs=0.005)
    assert "94% confidence for the seconds and 95% for the ratios" in result.stdout
    assert "spread is wide" in result.stderr and "for complex (105%)." in result.stderr
    assert "busy" not in result.stderr


def test_programs_take_turns_on_the_stated_cores_and_nothing_is_cached(tiny):
    config = {**TINY, "dataset": {**TINY["dataset"], "limit": 2},
              "methods": [program("a", 0.05), program("b")]}
    for _ in range(2):
        Path("calls").unlink(missing_ok=True)
        time(config, "--repeats", 2)
        calls = Path("calls").read_text().splitlines()
        assert [line[0] for line in calls] == 6 * ["a", "b"] and set(calls[4:]) == {"a 1", "b 1"}
    for row in rows("out/times.csv"):
        assert row["method"] == "b" or float(row["seconds"]) >= 0.05
        assert row["peak_is_bound"] == "true"
    time(config, "--repeats", 1, "--jobs", 2)


def test_a_programs_own_memory_and_cpu_time_are_measured():
    karaoke("data/Wavfile/a.wav", 0)
    work = ("import shutil, sys, time; block = b'x' * 300_000_000\n"
            "while time.process_time() < 0.2: pass\n"
            "shutil.copy(sys.argv[1], sys.argv[2] + '/vocals.wav')")
    time({**TINY, "methods": [
        {"name": "big", "command": [sys.executable, "-c", work, "{mixture}", "{out}"]}, "real"]},
        "--repeats", 1)
    real, big = rows("out/times.csv")
    assert 300e6 < float(big["peak_memory"]) < 400e6 and big["peak_is_bound"] == "false"
    assert float(big["cpu_seconds"]) >= 0.2 and float(real["peak_memory"]) < 200e6


def test_a_failure_in_one_repeat_takes_its_clip_from_every_row(tiny, monkeypatch):
    monkeypatch.setenv("FAIL_AT", "6")  # After four warm-ups, the second repeat of the first clip.
    result = time({**TINY, "methods": ["real", program("mine")]}, "--repeats", 2, status=1)
    assert "a (mine): the command exited with 1" in result.stderr
    assert "over 3 clips" in result.stdout and "Left out are the clips" in result.stdout


def test_a_busy_machine_is_warned_of(tiny):
    spinners = [subprocess.Popen(["sh", "-c", "while :; do :; done"])
                for _ in os.sched_getaffinity(0)]
    try:
        result = time({**TINY, "methods": [program("mine", 0.1)]}, "--repeats", 2)
    finally:
        for spinner in spinners:
            spinner.kill()
            spinner.wait()
    assert "warning: The machine was busy" in result.stderr and "was busy" in result.stdout


def test_saved_estimates_have_no_time(tiny):
    write("net/a/vocals.wav", sources(0)[0])
    config = {**TINY, "methods": [{"name": "net", "estimates": "net"}]}
    assert "nothing to time" in time(config, status=2).stderr


def test_compare_gives_ratios_and_fails_only_on_a_sure_slowdown(tiny):
    time(TINY, out="a")
    shutil.copytree("a", "b")
    usual = [1, 1.01, 0.99, 1.02, 0.98]
    set_seconds("a", [usual, usual])
    set_seconds("b", [[1.5 * value for value in usual], [0.9, 1, 1.3, 1.4, 1.5]])
    table = first_table(qpcp("compare", "a", "b").stdout)
    assert numbers(table["real, k = 1"]["Ratio"]) == pytest.approx([1.5, 1.46, 1.55], abs=0.006)
    assert "over 10% for real, k = 1." in qpcp("compare", "a", "b", "--slowdown", 10,
                                               status=1).stdout
    qpcp("compare", "a", "b", "--slowdown", 50)
    qpcp("compare", "b", "a", "--slowdown", 20)
    run(TINY)
    assert "needs a folder of `qpcp time`" in qpcp("compare", "a", "out", "--slowdown", 1,
                                                   status=2).stderr


def test_google_benchmarks_own_tool_reads_the_json(tiny):
    time(TINY, "--repeats", 3, out="a")
    set_seconds("a", [[1, 1, 1]] * 2)
    qpcp("report", "a", "--out", "b")
    set_seconds("b", [[2, 2, 2], [1, 1, 1]])
    for folder in "ab":
        qpcp("report", folder)
    call(sys.executable, "/usr/share/benchmark/compare.py", "--dump_to_json", "diff.json",
         "benchmarks", "a/benchmark.json", "b/benchmark.json")
    changes = {entry["name"]: entry for entry in json.loads(Path("diff.json").read_text())}
    assert [m["time"] for m in changes["real, k = 1/a"]["measurements"]] == [1, 1, 1]
    assert changes["complex, k = 1/d_median"]["measurements"][0]["time"] == 0
    assert changes["real, k = 1/a"]["utest"]["time_pvalue"] < 0.2
