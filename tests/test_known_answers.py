"""Questions to the whole path, from files to tables, whose answers are known."""
import json
import sys
from pathlib import Path

import mir_eval.separation
import numpy as np
import pytest
import scipy.signal
import soundfile

from helpers import (FULL, PROJECT, QPCP, TINY, karaoke, qpcp, rewrite_identities, rows, run,
                     write)

SCHEMA = json.loads((PROJECT / "schema/config.schema.json").read_text())["properties"]
LAYOUTS = SCHEMA["dataset"]["properties"]["layout"]["enum"]
PROTOCOLS = SCHEMA["protocol"]["anyOf"][0]["enum"]
FIGURES = ["nsdr", "sdr", "isr", "sir", "sar", "si_sdr", "si_sdri", "global_sdr"]
RATE = 44100

# The voice and the accompaniment share no band, so a filter separates them from the mixture alone.
SPLITTER = """
import sys, numpy as np, soundfile
mixture, rate = soundfile.read(sys.argv[1], always_2d=True)
high = np.fft.rfftfreq(len(mixture), 1 / rate)[:, None] > 1700
voice = np.fft.irfft(high * np.fft.rfft(mixture, axis=0), len(mixture), axis=0)
for name, part in [("vocals", voice), ("accompaniment", mixture - voice)]:
    soundfile.write(f"{sys.argv[2]}/{name}.wav", part, rate, "FLOAT")
"""


