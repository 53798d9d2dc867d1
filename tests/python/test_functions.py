"""A Python function as a method, and the parts to build one with."""
import json
import re
import signal
import threading
import time
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.signal

import qpcp
from helpers import PROJECT, TINY, qpcp as command, records, sources, stereo_song, write

pytestmark = pytest.mark.filterwarnings("ignore:The estimates of", "ignore:protocol.edges")
STEREO = {"dataset": {"layout": "folders", "root": "songs"}, "stft": {"rate": 8000, "window": 128},
          "k": 1}


def tutorials_function():
    page = (PROJECT / "docs/study.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    return names["plain"]


def halve(mixture, rate):
    return mixture / 2


def run(function, config=TINY, **entry):
    return qpcp.run({**config, "methods": [{"name": "mine", "function": function, **entry}]}, "out")


@pytest.mark.parametrize("protocol", ["authors", "paper"])
@pytest.mark.parametrize("config", [TINY, {**STEREO, "solver": {"profile": "fast"}}])
def test_the_tutorials_function_is_the_method_real(tiny, protocol, config):
    for seed in range(2):
        stereo_song(f"songs/{seed}", seed)
    methods = ["real", {"name": "mine", "function": tutorials_function()}]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        scores = qpcp.run({**config, "protocol": protocol, "methods": methods}, "out").scores
    for metric in ("nsdr", "sdr", "sir", "sar", "global_sdr"):
        ours, theirs = (scores[metric][scores["method"] == name] for name in ("mine", "real"))
        np.testing.assert_allclose(ours, theirs, atol=1e-3)


def test_it_gets_what_clips_gives_on_the_calling_thread(tiny):
    config = {**TINY, "protocol": "paper"}
    truth = {clip.mixture.tobytes(): clip for clip in qpcp.clips(config)}
    threads = set()

    def oracle(mixture, rate):
        threads.add(threading.get_ident())
        time.sleep(0.02)
        clip = truth[mixture.tobytes()]
        assert rate == clip.rate == 8000 and mixture.shape == (8000,)
        return clip.sources["vocals"]

    results = run(oracle, config)
    assert [clip.name for clip in truth.values()] == list("abcd")
    assert results.scores["global_sdr"].min() > 90 and threads == {threading.get_ident()}
    assert results.timings["solve"].min() >= 0.02


def test_records_are_used_again_only_with_a_version(tiny):
    calls = []

    def counted(mixture, rate):
        calls.append(rate)
        return mixture / 2

    for version, total in [({}, 4), ({}, 8), ({"version": 0}, 12), ({"version": 0}, 12),
                           ({"version": "b"}, 16)]:
        run(counted, **version)
        assert len(calls) == total


def test_two_lambdas_of_one_version_stay_apart(tiny):
    methods = [{"name": str(gain), "version": 1, "function": lambda x, _, gain=gain: gain * x}
               for gain in (0.1, 0.5)]
    assert len(set(qpcp.run({**TINY, "methods": methods}, "out").scores["global_sdr"])) == 16


def test_it_is_tuned_and_timed_like_any_other(tiny):
    def scale(mixture, rate, gain, power):
        return mixture * gain ** power

    config = {**TINY, "tuning": {"clips": ["a", "b"], "metric": "global_sdr"}, "methods": [
        {"name": "mine", "function": scale, "grid": {"gain": np.array([0.1, 0.6, 2])},
         "settings": {"power": 1}}]}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of the machine's load.
        results = qpcp.run(config, "out", repeats=2)
    assert list(results.tuning["settings"][results.tuning["chosen"]]) == ['{"gain": 0.6}']
    assert list(results.times["clip"]) == list("ccdd")
    assert [clip.tuning for clip in qpcp.clips(config)] == [True, True, False, False]
    assert "is a Python function" in command("repeat", "out", status=1).stdout


def test_it_gets_the_runs_settings_that_it_asks_for(tiny):
    seen = set()

    def asking(mixture, rate, k, stft):
        seen.add((k, stft["window"], stft["hop"], stft["edges"]))
        return mixture / 2

    run(asking, {**TINY, "k": [1, 2]}, grid={"stft.window": [64]})
    assert seen == {(k, 64, 16, "whole_frames") for k in (1, 2)}
    run(lambda mixture, rate, k=7: seen.add(k) or mixture / 2)
    assert 7 in seen


@pytest.mark.parametrize("function, entry, cause", [
    (halve, {"grid": {"alpha": [1]}}, "nothing uses the grid's key"),
    (halve, {"grid": {"stft.window": [64]}}, "nothing uses the grid's key"),
    (halve, {"settings": {"alpha": 1}}, "nothing uses settings.alpha"),
    (halve, {"k": 2}, "does not ask for it"),
    (lambda mixture, rate, alpha: mixture, {}, "missing a required argument: 'alpha'"),
    (lambda mixture: mixture, {}, "too many positional"),
    ("halve", {}, "is given the function itself"),
])
def test_an_entry_that_cannot_work_is_refused_before_any_clip(tiny, function, entry, cause):
    with pytest.raises(ValueError, match=cause):
        run(function, **entry)
    assert not Path("out").exists()


@pytest.mark.parametrize("spoil, cause", [
    (lambda x: 1 / 0, r"Traceback.*test_functions.py.*ZeroDivisionError"),
    (lambda x: x[:-1], r"shape \(7999,\), but must have the mixture's 8000"),
    (lambda x: x * np.nan, "is NaN"),
    (lambda x: x + 0j, "is complex"),
    (lambda x: None, "gave NoneType"),
    (lambda x: (x, x), "gave tuple"),
    (lambda x: {"../vocals": x}, "which no file can have"),
])
def test_a_fault_fails_only_its_clip(tiny, spoil, cause):
    second = list(qpcp.clips(TINY))[1].mixture
    with pytest.raises(qpcp.RunError, match=f"(?s)b: .*{cause}") as caught:
        run(lambda x, _: spoil(x) if np.array_equal(x, second) else x / 2)
    assert set(caught.value.results.scores["clip"]) == set("acd")


def test_ctrl_c_ends_a_call_and_keeps_what_is_finished(tiny, request):
    # A shell's background job starts with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    calls = []

    def slow(mixture, rate):
        calls.append(rate)
        if len(calls) == 4:
            signal.raise_signal(signal.SIGINT)
            time.sleep(600)
        return mixture / 2

    with pytest.raises(KeyboardInterrupt):
        run(slow, version=1)
    saved = records("out")
    assert saved and not any(entry["problem"] for clip in json.loads(
        Path("out/run.json").read_text())["clips"] for entry in clip["results"])
    run(slow, version=1)
    assert len(calls) == 8 - len(saved)


@pytest.mark.filterwarnings("ignore")
def test_other_stems_are_paired_with_their_references():
    voice, drums = sources(0)
    stems = {"vocals": voice, "drums": drums, "bass": sources(1)[1]}
    for name, samples in stems.items():
        write(f"songs/one/{name}.wav", samples, subtype="FLOAT")
    noisy = {name: samples + 0.1 * samples[::-1] for name, samples in stems.items()}
    scores = run(lambda *_: noisy, {**STEREO, "protocol": "museval"}).scores
    found = dict(zip(scores["source"], scores["global_sdr"]))
    assert [found[name] for name in stems] == pytest.approx([20, 20, 20], abs=0.01)


def test_a_map_holds_for_the_pair_too():
    voice, rest = sources(0)
    write("songs/one/vocals.wav", voice, subtype="FLOAT")
    write("songs/one/accompaniment.wav", rest, subtype="FLOAT")
    swapped = {"vocals": rest + 0.1 * rest[::-1], "accompaniment": voice + 0.1 * voice[::-1]}
    scores = run(lambda *_: swapped, STEREO,
                 map={"estimates": {"vocals": "accompaniment", "accompaniment": "vocals"}}).scores
    assert list(scores["global_sdr"]) == pytest.approx([20, 20], abs=0.01)


@pytest.mark.parametrize("shape", [(3001,), (3001, 2)])
@pytest.mark.parametrize("window, hop", [(128, None), (141, 35.25)])
def test_istft_inverts_stft(shape, window, hop):
    audio = np.random.default_rng(0).normal(size=shape)
    spectrogram = qpcp.stft(audio, window=window, hop=hop)
    assert spectrogram.shape[::2] == (window // 2 + 1, *shape[1:])
    np.testing.assert_allclose(qpcp.istft(spectrogram, window=window, hop=hop, length=3001), audio,
                               atol=1e-12)
    np.testing.assert_allclose(qpcp.istft(spectrogram, window, hop)[:3001], audio, atol=1e-12)


def test_stft_is_scipys_and_wrong_shapes_are_named():
    audio = np.random.default_rng(0).normal(size=2000)
    ours = qpcp.stft(audio, 128, edges="whole_frames")
    theirs = scipy.signal.stft(audio, nperseg=128, noverlap=96, boundary=None, padded=False)[2]
    np.testing.assert_allclose(ours, 64 * theirs, atol=1e-10)
    for arguments, cause in [({}, "a window of 1024 needs"), ({"window": 128, "hop": 99}, "half"),
                             ({"window": 128, "length": 2000}, "has 59 frames, but")]:
        with pytest.raises(ValueError, match=cause):
            qpcp.istft(ours, **arguments)
