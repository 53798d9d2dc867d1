"""`qpcp eval --museval` against the museval package itself."""
import json
import re
from pathlib import Path

import jsonschema
import musdb
import museval
import numpy as np
import pytest
import soundfile

from helpers import qpcp, rows, run, scores, write

RATE = 44100  # musdb takes every track to have this rate.
FOUR = ["vocals", "drums", "bass", "other"]


def make_song(song, targets, seed=0, extra=0):
    """Writes 2.2 s of stems with a silent second in the voice, and estimates `extra` too long."""
    random = np.random.default_rng(seed)
    stems = {name: random.uniform(-0.1, 0.1, (RATE * 11 // 5, 1)) for name in FOUR}
    stems["vocals"][:RATE] = 0
    stems["mixture"] = sum(stems.values())
    for name, samples in stems.items():
        write(f"true/{song}/{name}.wav", samples, RATE, subtype="FLOAT")
    stems["accompaniment"] = stems["mixture"] - stems["vocals"]
    for name in targets:
        made = 0.8 * stems[name] + 0.1 * stems["mixture"]
        made = np.resize(made, (len(made) + extra, 1))
        write(f"made/{song}/{name}.wav", made + random.normal(0, 0.01 * (seed + 1), made.shape),
              RATE, subtype="FLOAT")


def frames_in(folder):
    store = museval.EvalStore()
    store.add_eval_dir(folder)
    frames = store.df.astype({"time": float}).set_index(["track", "target", "metric", "time"])
    return frames["score"].sort_index().astype(float), store


@pytest.mark.parametrize("targets, extra", [
    (FOUR + ["accompaniment"], -30000), (["vocals", "drums"], 5000)])
def test_targets_are_grouped_and_padded_as_in_museval(targets, extra):
    make_song("test/S", targets, extra=extra)
    estimates = {name: soundfile.read(f"made/test/S/{name}.wav", always_2d=True)[0]
                 for name in targets}
    museval.eval_mus_track(musdb.DB("true", is_wav=True, subsets="test")[0], estimates, "theirs")
    qpcp("eval", "-r", "true", "-e", "made", "--museval", "ours")
    ours, theirs = frames_in("ours")[0], frames_in("theirs")[0]
    assert list(ours.index) == list(theirs.index)
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-4)  # museval saves five decimals.
    saved = json.loads(Path("ours/test/S.json").read_text())
    jsonschema.validate(saved, museval.TrackStore("S").schema)
    assert np.isnan(saved["targets"][-1]["frames"][0]["metrics"]["SDR"])


@pytest.mark.parametrize("reference, estimate, out", [
    ("true/test", "made/test", "ours"), ("true/test", "made", "ours/test"),
    ("true/test/S", "made", "ours/")])
def test_the_loaders_find_scores_made_without_the_split_folder(reference, estimate, out):
    make_song("test/S", ["vocals", "accompaniment"])
    qpcp("eval", "-r", reference, "-e", estimate, "--museval", out)
    assert set(frames_in("ours")[1].df["track"]) == {"S"}


def test_the_summary_is_the_median_of_medians():
    for seed, song in enumerate("ABC"):
        make_song(f"test/{song}", ["vocals", "accompaniment"], seed)
    result = qpcp("eval", "--json", "-r", "true", "-e", "made", "--museval", "ours")
    (summary,) = json.loads(result.stdout)["summary"]
    theirs = frames_in("ours")[1].agg_frames_tracks_scores()
    for figure in ("sdr", "isr", "sir", "sar"):
        assert summary["median"][figure] == pytest.approx(
            [theirs[source, figure.upper()] for source in summary["sources"]])


def test_a_run_scores_four_stems_as_museval_does():
    theirs = museval.EvalStore()
    for seed, song in enumerate("ABC"):
        make_song(f"test/{song}", FOUR, seed)
    for track in musdb.DB("true", is_wav=True, subsets="test"):
        theirs.add_track(museval.eval_mus_track(track, {
            name: soundfile.read(f"made/test/{track.name}/{name}.wav", always_2d=True)[0]
            for name in FOUR}))
    theirs.df = theirs.df.astype({"score": float})
    systems = [{"name": "net", "estimates": "made"}, {"name": "ideal", "estimates": "true"}]
    run({"dataset": {"layout": "musdb18", "root": "true"}, "protocol": "museval",
         "methods": systems, "comparisons": [{"method": "ideal", "baseline": "net"}]})
    found = scores("out/scores.csv")
    for (song, source, metric), value in theirs.agg_frames_scores().items():
        ours = found[f"test/{song}", "net", source, metric.lower()]
        assert ours == pytest.approx(value, abs=1e-3)

    summary = {(row["source"], row["metric"]): row for row in rows("out/summary.csv")
               if row["method"] == "net"}
    mean = np.mean([theirs.agg_frames_tracks_scores()[source, "SDR"] for source in FOUR])
    assert float(summary["mean", "sdr"]["median"]) == pytest.approx(mean, abs=1e-3)
    (evaluated,) = json.loads(qpcp("eval", "--json", "--metric", "v4", "-r", "true", "-e", "made"
                                   ).stdout)["summary"]
    assert evaluated["over_sources"]["median"]["sdr"] == pytest.approx(mean, abs=1e-3)

    challenge = np.mean([float(row["global_sdr"]) for row in rows("out/scores.csv")
                         if row["method"] == "net" and row["source"] in FOUR])
    assert float(summary["mean", "global_sdr"]["plain_mean"]) == pytest.approx(challenge, abs=1e-5)
    assert re.search(rf"net +\| mean .* {challenge:.2f} \|\n", Path("out/table.md").read_text())
    every_row = {*FOUR, "accompaniment", "mean"}
    assert {row["source"] for row in rows("out/tests.csv")} == every_row
    for plot in ("scores", "differences"):
        assert {file.stem for file in Path("out/plots").glob(f"{plot}-*")} == {
            f"{plot}-{source}" for source in every_row}


def test_the_published_sisec_scores_are_reproduced(test_data):
    published = rows(test_data / "expected/sisec18.csv")
    for system in {row["system"] for row in published}:
        result = qpcp("eval", "--json", "--metric", "global-sdr",
                      "-r", test_data / "data/stereo/test",
                      "-e", test_data / "data/sisec18" / system, status=1)  # Three songs have none.
        assert "warning" not in result.stderr
        found = {song: track["global_sdr"][track["sources"].index("vocals")]
                 for song, track in json.loads(result.stdout)["tracks"].items()}
        assert found == pytest.approx({row["song"]: float(row["vocals_sdr"]) for row in published
                                       if row["system"] == system}, abs=0.001)


def test_sdr_agrees_on_a_real_stem_file(test_data):
    """The other figures rest on filters that AAC stems leave ill-defined."""
    track = musdb.DB(test_data / "data/MUSDB18", subsets="train")[0]
    voice = track.targets["vocals"].audio
    write("vocals.wav", voice / 2 + track.audio / 4, RATE, subtype="DOUBLE")
    ours = qpcp("eval", "--json", "--metric", "v4", "-r", track.path, "-e", "vocals.wav").stdout
    theirs = museval.evaluate([voice], [soundfile.read("vocals.wav")[0]])[0]
    np.testing.assert_allclose(json.loads(ours)["sdr"], theirs, rtol=0, atol=0.001)
