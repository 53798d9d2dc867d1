"""qpcp.museval and qpcp.mir_eval against the packages that they stand in for."""
import inspect
import json
import shutil
import sys
from pathlib import Path

import mir_eval.separation
import musdb
import museval
import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose

import qpcp
from helpers import QPCP, call, write
from samples import scored

pytestmark = pytest.mark.filterwarnings("ignore:mir_eval.separation:FutureWarning")

RATE = 44100  # musdb takes every track to have this rate.
FOUR = ["vocals", "drums", "bass", "other"]
METRICS = ["bss_eval", "bss_eval_sources", "bss_eval_images", "bss_eval_sources_framewise",
           "bss_eval_images_framewise"]


def assert_same(ours, theirs):
    for our_array, their_array in zip(ours, theirs, strict=True):
        assert_allclose(our_array, their_array, rtol=0, atol=0.001, strict=True)


def frames_of(store):
    frames = store.df.astype({"time": float}).set_index(["track", "target", "metric", "time"])
    return frames["score"].sort_index().astype(float)


def assert_same_store(ours, theirs):
    assert list(frames_of(ours).index) == list(frames_of(theirs).index)
    assert_allclose(frames_of(ours), frames_of(theirs), rtol=0, atol=0.001)


@pytest.fixture
def dataset():
    """One mono song in true/, and estimates of five targets in made/."""
    truths, estimates = (0.05 * x for x in scored(sources=4, samples=9000, channels=1))
    for folder, stems in (("true", truths), ("made", estimates)):
        sums = {"true": {"mixture": stems.sum(0)}, "made": {"accompaniment": stems[1:].sum(0)}}
        for name, samples in {**dict(zip(FOUR, stems)), **sums[folder]}.items():
            write(f"{folder}/test/S/{name}.wav", samples, RATE, subtype="FLOAT")
    return musdb.DB("true", is_wav=True, subsets="test")


@pytest.mark.parametrize("name", ["eval_mus_track", "eval_mus_dir", "eval_dir", *METRICS])
def test_the_arguments_are_musevals(name):
    def arguments(package):
        function = getattr(package.metrics if name in METRICS else package, name)
        return [(p.name, p.default) for p in inspect.signature(function).parameters.values()
                if p.name != "jobs"]

    assert arguments(qpcp.museval) == arguments(museval)


@pytest.mark.parametrize("mode", ["v3", "v4"])
def test_an_infinite_window_takes_any_hop(mode):
    arguments = (*scored(channels=1), np.inf, 0, mode)
    assert_same(qpcp.museval.evaluate(*arguments), museval.evaluate(*arguments))


@pytest.mark.parametrize("framewise", [False, True])
@pytest.mark.parametrize("sources_version, permute", [(False, False), (False, True), (True, True)])
def test_bss_eval(framewise, sources_version, permute):
    references, estimates = scored(sources=2 if framewise else 3, channels=1)
    arguments = (references, np.roll(estimates, 1, 0), 3000, 2500.5, permute, 512, framewise,
                 sources_version)
    assert_same(qpcp.museval.metrics.bss_eval(*arguments), museval.metrics.bss_eval(*arguments))


@pytest.mark.parametrize("name", METRICS[1:])
def test_the_other_metrics(name):
    references, estimates = scored()
    assert_same(*(getattr(package.metrics, name)(references, estimates[::-1])
                  for package in (qpcp.museval, museval)))


def test_other_filter_lengths_are_refused():
    with pytest.raises(ValueError, match="filters_len is 1"):
        qpcp.museval.metrics.bss_eval(*scored(), filters_len=1)


@pytest.mark.parametrize("targets", [FOUR + ["accompaniment"], ["vocals", "bass"]])
def test_a_track_gives_a_store_that_musevals_accept(dataset, targets):
    estimates = {name: soundfile.read(f"made/test/S/{name}.wav", always_2d=True)[0]
                 for name in targets}
    ours, theirs = museval.EvalStore(), qpcp.museval.EvalStore()
    ours.add_track(qpcp.museval.eval_mus_track(dataset[0], estimates, win=0.1, hop=0.05))
    theirs.add_track(museval.eval_mus_track(dataset[0], estimates, win=0.1, hop=0.05))
    assert_same_store(ours, theirs)


def test_a_folder_of_tracks_is_saved_as_by_museval(dataset):
    Path("made/test/S/bass.wav").unlink()
    Path("made/test/S/other.wav").unlink()
    stores = []
    for package in (qpcp.museval, museval):
        package.eval_mus_dir(dataset, "made", package.__name__)
        stores.append(museval.EvalStore())
        stores[-1].add_eval_dir(package.__name__)
    assert_same_store(*stores)