def band(seed, low, high, channels):
    noise = np.random.default_rng(seed).standard_normal((RATE + RATE // 10, channels))
    sound = scipy.signal.sosfiltfilt(scipy.signal.butter(8, [low, high], "band", fs=RATE,
                                                         output="sos"), noise, axis=0)
    return 0.1 * sound / sound.std() * np.hanning(len(sound))[:, None] ** 0.5


def save(folder, **stems):
    for name, samples in stems.items():
        write(f"{folder}/{name}.wav", samples, RATE, subtype="FLOAT")


def make_dataset(layout):
    """One song in data/, and its true parts in truth/. Returns the song's title."""
    if layout == "demo":
        qpcp("demo", "--export", "truth")
        return "synthetic-01"
    channels = 1 if layout in ("ikala", "mir1k") else 2
    four = {name: band(seed, 100, 900, channels) / 2
            for seed, name in enumerate(["drums", "bass", "other"])}
    music = sum(four.values())
    four["vocals"] = voice = band(3, 2500, 4000, channels) / 2
    save("truth/song", vocals=voice, accompaniment=music)
    if channels == 1:
        save("data/Wavfile", song=np.hstack([music, voice]))
    elif layout in ("msd100", "dsd100"):
        save("data/Sources/Dev/song", **four)
        save("data/Mixtures/Dev/song", mixture=voice + music)
    else:
        save("data/test/song", mixture=voice + music, **four)
    return "song"


def shell(name, script):
    return {"name": name, "command": ["sh", "-c", script, QPCP.as_posix(), "{mixture}", "{out}"]}


def figures(method, folder="out"):
    return {(row["source"], name): float(row[name]) for row in rows(f"{folder}/scores.csv")
            if row["method"] == method for name in FIGURES if row[name]}


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("layout", [layout for layout in LAYOUTS if layout != "scores"])
def test_what_is_scored_is_what_was_separated(layout, protocol):
    title = make_dataset(layout)
    Path("splitter.py").write_text(SPLITTER)
    Path("saved", title).mkdir(parents=True)
    dataset = {"layout": layout, "limit": 1} if layout == "demo" else {
        "layout": layout, "root": "data", "excerpt": None}
    config = {"dataset": dataset, "protocol": protocol}
    table = run({**config, "methods": [
        {"name": "truth", "estimates": "truth"}, "ideal-wiener",
        {"name": "splitter", "command": [sys.executable, "splitter.py", "{mixture}", "{out}"]},
        shell("mixture", 'cp "$1" "$2/vocals.wav"; cp "$1" "$2/accompaniment.wav"'),
        {"name": "qpcp", "refine": "none"},
        shell("command", f'"$0" separate "$1" --refine none -o "$2"; cp "$2"/* saved/{title}'),
    ]}).stdout
    run({**config, "methods": [{"name": "saved", "estimates": "saved"}]}, out="later")

    # The figures that a protocol lowers on purpose, by the setting that its table must then name.
    lowered = {
        "protocol.level": {"truth", "splitter", "ideal-wiener"} if protocol == "authors" else set(),
        "protocol.edges": {"ideal-wiener"} if protocol == "authors" else set(),
        "protocol.mixing": {"truth"} if protocol == "paper" else set(),
    }
    assert all((setting in table) == bool(methods) for setting, methods in lowered.items())
    for method in ["truth"] if layout == "demo" else ["truth", "splitter", "ideal-wiener"]:
        for (source, name), value in figures(method).items():
            excused = (method in lowered["protocol.edges"] | lowered["protocol.mixing"]
                       or method in lowered["protocol.level"] and name in ("nsdr", "sdr", "isr"))
            assert value > 40 or excused, (method, source, name)

    gains = [value for (_, name), value in figures("mixture").items()
             if name in ("nsdr", "si_sdri")]
    assert gains == pytest.approx([0, 0, 0, 0], abs=0.001)
    assert figures("command") == pytest.approx(figures("qpcp"), abs=0.01)
    assert figures("saved", "later") == pytest.approx(figures("command"), abs=1e-6)


def test_the_layout_scores_keeps_the_figures_of_perfect_estimates():
    make_dataset("musdb18")
    qpcp("eval", "-r", "data", "-e", "truth", "--museval", "scores")
    config = {"dataset": {"layout": "scores", "root": "scores"},
              "methods": [{"name": "truth", "scores": "scores"}]}
    for protocol in PROTOCOLS:
        run({**config, "protocol": protocol}, status=0 if protocol == "museval" else 2)
    assert min(figures("truth").values()) > 40


def test_an_ordinary_stereo_mix_is_no_karaoke_file(tiny):
    assert "nearly the same" not in run(TINY).stderr
    write("data/Wavfile/a.wav", band(0, 100, 4000, 1) + band(1, 100, 4000, 2) / 2, RATE)
    assert "warning: a: the two channels are nearly the same" in run(TINY).stderr


@pytest.mark.parametrize("protocol, wrong", [
    ("authors", "global SDR and MDX SDR"), ("museval", "NSDR, SDR, ISR, global SDR and MDX SDR"),
    ("paper", None)])
def test_records_of_half_the_mixture_open_but_are_not_used_again(protocol, wrong):
    karaoke("data/Wavfile/a.wav", 0)
    config = {**TINY, "protocol": protocol, "methods": ["real"]}
    run(config, out="fresh")
    assert "Wrong" not in run(config).stderr
    rewrite_identities("out", lambda identity: identity["settings"].pop("stems"))
    for said in (qpcp("report", "out").stdout, qpcp("compare", "out", "fresh").stdout):
        assert f"Wrong for real: {wrong}." in said if wrong else "Wrong" not in said
    again = run(config).stderr
    assert "1 result to compute" in again and "Wrong" not in again


def numpy_figures(baseline, file, method):
    """Each source's figures under `authors`, from NumPy and mir_eval alone."""
    music, voice = soundfile.read(file)[0].T
    truth, mixture = np.array([voice, music]), voice + music
    if method == "ideal-wiener":
        powers = np.array([abs(baseline.stft(source, 1024, 256)) ** 2 for source in truth])
        masked = powers / np.maximum(powers.sum(axis=0), 1e-300) * baseline.stft(mixture, 1024, 256)
        made = np.array([baseline.istft(part, 1024, 256, len(mixture)) for part in masked])
    else:
        made = baseline.separate(mixture[:, None], method, 1.5, 1024, 256)[0][..., 0]

    def ratio(wanted, estimate):
        return 10 * np.log10(np.sum(wanted ** 2, axis=1) / np.sum((wanted - estimate) ** 2, axis=1))

    def si_sdr(estimate):
        gains = np.sum(truth * estimate, axis=1) / np.sum(truth ** 2, axis=1)
        return ratio(gains[:, None] * truth, estimate)

    score = mir_eval.separation.bss_eval_sources
    sdr, sir, sar, _ = score(truth, baseline.as_saved(made[..., None])[..., 0], False)
    columns = {"nsdr": sdr - score(truth, np.array([mixture, mixture]), False)[0], "sdr": sdr,
               "sir": sir, "sar": sar, "si_sdr": si_sdr(made),
               "si_sdri": si_sdr(made) - si_sdr(mixture), "global_sdr": ratio(truth, made)}
    return {(source, name): values[index] for name, values in columns.items()
            for index, source in enumerate(["vocals", "accompaniment"])}


@pytest.mark.filterwarnings("ignore:mir_eval.separation:FutureWarning")
@pytest.mark.release
def test_mir1k_agrees_with_numpy_in_every_column(test_data, monkeypatch):
    """On one clip; with QPCP_TEST_FULL=1, on all."""
    monkeypatch.syspath_prepend(test_data / "baseline")
    import baseline
    root = test_data / "data/MIR-1K"
    config = json.loads((PROJECT / "configs/mir1k.json").read_text())
    config["dataset"]["include"] = [] if FULL else ["Ani_1_01"]
    run(config, "--data", root)
    found = rows("out/scores.csv")
    assert {row["method"] for row in found} == {"real", "complex", "ideal-wiener"}
    for row in found:
        if row["source"] == "vocals":
            expected = numpy_figures(baseline, root / f"Wavfile/{row['clip']}.wav", row["method"])
        assert {name: float(row[name]) for name in FIGURES if row[name]} == pytest.approx(
            {name: x for (source, name), x in expected.items() if source == row["source"]},
            abs=0.002), row
