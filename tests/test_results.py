"""The scripts that write results/, on synthetic clips under the real ones' names."""
import importlib
import re
import sys
from pathlib import Path

import pytest

from helpers import BUILD, PROJECT, QPCP, call, karaoke, rows, stereo_song


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(PROJECT / "scripts")
    return importlib.import_module


@pytest.fixture
def runner(script):
    return script("study_runs").Runner(QPCP.resolve(), Path("in").resolve(), Path("runs").resolve())


def test_every_page_has_its_study_and_every_link_its_target(script):
    pages = {file.stem for file in (PROJECT / "results").glob("*.md")}
    with_own_script = {"timings", "informed", "phase-transition"}
    assert pages - with_own_script == set(script("regenerate_results").PAGES) - with_own_script
    for file in [PROJECT / "docs/results.md", *(PROJECT / "results").glob("*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", file.read_text(encoding="utf-8")):
            assert (file.parent / target).exists(), f"{file.name} links to {target}"


def test_the_phase_transition_counts_what_each_loop_recovers(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(BUILD / "python"))
    call(sys.executable, PROJECT / "scripts/phase_transition.py", "--side", 24, "--steps", 7,
         "--trials", 1, "--out", "page.md")
    counts = re.findall(r"^\| \w+ +\| (\d+) +\| (\d+)", Path("page.md").read_text(), re.MULTILINE)
    assert len(counts) == 3 and Path("page.png").exists()
    assert all(0 < int(paper) <= int(optimal) < 49 for paper, optimal in counts)


def test_a_whole_dataset_is_narrowed_to_the_subset_and_a_gap_is_refused(script, runner):
    runs = script("study_runs")
    held_out, tuning = (runs.narrowed(f"refinements/mir1k-{singers}")["dataset"]["include"]
                        for singers in ("held-out", "tuning"))
    assert (len(held_out), len(tuning)) == (82, 18)
    listed = runs.narrowed("ablation/mir1k/base")["dataset"]["include"]
    for seed, name in enumerate([*listed, "Ani_1_02", "Ani_4_01"]):
        karaoke(f"in/MIR-1K/Wavfile/{name}.wav", seed, seconds=0.3)
    assert {row["clip"] for row in runner.run("ablation/mir1k/base").timings} == set(listed)
    Path("in/MIR-1K/Wavfile/Ani_2_04.wav").unlink()
    with pytest.raises(runs.StudyError, match="lacks Ani_2_04$"):
        runner.run("ablation/mir1k/base")


def test_the_leaderboard_ranks_every_built_in_method(script, runner):
    stereo_song("in/stereo/test/song", seed=1, seconds=2)
    page = script("study_tables").leaderboard(runner, "leaderboard")
    table = [[cell.strip() for cell in line.split("|")[1:-1]]
             for line in page.splitlines() if line.startswith("|")][2:]
    schema = script("study_runs").read_config("../schema/config.schema")
    built_in = schema["properties"]["methods"]["items"]["anyOf"][0]["enum"]
    assert {row[0].split(",")[0] for row in table} == {*built_in, "informed"}
    sdrs = [float(row["sdr"]) for row in rows("runs/stereo/scores.csv")
            if row["source"] == "vocals"]
    assert [float(row[1]) for row in table] == pytest.approx(sorted(sdrs)[::-1], abs=0.006)


def test_the_control_takes_p_from_the_test_in_the_direction_of_the_sign(script):
    def claim(method, k, baseline, baseline_k, difference, p):
        return {"method": method, "k": k, "baseline": baseline, "baseline_k": baseline_k,
                "mean_difference": difference, "p_adjusted": p}

    tests = [claim("quaternion", "2", "complex", "3", "-0.25", "1"),
             claim("complex", "3", "quaternion", "2", "0.25", "0.004")]
    difference = script("study_control").difference
    assert difference(tests, "2", "complex", "3") == "**-0.25** (0.004)"
    with pytest.raises(script("study_runs").StudyError, match="in both directions"):
        difference(tests[:1], "2", "complex", "3")