def test_two_folders_pair_by_name(dataset):
    with pytest.raises(ValueError, match="mixture.wav.*evaluate_files"):
        qpcp.museval.eval_dir("true/test/S", "made/test/S")
    for side in ("true", "made"):
        Path(side, "S").mkdir()
        for name in ("bass", "vocals"):
            shutil.copy(f"{side}/test/S/{name}.wav", f"{side}/S")
    assert_same_store(qpcp.museval.eval_dir("true/S", "made/S", win=0.1, hop=0.1),
                      museval.eval_dir("true/S", "made/S", win=0.1, hop=0.1))


def test_only_the_stores_need_museval():
    result = call(sys.executable, "-c", """if True:
        import sys
        sys.modules["museval"] = None
        from qpcp.museval import evaluate, metrics
        from qpcp.museval import EvalStore""", status=1)
    assert "pip install 'qpcp[museval]'" in result.stderr


@pytest.mark.parametrize("channels", [None, 1])
def test_mir_evals_evaluate_permutes(channels):
    references, estimates = scored(channels=channels)
    ours = qpcp.mir_eval.separation.evaluate(references, estimates[::-1])
    theirs = mir_eval.separation.evaluate(references, estimates[::-1])
    assert list(ours) == list(theirs)
    assert_same(ours.values(), theirs.values())
    assert ours["Images - Source permutation"] == [1, 0]


def test_evaluates_keywords_reach_the_functions_that_take_them():
    """mir_eval documents this, but its version 0.8.2 drops them."""
    references, estimates = scored()
    ours = qpcp.mir_eval.evaluate(references, estimates[::-1], window=3000, hop=3000,
                                  compute_permutation=False, unknown=1)
    assert ours["Sources - Source permutation"] == [0, 1]
    theirs = mir_eval.separation.bss_eval_sources_framewise(references, estimates[::-1], 3000, 3000)
    assert_same([ours["Sources Frames - Source to Distortion"]], theirs[:1])


def test_files_are_scored_as_by_the_command(dataset):
    printed = call(QPCP, "eval", "--json", "-r", "true", "-e", "made", "--metric", "si-sdr").stdout
    result = qpcp.evaluate_files("true", Path("made"), "si-sdr")
    assert "accompaniment is the sum of" in result.pop("notes")[0]
    assert result == json.loads(printed)

    with pytest.raises(ValueError, match="very name of accompaniment.wav"):
        qpcp.evaluate_files("true/test/S", "made/test/S", strict=True)
    mapped = qpcp.evaluate_files("true/test/S", "made/test/S", strict=True,
                                 map={"estimates": {"ignore": "accompaniment"}})
    assert mapped["sources"] == sorted(FOUR)


@pytest.mark.parametrize("ours, theirs", [
    (qpcp.museval, museval), (qpcp.museval.metrics, museval.metrics),
    (qpcp.museval.aggregate, museval.aggregate), (qpcp.mir_eval, mir_eval.separation),
    (qpcp.mir_eval.separation, mir_eval.separation)])
def test_every_public_name_is_offered(ours, theirs):
    def is_own(value):
        home = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
        return home is None or home.startswith(theirs.__name__)

    names = {name for name, value in vars(theirs).items() if name[0] != "_" and is_own(value)}
    assert names and names <= set(dir(ours)) and all(hasattr(ours, name) for name in names)


@pytest.mark.parametrize("window, hop", [(4, 2), (3, 2.5), (10, 1), (np.inf, np.inf)])
def test_framing_and_padding_are_musevals(window, hop):
    ours, theirs = (package.metrics.Framing(window, hop, 10) for package in (qpcp.museval, museval))
    assert (ours.nwin, list(ours)) == (theirs.nwin, list(theirs))
    for length in (3, 5, 7):
        pair = np.ones((2, 5, 1)), np.arange(2 * length).reshape(2, -1, 1)
        np.testing.assert_array_equal(qpcp.museval.pad_or_truncate(*pair),
                                      museval.pad_or_truncate(*pair))


@pytest.mark.parametrize("validate", [qpcp.mir_eval.validate, mir_eval.separation.validate,
                                      qpcp.museval.metrics.validate, museval.metrics.validate])
def test_validate_refuses_what_the_peers_refuse(validate):
    good = np.ones((2, 9, 1))
    assert validate(good, good) is None
    for pair in [(good, good[:, 1:]), (good, good * [[[1]], [[0]]]), 2 * [good[..., None]],
                 2 * [np.ones((101, 9, 1))]]:
        with pytest.raises(ValueError):
            validate(*pair)
    with pytest.warns(UserWarning, match="empty"):
        validate(np.array([]), np.array([]))
