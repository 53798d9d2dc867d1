"""What it takes to stand beside other papers: their tables, mixing, unit and saved scores."""
import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from helpers import PROJECT, TINY, karaoke, qpcp, rows, run, stereo_song

CLIPS = ["ann_1_01", "ann_1_02", "ann_2_01", "bob_1_01"]


@pytest.fixture
def clips():
    for seed, name in enumerate(CLIPS):
        karaoke(f"data/Wavfile/{name}.wav", seed, seconds=0.5)


def voice(file, **wanted):
    return [row for row in rows(file) if {"source": "vocals", **wanted}.items() <= row.items()]


def test_clips_of_one_song_are_warned_of_or_tested_together(clips):
    assert "The 4 clips are from 3 songs" in run(TINY).stderr
    mean = voice("out/summary.csv")[0]["mean"]
    result = run({**TINY, "protocol": {"unit": "song"}})
    assert "not independent" not in result.stderr and "over n songs" in result.stdout
    assert {row["n"] for row in rows("out/tests.csv")} == {"3"}
    assert voice("out/summary.csv")[0]["mean"] == mean


@pytest.mark.parametrize("voice_db", [-5, 0, 5])
def test_voice_db_sets_the_mixture_that_si_sdr_improves_on(clips, voice_db):
    run({**TINY, "methods": ["real"], "protocol": {"base": "paper", "voice_db": voice_db}})
    for row in voice("out/scores.csv"):
        assert float(row["si_sdr"]) - float(row["si_sdri"]) == pytest.approx(voice_db, abs=0.3)


def test_voice_db_needs_a_remix():
    assert "set protocol.mixing" in run({**TINY, "protocol": {"voice_db": 5}}, status=2).stderr


def test_a_declared_table_is_compared_only_on_its_own_clips(clips):
    names = hashlib.sha256("".join(f"{name}\n" for name in CLIPS).encode()).hexdigest()
    table = {"name": "Table 9", "paper": "A & B", "clips": 4, "names_sha256": names, "rows": [
        {"label": "RPCA", "ours": "real", "nsdr": 1}, {"label": "net_2", "nsdr": 7.5},
        {"label": "typo", "ours": "rael", "nsdr": 2}]}
    text = run({**TINY, "published": [table]}).stdout
    ours = float(voice("out/summary.csv", method="real", metric="nsdr")[0]["mean"])
    assert f"{ours - 1:+.2f}" in text and "in number and in their names" in text
    assert text.count("| difference") == 1 and "7.50" in text and "variant 'rael'" in text
    assert r"A \& B" in Path("out/table.tex").read_text()
    assert "A &amp; B" in Path("out/report.html").read_text()
    for change, reason in [({"clips": 5}, "not the paper's 5"), ({"average": "median"}, "average"),
                           ({"names_sha256": 64 * "0"}, "other names")]:
        text = run({**TINY, "published": [{**table, **change}]}).stdout
        assert reason in text and "do not compare" in text and "| difference" not in text


def test_the_verdict_gives_the_largest_difference_and_the_daggers_that_agree(clips):
    config = {**TINY, "dataset": {**TINY["dataset"], "limit": 2},
              "protocol": {"bonferroni": "run"}}
    run(config)
    ours = {row["metric"]: row for row in voice("out/summary.csv", method="complex")}
    marked = [metric for metric in ("nsdr", "sdr", "sir", "sar") if ours[metric]["marks"]]
    figures = {metric: float(ours[metric]["mean"]) for metric in ("nsdr", "sdr", "sir", "sar")}
    assert marked
    table = {"name": "Table 9", "paper": "A", "clips": 2, "settings": {"stft.hop": 32}, "rows": [
        {"label": "CPCP", "ours": "complex", **figures, "sir": figures["sir"] + 0.25,
         "daggers": marked},
        {"label": "net", "ours": "real", "same_method": False, "nsdr": 99}]}
    text = run({**config, "published": [table]}).stdout
    assert "largest difference is -0.25 dB, in GSIR of vocals by CPCP." in text
    assert "Daggers agree in 4 of 4" in text and "Our settings are the paper's" in text
    table["rows"][0]["daggers"] = list(figures.keys() - {marked[0]})
    text = run({**config, "published": [table]}).stdout
    assert f"Daggers agree in {len(marked) - 1} of 4" in text


