"""Shards, the Snakemake workflow, comparing runs, and folders of each format version."""
import shutil
from pathlib import Path

import pytest

from helpers import PROJECT, QPCP, TINY, call, karaoke, qpcp, records, rows, run, tables


def test_shards_merge_and_gaps_are_named(tiny):
    run(TINY)
    for index in (1, 2, 3):
        run(TINY, "--shard", f"{index}/3", out=f"s{index}")
    assert "gap: b: missing" in qpcp("report", "s1", "s3", status=1).stderr
    assert qpcp("report", "s1", "s2", "s3").stdout == Path("out/table.md").read_text()
    qpcp("report", "s3", "s1", "s2", "--out", "merged")
    assert tables("merged") == tables("out")
    qpcp("compare", "merged", "out", "--tolerance", "0")


def test_conflicts_are_named(tiny):
    run(TINY, out="first")
    karaoke("data/Wavfile/c.wav", 9)
    run(TINY, out="second")
    assert "c: conflict" in qpcp("report", "first", "second", status=1).stderr
    run({**TINY, "k": 2}, out="other")
    assert "k: [1] → [2]" in qpcp("report", "first", "other", status=2).stderr
    assert "other settings" in qpcp("report", "first", "--out", "other", status=2).stderr


def test_compare_exits_by_the_tolerance(tiny):
    run(TINY, out="a")
    run({**TINY, "k": 1.2}, out="b")
    output = qpcp("compare", "a", "b", status=1).stdout
    assert "Setting k" in output and "past the tolerance" in output
    assert "within the tolerance" in qpcp("compare", "a", "b", "--tolerance", "50").stdout
    run(TINY, "--shard", "1/2", out="half")
    assert "b (real) has scores only in A" in qpcp("compare", "a", "half", status=1).stdout


def test_the_workflow_runs_locally_and_notices_changes(tiny):
    out = "it's {a} $run"
    Path("data").rename("my; data")

    def snakemake(status=0):
        return call("snakemake", "--snakefile", PROJECT / "workflow/Snakefile", "--cores", 2,
                    "--config", "experiment=config.json", "data=my; data", f"qpcp={QPCP}",
                    f"out={out}", "shards=2", status=status)

    snakemake()
    run(TINY, "--data", "my; data")
    assert tables(out) == tables("out")

    saved = records(f"{out}/shards/1-of-2")
    Path("my; data/Wavfile/b.wav").write_bytes(b"")
    assert "b.wav: is empty" in snakemake(status=1).stderr
    assert {row["clip"] for row in rows(f"{out}/scores.csv")} == set("acd")
    assert records(f"{out}/shards/1-of-2") == saved


@pytest.mark.parametrize("version", [1])
def test_folders_of_every_format_open_whole(version):
    original = PROJECT / f"tests/formats/{version}"
    shutil.copytree(original, "old", ignore=shutil.ignore_patterns("*.csv"))
    qpcp("report", "old")
    for name in ("scores.csv", "summary.csv", "tests.csv"):
        old, new = rows(original / name), rows(f"old/{name}")
        assert len(old) == len(new) > 0
        assert all(before.items() <= after.items() for before, after in zip(old, new))
