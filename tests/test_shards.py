"""Shards, comparing runs, and folders of each format version."""
import shutil
from pathlib import Path

import numpy as np
import pytest

from helpers import (PROJECT, TINY, karaoke, qpcp, rewrite_identities, rows, run, sources, tables,
                     write)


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


@pytest.mark.parametrize("change, named", [
    (lambda identity: identity.update(algorithm=0), "algorithm version"),
    (lambda identity: identity["settings"]["method"].update(version=0), "method.version"),
])
def test_shards_of_different_versions_are_not_merged(tiny, change, named):
    for index in (1, 2):
        run(TINY, "--shard", f"{index}/2", out=f"s{index}")
    rewrite_identities("s2", change)
    result = qpcp("report", "s1", "s2", "--out", "merged", status=2)
    assert named in result.stderr and not result.stdout and not Path("merged").exists()


def test_shards_that_share_a_folder_keep_each_others_failures(tiny):
    Path("data/Wavfile/a.wav").write_bytes(b"")  # Found in planning, and the next only in reading.
    write("data/Wavfile/c.wav", np.full((900, 2), np.nan), subtype="FLOAT")
    for shard in ("1/2", "2/2", "2/2"):
        run(TINY, "--shard", shard, status=1)
    errors = qpcp("report", "out", status=1).stderr
    assert "a.wav: is empty" in errors and "is NaN" in errors and "gap" not in errors

    karaoke("data/Wavfile/a.wav", 0)
    karaoke("data/Wavfile/c.wav", 2)
    run(TINY, "--shard", "2/2")
    errors = qpcp("report", "out", status=1).stderr
    assert "gap: a: missing" in errors and "gap: c: missing" in errors and "error" not in errors


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_folders_of_every_format_open_whole(version):
    original = PROJECT / f"tests/formats/{version}"
    shutil.copytree(original, "old", ignore=shutil.ignore_patterns("*.csv"))
    qpcp("report", "old")
    for name in ("scores.csv", "summary.csv", "tests.csv"):
        old, new = rows(original / name), rows(f"old/{name}")
        assert len(old) == len(new) > 0
        assert all(before.items() <= after.items() for before, after in zip(old, new))


def test_a_merge_never_loses_results_and_compare_says_what_both_lack(tiny):
    run(TINY, out="whole")
    before = tables("whole")
    for half in ("a", "b"):
        run(TINY, "--shard", "1/2", out=half)
    assert "lacks, for b; d" in qpcp("report", "a", "--out", "whole", status=2).stderr
    qpcp("report", "a", "whole", "--out", "whole")
    assert tables("whole") == before
    assert "Both runs lack 4 results: b (complex); b (real)" in qpcp("compare", "a", "b").stdout


def test_a_merge_names_the_folders_that_one_method_stands_for(tiny):
    for index in (1, 2):
        for seed, clip in enumerate("abcd"):
            write(f"net{index}/{clip}/vocals.wav", sources(seed)[0])
        run({**TINY, "methods": [{"name": "net", "estimates": f"net{index}"}]},
            "--shard", f"{index}/2", out=f"s{index}")
    assert "several folders" not in qpcp("report", "s1", status=1).stdout
    for arguments in (["s1", "s2", "--out", "merged"], ["merged"]):
        assert "net stands for several folders: net1; net2" in qpcp("report", *arguments).stdout
