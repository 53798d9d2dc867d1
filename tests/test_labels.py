"""A dataset's labels of pitch and voice activity, the oracles that see them, and joined songs."""
import json
from pathlib import Path

import numpy as np
import pytest

from helpers import RATE, TINY, karaoke, qpcp, records, rows, run, sources, write

FOLDERS = {".pv": "PitchLabel", ".vocal": "vocal-nonvocalLabel"}
LINES = 49  # For one second.
ORACLES = ["none", "labelled-gate", "labelled-support"]


def label(name, extension, values):
    file = Path("data", FOLDERS[extension], name + extension)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("".join(f"{value} \n" for value in values))
    return file


def sung(name, midi=57, seconds=1.0, rate=RATE):
    """A note with vibrato in the clip's second half. Returns its pitch as a function of time."""
    time = np.arange(round(seconds * rate)) / rate

    def pitch(at):
        return (midi + 0.3 * np.sin(2 * np.pi * 3 * at)) * (at > seconds / 2 + 0.005)

    phase = 2 * np.pi * np.cumsum(440 * 2 ** ((pitch(time) - 69) / 12)) / rate
    voice = 0.15 * (pitch(time) > 0) * sum(np.sin(n * phase) / n for n in range(1, 8))
    write(f"data/Wavfile/{name}.wav", np.column_stack([0.2 * sources(1, seconds, rate)[1], voice]),
          rate)
    at = 0.02 * np.arange(1, int(seconds / 0.02))
    label(name, ".pv", pitch(at))
    label(name, ".vocal", (pitch(at) > 0).astype(int))
    return pitch


def voice(column, folder="out"):
    return [float(row[column] or "nan") for row in rows(f"{folder}/scores.csv")
            if row["source"] == "vocals"]


def test_a_clear_voice_is_tracked_and_a_wrong_label_counts_against_it():
    sung("a_1_01")
    pitch = sung("b_1_01")(0.02 * np.arange(1, LINES + 1))
    label("b_1_01", ".pv", pitch + (pitch > 0) * 1.2)
    table = run({"dataset": TINY["dataset"], "stft": {"window": 512}, "methods": [
        {"name": "real", "refinements": ["none", "harmonic"]}, "rpca-f0",
        {"name": "rpca-f0", "label": "told", "pitch": "labels"}]}).stdout
    clear, mislabelled = np.reshape(voice("rpa"), (2, 4))
    assert np.isnan(clear[0]) and min(clear[1:]) > 90
    assert list(mislabelled[1:]) == [0, 0, 100]
    assert "Raw pitch accuracy" in table and "records are from a build" not in table
    assert [row["source"] for row in rows("out/summary.csv") if row["metric"] == "rpa"] == (
        3 * ["vocals"])


def test_ikalas_labels_have_their_own_times():
    pitch = sung("1_chorus", rate=22050)
    label("1_chorus", ".pv", pitch(0.016 + 0.032 * np.arange(31)))
    config = {"dataset": {"layout": "ikala", "root": "data"}, "methods": ["rpca-f0"]}
    run(config)
    assert voice("rpa")[0] > 90
    assert "vocal-nonvocalLabel of the layout mir1k" in run(
        config | {"methods": ["real"], "refinements": ORACLES}, status=2).stderr


def test_an_excerpt_has_the_labels_of_its_own_time():
    sung("a_1_01", seconds=2)
    run({"dataset": TINY["dataset"] | {"excerpt": {"start": 1.1, "duration": 0.8}},
         "methods": ["rpca-f0"]})
    assert voice("rpa")[0] > 90


@pytest.mark.parametrize("profile", ["exact", "fast"])
def test_the_oracles_of_activity_change_nothing_while_someone_sings_and_leave_nothing_else(profile):
    for name, active in [("always_1_01", 1), ("never_1_01", 0)]:
        karaoke(f"data/Wavfile/{name}.wav", seed=1)
        label(name, ".vocal", LINES * [active])
    run(TINY | {"protocol": "paper", "refinements": ORACLES, "solver": {"profile": profile}})
    always, never = np.reshape(voice("global_sdr"), (2, 3, 2))
    np.testing.assert_allclose(always[1:], [always[0], always[0]], atol=1e-5)
    assert not never[1:].any() and never[0].all()


