"""Real recordings against the scores of the authors' code, mir_eval and museval.

A slice of each dataset runs by default; QPCP_TEST_FULL=1 runs every clip.
"""
import json

import numpy as np
import pytest
import soundfile

from helpers import FULL, qpcp, rows, run, scores, write

SLICES = {
    "ikala": ("iKala", ["10161_chorus"]),
    "mir1k": ("MIR-1K", ["Ani_1_01", "amy_1_03", "leon_1_01", "yifen_1_06"]),
    "msd100": ("MSD100", ["Dev/Cristina Vane - So Easy"]),
}


@pytest.mark.parametrize("layout", SLICES)
def test_both_profiles_give_the_expected_scores(test_data, layout):
    folder, clips = SLICES[layout]
    for profile in ("exact", "fast"):
        config = {"dataset": {"layout": layout, "include": [] if FULL else clips},
                  "protocol": "authors", "solver": {"profile": profile}}
        run(config, "--data", test_data / "data" / folder, out=profile)
    expected = scores(test_data / "expected" / f"{layout}.csv")
    exact = scores("exact/scores.csv")
    assert exact == pytest.approx(
        {key: value for key, value in expected.items() if FULL or key[0] in clips}, abs=0.01)
    assert scores("fast/scores.csv") == pytest.approx(exact, abs=0.02)

    if FULL and layout == "mir1k":
        means = {(r["method"], r["source"], r["metric"]): float(r["mean"])
                 for r in rows("exact/summary.csv")}
        tests = {(r["source"], r["metric"]): r for r in rows("exact/tests.csv")}
        for row in rows(test_data / "expected/mir1k_summary.csv"):
            cell = (row["source"], row["metric"])
            for method in ("real", "complex"):
                mean = float(row[f"{method}_weighted_mean"])
                assert means[(method, *cell)] == pytest.approx(mean, abs=0.001)
            t = float(row["t_complex_gt_real"])
            assert float(tests[cell]["t"]) == pytest.approx(t, abs=0.01)
            assert float(tests[cell]["p"]) == pytest.approx(float(row["p_one_tailed"]), rel=0.02)


def assert_matches(arguments, expected):
    result = json.loads(qpcp("eval", "--json", *arguments).stdout)
    for name, values in expected.items():
        np.testing.assert_allclose(np.array(result[name], float), np.array(values, float),
                                   rtol=0, atol=0.001, err_msg=name)


@pytest.mark.parametrize("case", ["01", "02", "03", "05"])
def test_sources_match_mir_eval(test_data, case):
    folder = test_data / "data/bss_eval" / case
    assert_matches(["--reference", folder / "reference", "--estimate", folder / "estimate",
                    "--metric", "sources", "--permute"],
                   json.loads((folder / "expected.json").read_text()))


@pytest.mark.parametrize("song", ["Cristina Vane - So Easy", "The Mountaineering Club - Mallory"])
def test_images_and_frames_match_mir_eval_and_museval(test_data, song):
    folder = test_data / "data/pairs" / song
    expected = json.loads((folder / "expected.json").read_text())
    vocals, accompaniment = (folder / f"reference/{name}.flac" for name in expected["sources"])
    estimates = [folder / f"estimate/{name}.flac" for name in expected["sources"]]
    samples, rate = soundfile.read(vocals)
    write("left.wav", samples[:, [0, 0]], rate, subtype="FLOAT")
    for key, metric, voice in [("images", "images", vocals), ("v4_frames", "v4", vocals),
                               ("images_with_left_vocal_channel_in_both", "images", "left.wav")]:
        assert_matches(["--reference", voice, accompaniment, "--estimate", *estimates,
                        "--metric", metric], expected[key])


def test_a_real_stem_file_is_scored(test_data):
    config = {"dataset": {"layout": "musdb18"}, "methods": ["ideal-wiener"]}
    run(config, "--data", test_data / "data/MUSDB18")
    found = scores("out/scores.csv")
    assert found["train/Music Delta - 80s Rock", "ideal-wiener", "vocals", "nsdr"] > 5


def test_separate_beats_plain_pcp_on_a_real_singer(test_data):
    clip = "Ani_1_01"
    samples, rate = soundfile.read(test_data / f"data/MIR-1K/Wavfile/{clip}.wav")
    for name, signal in [("music", samples[:, 0]), ("voice", samples[:, 1]),
                         ("song", samples.mean(1))]:
        write(f"{name}.wav", signal, rate, subtype="FLOAT")
    qpcp("separate", "song.wav", "--out", "parts")
    result = qpcp("eval", "--json", "--reference", "voice.wav", "music.wav",
                  "--estimate", "parts/vocals.wav", "parts/accompaniment.wav")
    plain = scores(test_data / "expected/mir1k.csv")[clip, "complex", "vocals", "sdr"]
    assert json.loads(result.stdout)["sdr"][0] > plain + 1


def test_separate_finds_little_voice_in_an_instrumental(test_data):
    music, rate = soundfile.read(
        test_data / "data/songs/whole/John McKay - Daisy Daisy/accompaniment.flac", frames=10**6)
    write("music.wav", music, rate, subtype="FLOAT")
    levels = []
    for options in [], ["--refine", "informed"]:
        qpcp("separate", "music.wav", "--out", "out", *options)
        levels.append(20 * np.log10(soundfile.read("out/vocals.wav")[0].std() / music.std()))
    assert levels[0] < -20 < levels[1]
