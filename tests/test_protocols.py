"""The protocol museval against the real package, and the choice of metrics and tests."""
import csv
from pathlib import Path

import museval
import numpy as np
import pytest
import scipy.stats
import soundfile

from helpers import RATE, TINY, qpcp, rows, run, scores, sources, stereo_song, write

SONGS = {**TINY, "dataset": {"layout": "folders", "root": "data"}, "solver": {"profile": "fast"},
         "stft": {"rate": None, "window": 128}}
PARTS = ["vocals", "accompaniment"]
NET = {"name": "net", "estimates": "net"}


def read_parts(folder):
    return np.array([soundfile.read(f"{folder}/{part}.wav", always_2d=True)[0] for part in PARTS])


def song_with_estimates(seed, seconds):
    random = np.random.default_rng(seed)
    truth = np.stack([sources(seed, seconds), sources(seed + 50, seconds)], axis=2)
    truth += 0.02 * random.standard_normal(truth.shape)
    made = 0.9 * truth + truth[::-1] / (seed + 4) + 0.02 * random.standard_normal(truth.shape)
    for folder, parts in [("data", truth), ("net", made)]:
        for part, samples in zip(PARTS, parts):
            write(f"{folder}/{seed}/{part}.wav", samples, subtype="FLOAT")


def row_of(file, **fields):
    [row] = [row for row in rows(file) if fields.items() <= row.items()]
    return row


def test_museval_gives_the_packages_medians_and_wilcoxons_test():
    for seed in range(6):
        song_with_estimates(seed, 3.5 if seed == 0 else 1.2)
    result = run({**SONGS, "protocol": "museval", "methods": ["complex", NET]})
    found = scores("out/scores.csv")
    frames = museval.evaluate(read_parts("data/0"), read_parts("net/0"), win=RATE, hop=RATE)
    for metric, values in zip(["sdr", "isr", "sir", "sar"], frames):
        assert [found["0", "net", part, metric] for part in PARTS] == pytest.approx(
            np.nanmedian(values, axis=1), abs=0.001)

    net, pcp = (np.array([found[str(seed), method, "vocals", "sdr"] for seed in range(6)])
                for method in ("net", "complex"))
    cell = {"method": "net", "source": "vocals", "metric": "sdr"}
    summary, test = row_of("out/summary.csv", **cell), row_of("out/tests.csv", **cell)
    assert [float(summary[key]) for key in ("ci_low", "median", "ci_high")] == pytest.approx(
        [net.min(), np.median(net), net.max()], abs=1e-5)
    expected = scipy.stats.wilcoxon(net, pcp, alternative="greater")
    assert (float(test["w"]), float(test["p"])) == pytest.approx(tuple(expected), rel=1e-5)
    assert (summary["average"], test["test"], test["t"]) == ("median", "wilcoxon", "")
    for file in ("table.md", "table.tex", "report.html"):
        text = Path("out", file).read_text()
        assert f"{np.median(net):.2f}" in text and "Wilcoxon" in text and "GSDR" not in text
    assert "levelled" not in result.stderr


def test_whole_track_figures_ignore_the_levelling_which_is_warned_of():
    song_with_estimates(0, 1)
    result = run({**SONGS, "methods": [NET]})
    assert "warning: The estimates of net were levelled" in result.stderr
    assert "were levelled" in result.stdout and "were levelled" in qpcp("report", "out").stderr
    truth, made = (read_parts(f"{folder}/0")[0].ravel() for folder in ("data", "net"))
    target = truth * (made @ truth) / (truth @ truth)
    row = row_of("out/scores.csv", source="vocals")
    for metric, wanted in [("global_sdr", truth), ("si_sdr", target)]:
        ratio = np.sum(wanted ** 2) / np.sum((wanted - made) ** 2)
        assert float(row[metric]) == pytest.approx(10 * np.log10(ratio), abs=1e-4)


def test_a_lag_is_warned_of_and_align_removes_it():
    song_with_estimates(0, 2)
    config = {**SONGS, "protocol": "museval", "methods": [NET]}
    run(config, out="clean")
    for part, samples in zip(PARTS, read_parts("net/0")):
        write(f"net/0/{part}.wav", np.pad(samples, [(37, 0), (0, 0)]), subtype="FLOAT")
    assert "37 samples" in run(config).stderr
    run({**config, "methods": [{**NET, "align": True}]})
    assert scores("out/scores.csv") == pytest.approx(scores("clean/scores.csv"), abs=0.001)


def test_mono_and_stereo_songs_are_never_averaged_together():
    for seed in (0, 1):
        stereo_song(f"data/stereo{seed}", seed)
    for part, samples in zip(PARTS, sources(2)):
        write(f"data/mono/{part}.wav", samples)
    config = {**SONGS, "methods": ["real", "complex"]}
    result = run(config)
    assert "leave out 1 mono clip (mono)" in result.stdout
    assert "leave out 1 mono clip (mono)" in result.stderr
    assert [row["criteria"] for row in rows("out/scores.csv")] == 4 * ["sources"] + 8 * ["images"]
    assert {row["n"] for file in ("summary", "tests") for row in rows(f"out/{file}.csv")} == {"2"}
    run({**config, "protocol": {"criteria": "images"}})
    assert {row["n"] for row in rows("out/summary.csv")} == {"3"}


def test_a_config_names_its_comparisons_and_each_methods_k():
    for seed in (0, 1):
        stereo_song(f"data/{seed}", seed)
    config = {**SONGS, "methods": ["quaternion", {"name": "complex-per-channel", "k": 2}, "real"]}
    run(config)
    assert len(rows("out/tests.csv")) == 10
    result = run({**config, "protocol": {"tested": "all"}, "comparisons": [
        {"method": "complex-per-channel", "baseline": "quaternion"}]})
    assert "0 results to compute" in result.stderr
    assert "complex-per-channel > quaternion" in result.stdout
    assert [(row["method"], row["k"], row["baseline"], row["baseline_k"])
            for row in rows("out/tests.csv")] == 18 * [
                ("complex-per-channel", "2", "quaternion", "1")]


def test_sisec_systems_score_as_published_beside_pcp(test_data):
    with open(test_data / "expected/sisec18.csv") as lines:
        published = {(row["song"], row["system"]): float(row["vocals_sdr"])
                     for row in csv.DictReader(lines)}
    systems = [{"name": name, "estimates": str(test_data / "data/sisec18" / name)}
               for name in ("MDL1", "TAK2")]
    run({"dataset": {"layout": "folders", "include": sorted({song for song, _ in published})},
         "protocol": "museval", "methods": ["real", *systems], "solver": {"profile": "fast"}},
        "--data", test_data / "data/stereo/test")
    found = {(row["clip"], row["method"]): float(row["global_sdr"])
             for row in rows("out/scores.csv") if row["source"] == "vocals" and not row["k"]}
    assert found == pytest.approx(published, abs=0.01)
    assert {(row["method"], row["baseline"], row["n"]) for row in rows("out/tests.csv")} == {
        ("MDL1", "real", "7"), ("TAK2", "real", "7")}
