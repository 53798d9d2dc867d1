"""The scripts that write results/, on synthetic clips under the real ones' names."""
import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.stats

from helpers import BUILD, PROJECT, QPCP, call, cells, karaoke, rows, stereo_song


@pytest.fixture
def runner(script):
    return script("studies.runs").Runner(QPCP.resolve(), Path("in").resolve(),
                                         Path("runs").resolve())


def test_one_script_writes_every_page(script):
    pages = {file.stem for file in (PROJECT / "results").glob("*.md")}
    assert pages == set(script("regenerate_results").PAGES)


def test_pages_whose_data_are_missing_are_named_and_left_alone():
    before = {file: file.read_bytes() for file in (PROJECT / "results").rglob("*.*")}
    for seed, name in enumerate(["amy_1_01", "Ani_1_01"]):
        karaoke(f"in/MIR-1K/Wavfile/{name}.wav", seed, seconds=0.3)
    error = call(PROJECT / "scripts/regenerate_results.py", "in", "claims", "leaderboard",
                 "--runs", "runs", "--qpcp", QPCP, status=1).stderr
    assert "claims.md was not finished: configs/claims/phase.json needs 825 clips" in error
    assert "leaderboard.md was not finished" in error
    assert before == {file: file.read_bytes() for file in (PROJECT / "results").rglob("*.*")}


def test_scores_with_the_campaigns_medians_give_the_page_of_sisec_2018(test_data, script, runner):
    """The frames are synthetic, and skewed so that no mean would give their published medians."""
    expected = {(row["method"], row["target"]): float(row["sdr"])
                for row in rows(test_data / "expected/sisec18_medians.csv")}
    for system in {system for system, _ in expected}:
        folder = Path("in/sigsep-mus-2018/submissions", system, "test")
        folder.mkdir(parents=True)
        for track, offset in enumerate([-1] * 20 + [0] * 10 + [7] * 20):
            targets = [{"name": target, "frames": [
                {"time": time, "duration": 1, "metrics": dict.fromkeys(
                    ["SDR", "ISR", "SIR", "SAR"], median + offset + step)}
                for time, step in enumerate([-9, 0, 2])]}
                for (name, target), median in expected.items() if name == system]
            (folder / f"{track}.json").write_text(json.dumps({"targets": targets}))
    made = script("studies.reproductions").printed(runner.run("sisec18-campaign", clips=50),
                                                   "SDR by source")
    page = (PROJECT / "results/reproductions.md").read_text(encoding="utf-8")
    for section in (made, page.partition("## SiSEC 2018")[2].partition("\n## ")[0]):
        table = cells(section)
        ours = {(row[1], target): float(cell) for row in table
                for target, cell in zip(["vocals", "accompaniment"], row[3:])
                if re.search(r"\d", cell)}
        assert len(table) == 31 and ours == pytest.approx(expected, abs=0.0101)


@pytest.mark.release
def test_the_phase_transition_counts_what_each_loop_recovers(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(BUILD / "python"))
    section = call(sys.executable, PROJECT / "scripts/phase_transition.py", "--side", 24,
                   "--steps", 7, "--trials", 1, "--picture", "picture.png").stdout
    assert len(cells(section)) == 3 and Path("picture.png").exists()
    assert all(0 < int(paper) <= int(optimal) < 49 for _, paper, optimal, _ in cells(section))


@pytest.mark.release
def test_every_solver_of_pcp_recovers_the_first_planted_matrix(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(BUILD / "python"))
    page = call(sys.executable, PROJECT / "scripts/planted_errors.py", "--cases", 1,
                "--trials", 1).stdout
    *pcp, svd, _ = map(float, cells(page)[0][5:])
    assert len(pcp) == 4 and max(pcp) < 1e-6 < 0.1 < svd


def test_a_whole_dataset_is_narrowed_to_the_tenth(script, runner):
    on_the_tenth = script("studies.runs").on_the_tenth
    assert len(on_the_tenth("refinements/mir1k-held-out")["dataset"]["include"]) == 82
    changes = on_the_tenth("ablation/mir1k/base")
    listed = changes["dataset"]["include"]
    for seed, name in enumerate([*listed, "Ani_1_02", "Ani_4_01"]):
        karaoke(f"in/MIR-1K/Wavfile/{name}.wav", seed, seconds=0.3)
    assert runner.run("ablation/mir1k/base", clips=36, **changes).clips == set(listed)


