"""The Snakemake workflow. QPCP_TEST_SNAKEMAKE lists the programs to try, parted by colons."""
import json
import os
import shlex
from pathlib import Path

import pytest

from helpers import PROJECT, QPCP, TINY, call, karaoke, records, rows, run, tables

pytestmark = [pytest.mark.release, pytest.mark.parametrize(
    "program", os.environ.get("QPCP_TEST_SNAKEMAKE", "snakemake").split(":"))]

# Stand-ins for Slurm's commands, which run a job at once on this machine.
SLURM = {
    "sbatch": """
        printf '%q ' "$@" > submitted
        while (($#)) && [[ $1 != --wrap=* ]]; do shift; done
        SLURM_JOB_ID=7 SLURM_MEM_PER_NODE=1500 SLURM_CPUS_PER_TASK=2 SLURM_CPUS_ON_NODE=2 \\
          sh -c "${1#--wrap=}" > job.log 2>&1 && echo COMPLETED > state || echo FAILED > state
        echo 7""",
    "srun": 'while [[ $1 == -* ]]; do shift; done; exec "$@"',
    "sacct": 'echo "7|$(cat state)"',
    "sacctmgr": "echo lab",
    "sinfo": "echo 'short*'",
    "scontrol": "",
}


def snakemake(program, options, status=0, **config):
    settings = {"experiment": "config.json", "qpcp": QPCP, **config}
    return call(program, "--snakefile", PROJECT / "workflow/Snakefile", *options, "--config",
                *(f"{key}={value}" for key, value in settings.items()), status=status)


def test_it_runs_locally_and_notices_changes(program, tiny):
    out = "it's {a} $run"
    Path("data").rename("my; data")

    def workflow(status):
        return snakemake(program, ["--cores", 2], status, data="my; data", out=out, shards=2)

    workflow(0)
    run(TINY, "--data", "my; data")
    assert tables(out) == tables("out")

    saved = records(f"{out}/shards/1-of-2")
    Path("my; data/Wavfile/b.wav").write_bytes(b"")
    assert "b.wav: is empty" in workflow(1).stderr
    assert {row["clip"] for row in rows(f"{out}/scores.csv")} == set("acd")
    assert records(f"{out}/shards/1-of-2") == saved

    karaoke("my; data/Wavfile/b.wav", 1)
    workflow(0)
    assert tables(out) == tables("out")


def test_both_phases_of_a_tuning_are_spread_over_the_shards(program, tiny):
    run({**TINY, "methods": [{"name": "real", "grid": {"k": [0.5, 1, 2]}}],
         "tuning": {"clips": ["a", "b"]}})
    snakemake(program, ["--cores", 2], out="spread", shards=2)
    assert tables("spread") == tables("out")
    assert [len(records(f"spread/shards/{index}-of-2")) for index in (1, 2)] == [1, 1]
    calls = {json.loads(file.read_text())["provenance"]["call"] for file in records("spread")}
    assert len(calls) == 4


@pytest.mark.skipif("QPCP_TEST_SNAKEMAKE" not in os.environ,
                    reason="Snakemake waits a minute for Slurm; scripts/test_workflow.sh runs this")
def test_the_slurm_profile_submits_shards(program, tiny, monkeypatch):
    Path("bin").mkdir()
    for name, script in SLURM.items():
        Path("bin", name).write_text(f"#!/bin/bash\n{script}\n")
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", str(Path("bin").resolve()), prepend=os.pathsep)
    monkeypatch.setenv("USER", "someone")

    snakemake(program, ["--profile", PROJECT / "workflow/slurm", "--default-resources",
                        "slurm_account=lab", "slurm_partition=short"],
              out="merged", shards=1, jobs=2, memory_mb=1500, minutes=9)
    submitted = " ".join(shlex.split(Path("submitted").read_text()))
    for option in ("-A lab", "-p short", "-t 9", "--mem 1500", "--cpus-per-task=2"):
        assert f" {option} " in submitted
    run(TINY)
    assert tables("merged") == tables("out")