@pytest.mark.parametrize("change, named", [
    ({}, None),
    ({"solver": {"profile": "fast"}}, "solver.profile is fast, not exact.\n- The profile fast"),
    ({"solver": {"profile": "optimal"}}, "solver.profile is optimal, not exact.\n\n"),
    ({"solver": {"rho": 2}}, "solver.rho is 2, not 1.5."),
    ({"stft": {"window": 1024}}, "stft.hop is 256, not 352.75; stft.window is 1024, not 1411."),
    ({"protocol": {"edges": "padded"}}, "protocol.edges is padded, not whole\\_frames."),
    ({"methods": [{"name": "real", "stft": {"hop": 400}}]}, "stft.hop is 400, not 352.75."),
])
def test_each_setting_that_is_not_the_papers_is_named(change, named):
    karaoke("data/Wavfile/a.wav", 0, seconds=0.3, rate=44100)
    config = json.loads((PROJECT / "configs/table1.json").read_text())
    text = run({**config, **change}, "--data", "data").stdout
    assert (f"Unlike the paper's settings, {named}" if named else "are the paper's, in") in text


def save_scores(file, sdrs, duration=1):
    frames = [{"time": i * duration, "duration": duration,
               "metrics": dict.fromkeys(["SDR", "ISR", "SIR", "SAR"], sdr)}
              for i, sdr in enumerate(sdrs)]
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    Path(file).write_text(json.dumps({"targets": [{"name": "vocals", "frames": frames}]}))


def campaign(*names, **more):
    return {"dataset": {"layout": "scores", "root": names[0]}, "protocol": "museval",
            "methods": [{"name": name, "scores": name} for name in names], **more}


def test_saved_scores_are_ranked_and_tested_without_audio():
    for name, gain in {"A": 0, "B": 2, "mine": 1}.items():
        for song in range(3):
            sdrs = np.array([np.nan, np.inf, 1, 2, 9]) + song + gain
            save_scores(f"{name}/test/NaN {song}.json", sdrs)
    config = campaign("A", "B", "mine", comparisons=[{"method": "mine", "baseline": "*"}])
    ranking = run(config).stdout.partition("| Rank")[2].splitlines()[2:5]
    assert [line.replace("|", " ").split()[:4] for line in ranking] == [
        ["1", "B", "3", "5.00"], ["2", "mine", "3", "4.00"], ["3", "A", "3", "3.00"]]
    assert {row["baseline"]: float(row["median_difference"])
            for row in voice("out/tests.csv", metric="sdr")} == {"A": 1, "B": -1}
    assert Path("out/plots/scores-vocals.svg").exists()
    save_scores("mine/test/NaN 0.json", 5 * [40])
    run(config)
    assert float(voice("out/scores.csv", method="mine")[0]["sdr"]) == 40


@pytest.mark.parametrize("spoil, cause", [
    (lambda file: save_scores(file, [1, 2]), "scores 2 s of vocals, but the clip has 5 s"),
    (lambda file: save_scores(file, 5 * [1], duration=2), "not consecutive seconds"),
    (lambda file: Path(file).write_text("[1]"), "not a file of museval's scores"),
    (lambda file: Path(file).unlink(), "no such file"),
])
def test_scores_that_do_not_compare_are_refused(spoil, cause):
    for name in "AB":
        save_scores(f"{name}/song.json", 5 * [1])
    spoil("B/song.json")
    error = run(campaign("A", "B"), status=1).stderr
    assert "song.json" in error and cause in error
    assert {row["method"] for row in rows("out/scores.csv")} == {"A"}


def test_saved_scores_need_musevals_protocol_and_audio_methods_need_audio():
    assert "Use the protocol museval" in run(campaign("A", protocol="paper"), status=2).stderr
    assert "real needs audio" in run(campaign("A", methods=["real"]), status=2).stderr


def test_saved_scores_equal_those_of_the_estimates_beside_them():
    stereo_song("data/song", seed=1, seconds=3)
    stereo_song("other", seed=2, seconds=3)
    shutil.copytree("other", "estimates/song")
    qpcp("eval", "-r", "data", "-e", "estimates", "--metric", "v4", "--museval", "saved")
    run({"dataset": {"layout": "folders", "root": "data"}, "protocol": "museval",
         "methods": [{"name": "heard", "estimates": "estimates"},
                     {"name": "read", "scores": "saved"}],
         "report": {"clips": "song"}})
    heard, read = (float(row["sdr"]) for row in voice("out/scores.csv"))
    assert read == pytest.approx(heard, abs=1e-4)