def test_the_leaderboard_ranks_every_built_in_method(script, runner):
    stereo_song("in/stereo/test/song", seed=1, seconds=2)
    table = cells(script("studies.leaderboard").ranking(runner.run("leaderboard", clips=1), True))
    schema = script("studies.runs").read_config("../schema/config.schema")
    built_in = schema["properties"]["methods"]["items"]["anyOf"][0]["enum"]
    assert {row[0].split(",")[0] for row in table} == {*built_in, "informed"}
    sdrs = [float(row["sdr"]) for row in rows("runs/stereo/scores.csv")
            if row["source"] == "vocals"]
    assert [float(row[1]) for row in table] == pytest.approx(sorted(sdrs)[::-1], abs=0.006)


def test_a_lead_is_tested_by_song_in_the_direction_of_its_sign(script, runner):
    sections = script("studies.sections")
    for seed in range(8):
        karaoke(f"in/MIR-1K/Wavfile/Ani_{seed // 2}_0{seed % 2}.wav", seed, seconds=0.5)
    outcome = runner.run("claims/phase", clips=8,
                         **script("studies.claims").untuned("claims/phase"))
    pair = sections.Variant("complex", "1.5"), sections.Variant("real", "1.5")
    by_song = [np.reshape([float(row["nsdr"]) for row in sections.rows_with(
        rows("runs/MIR-1K/scores.csv"), source="vocals", **variant._asdict())], (4, 2)).mean(axis=1)
        for variant in pair]
    one_tailed = scipy.stats.ttest_rel(*by_song).pvalue / 2

    column = sections.Column("", "vocals", "nsdr")
    for order in (1, -1):
        text = sections.lead(outcome, *pair[::order], column, both_ways=True)
        difference, p = map(float, re.findall(r"[-+\d][-\d.e]*", text))
        assert difference == pytest.approx(order * np.mean(by_song[0] - by_song[1]), abs=0.006)
        assert p == pytest.approx(min(2 * one_tailed, 1), rel=0.05)

    error = script("studies.runs").StudyError
    with pytest.raises(error, match="must test complex, k = 1.5 > real, k = 1$"):
        sections.lead(outcome, pair[0], sections.Variant("real", "1"), column)
    with pytest.raises(error, match="must try k on both sides"):
        script("studies.claims").best_variants(outcome, column)


def test_the_gains_of_the_successors_have_the_intervals_of_scipy(script, runner):
    successors = script("studies.successors")
    for seed, name in enumerate(["amy_1_01", "Ani_1_01", "Ani_2_01", "Ani_3_01"]):
        karaoke(f"in/MIR-1K/Wavfile/{name}.wav", seed, seconds=0.5, rate=16000)
        labels = {f"PitchLabel/{name}.pv": 67, f"vocal-nonvocalLabel/{name}.vocal": 1}
        for file, label in labels.items():
            Path("in/MIR-1K", file).parent.mkdir(exist_ok=True)
            Path("in/MIR-1K", file).write_text("0\n" * 4 + f"{label}\n" * 20)
    outcome = runner.run("claims/successors", clips=3,
                         tuning={"clips": ["amy_*"], "metric": "nsdr", "source": "vocals"})
    pairs = successors.chosen_pairs(outcome)
    intervals = successors.intervals(outcome, pairs, "vocals")
    assert len(intervals) == len(cells(successors.leads(outcome, pairs, "vocals"))) == 5
    for idea, pair in pairs.items():
        assert pair[0].method.startswith("complex") and pair[1].method.startswith("real")
        scores = [[float(row["nsdr"]) for row in successors.rows_with(
            rows("runs/MIR-1K/scores.csv"), source="vocals", **variant._asdict())]
            for variant in pair]
        assert intervals[idea][1:] == pytest.approx(
            scipy.stats.ttest_rel(*scores).confidence_interval(), abs=1e-4)