def test_oracles_are_marked_in_every_table_and_tested_among_themselves():
    for index in range(4):
        sung(f"a_{index}_01", midi=55 + index)
    told = {"name": "rpca-f0", "label": "told", "pitch": "labels", "grid": {"k": [1, 2]}}
    table = run(TINY | {
        "refinements": ["none", "labelled-gate"], "methods": ["real", "complex", told],
        "tuning": {"clips": "a_0_*"},
        "tables": [{"name": "mine", "rows": [{"method": "told", "heading": "Ours"}]}]}).stdout
    named = [line for line in table.splitlines()
             if line.startswith("|") and any(word in line for word in ("told", "labelled", "Ours"))]
    assert len(named) > 10 and all(line.count("(oracle)") >= 1 for line in named)
    assert "(oracle) (oracle)" not in table and "ideal masks" not in table
    assert all("(oracle)" in Path("out", name).read_text() for name in ("table.tex", "report.html"))
    for sheet in ("scores", "summary", "tuning"):
        assert all((row["oracle"] == "true")
                   == (row["method"] == "told" or row["refinement"] != "none")
                   for row in rows(f"out/{sheet}.csv"))
    assert {(row["method"], row["refinement"], row["baseline"], row["baseline_refinement"])
            for row in rows("out/tests.csv")} == {
        ("complex", "none", "real", "none"), ("complex", "labelled-gate", "real", "labelled-gate"),
        ("real", "labelled-gate", "real", "none"), ("complex", "labelled-gate", "complex", "none")}
    assert qpcp("report", "out").returncode == 0 and "(oracle)" in Path("out/table.md").read_text()


@pytest.mark.parametrize("change, message", [
    ({"refinements": ["labelled-support"]}, "needs labels of voice activity, and there are none"),
    ({"methods": [{"name": "rpca-f0", "pitch": "labels"}]}, "needs labels of pitch"),
    ({"methods": [{"name": "qpcp", "refine": "informed+labelled-pitch"}]}, "needs labels of pitch"),
    ({"refinements": ["labelled-pitch"]}, "needs a stage that tracks the pitch"),
    ({"refinements": ["informed+non-negative"]}, "which fluctuation replaces"),
    ({"methods": [{"name": "rpca-f0", "grid": {"pitch": ["tracked", "labels"]}}],
      "tuning": {"clips": "a*"}}, "between oracles and methods"),
    ({"dataset": {"layout": "demo", "join": True}}, "dataset.join applies only"),
])
def test_what_cannot_work_is_refused(change, message):
    karaoke("data/Wavfile/a_1_01.wav", seed=1)
    assert message in run(TINY | change, status=2).stderr


def test_a_song_has_no_labels():
    karaoke("song.wav", seed=1)
    assert "needs labels of voice activity" in qpcp(
        "separate", "song.wav", "--refine", "labelled-gate", "--out", "parts", status=2).stderr


@pytest.mark.parametrize("arguments", [[], ["--dry-run"]])
def test_a_bad_label_file_fails_what_reads_it_by_file_and_line(arguments):
    faults = {
        "missing": (None, "missing.pv"),
        "short": (30 * [0], "short.pv: ends at line 30, but 1 s of audio take 49 lines"),
        "long": (99 * [0], "long.pv: ends at line 99"),
        "word": ([0, 0, "la"] + 46 * [0], "word.pv: line 3 is 'la ', but must be a MIDI number"),
        "hertz": ([0, 220] + 47 * [0], "hertz.pv: line 2 is '220 '"),
        "blank": ([0, ""] + 47 * [0], "blank.pv: line 2 is ' '"),
        "nan": (["nan"] + 48 * [0], "nan.pv: line 1"),
    }
    for name, (values, _) in faults.items():
        karaoke(f"data/Wavfile/{name}.wav", seed=1)
        if values:
            label(name, ".pv", values)
    karaoke("data/Wavfile/windows.wav", seed=1)
    label("windows", ".pv", []).write_text("\ufeff" + LINES * "57.5\r\n" + "\r\n")
    result = run(TINY | {"methods": ["real"], "refinements": ["none", "harmonic"]}, *arguments,
                 status=1)
    assert all(message in result.stdout + result.stderr for _, message in faults.values())
    assert "windows.pv" not in result.stdout + result.stderr
    assert arguments or len(voice("sdr")) == len(faults) + 2


def test_a_changed_label_computes_again_only_what_read_it():
    sung("a_1_01")
    config = TINY | {"methods": ["real"], "refinements": ["none", "harmonic", "labelled-gate"]}
    run(config)
    label("a_1_01", ".vocal", LINES * [1])
    run(config)
    assert len(records("out")) == 4


def test_a_joined_song_is_its_clips_end_to_end_with_their_labels():
    sung("a_1_01", midi=55, seconds=1.013)
    sung("a_1_02", midi=62, seconds=0.507)
    sung("a_2_01")
    config = {"dataset": TINY["dataset"] | {"join": True}, "methods": ["rpca-f0"]}
    assert "made 2 songs of 3 clips" in run(config).stderr
    first = rows("out/scores.csv")[0]
    assert (first["clip"], first["reference"]) == ("a_1", "a_1_01.wav, a_1_02.wav (right)")
    assert voice("seconds") == [1.52, 1] and min(voice("rpa")) > 85
    inputs = json.loads(Path("out/run.json").read_text())["clips"][0]["inputs"]
    assert set(inputs) == {"a_1_01.wav", "a_1_02.wav", "a_1_01.pv", "a_1_02.pv"}
