"""Every song under a dataset's folder is read once, or named."""
import unicodedata
from pathlib import Path

import numpy as np
import pytest

from helpers import RATE, call, qpcp, rows, run, write

STREAMS = ["mixture", "drums", "bass", "other", "vocals"]
RANDOM = np.random.default_rng(0)


def song():
    stems = {name: RANDOM.normal(0, 0.05, (RATE, 2)) for name in STREAMS[1:]}
    mixture = sum(stems.values())
    return {**stems, "mixture": mixture, "accompaniment": mixture - stems["vocals"]}


def save(pattern, stems, names):
    for name in names:
        write(pattern.format(name) + ".wav", stems[name], subtype="FLOAT")


def add_song(folder, estimates):
    stems = song()
    save(folder + "/{}", stems, STREAMS)
    save(estimates + "/{}", stems, ["vocals", "accompaniment"])


def score(layout, status=0, dataset={}, **system):
    """The clips, whose estimates must all be found perfect, and what was said."""
    said = run({"dataset": {"layout": layout, "root": "data", "excerpt": None, **dataset},
                "protocol": "museval", "methods": [{"name": "net", "estimates": "made", **system}]},
               status=status).stderr
    found = rows("out/scores.csv")
    assert all(float(row["global_sdr"]) > 70 for row in found)
    return sorted({row["clip"] for row in found}), said


@pytest.mark.parametrize("layout", ["musdb18", "folders"])
def test_a_split_has_any_name_and_a_song_has_audio(layout):
    for path in ("train/A", "held out/B", "test/extra/deep/C"):
        add_song(f"data/{path}", f"made/{path[-1]}")
    Path("data/train/@eaDir/A").mkdir(parents=True)
    Path("data/train/@eaDir/A/index").write_text("index")
    clips, said = score(layout)
    assert clips == ["held out/B", "train/A"]
    for text in (said, qpcp("eval", "-r", "data", "-e", "made").stderr):
        assert "note: left out test/, since" in text and "eaDir" not in text


@pytest.mark.parametrize("layout, read, unread", [
    ("mir1k", ["Wavfile/a"], "Wavfile/more/b"),
    ("dsd100", ["Mixtures/Dev/a/mixture", *(f"Sources/Dev/a/{n}" for n in STREAMS[1:])],
     "Sources/b/vocals")])
def test_what_a_layout_does_not_read_is_named(layout, read, unread):
    for file in [*read, unread]:
        write(f"data/{file}.wav", song()["vocals"])
    Path("data/Sources/Dev/empty").mkdir(parents=True)
    said = run({"dataset": {"layout": layout, "root": "data", "excerpt": None}}, "--dry-run").stderr
    assert f"left out {Path(unread).parent}/, since" in said and "1 clip:" in said


@pytest.mark.parametrize("layout", ["musdb18", "folders"])
def test_a_song_in_two_forms_is_one_song(layout):
    stems = {name: np.round(x * 2 ** 15) / 2 ** 15 for name, x in song().items()}
    stems["accompaniment"] = stems["drums"] + stems["bass"] + stems["other"]
    save("data/test/A/{}", stems, STREAMS)
    save("made/A/{}", stems, ["vocals", "accompaniment"])
    call("ffmpeg", *(word for name in STREAMS for word in ("-i", f"data/test/A/{name}.wav")),
         *(word for n in range(5) for word in ("-map", n)), "-c:a", "alac", "data/test/A.stem.mp4")
    for unread in ("test/A.stem.mp4", "test/A/"):
        clips, said = score(layout)
        assert clips == ["test/A"] and f"in place of {unread}\n" in said
        Path("data/test/A/bass.wav").unlink(missing_ok=True)


def test_a_folder_per_source_may_repeat_its_name_in_its_files():
    for path in ("training/one", "training/two", "held/six", "held/ten"):
        split, title = path.split("/")
        stems = song()
        save(f"data/{split}/mixtures/{title}_mix", stems, ["mixture"])
        save(f"data/{split}/instruments/{title}_inst", stems, ["accompaniment"])
        save(f"made/{title}/{{}}", stems, ["vocals", "accompaniment"])
    clips, said = score("folders")
    assert clips == ["held/six", "held/ten", "training/one", "training/two"]
    assert "left out" not in said


def test_one_stem_is_a_song_for_saved_estimates_alone():
    stems = song()
    for root in ("data", "made"):
        save(root + "/A/{}", stems, ["accompaniment"])
    assert score("folders")[0] == ["A"]
    for method in ("real", {"name": "mine", "command": ["cp", "{mixture}", "{out}"]}):
        config = {"dataset": {"layout": "folders", "root": "data"}, "methods": [method]}
        assert "the stem 'vocals' is missing" in run(config, status=1).stderr


def test_numbered_estimates_need_a_map():
    for title in ("A", "A_2"):
        stems = song()
        save(f"data/{title}/{{}}", stems, STREAMS)
        save(f"made/{title}_est1", stems, ["vocals"])
        save(f"made/{title}_est2", stems, ["accompaniment"])
    assert '"vocals": ["A_est1.wav"]' in score("folders", status=1)[1]
    names = {"vocals": "*est1", "accompaniment": "*est2"}
    assert score("folders", map={"estimates": names})[0] == ["A", "A_2"]


@pytest.mark.parametrize("true, made", [("NFC", "NFD"), ("NFD", "NFC")])
def test_titles_match_as_file_systems_spell_them(true, made):
    title, other = (unicodedata.normalize(form, "Beyonc\u00e9") for form in (true, made))
    add_song(f"data/test/{title}", f"made/{other}")
    add_song("data/test/N.Y.C.", "made/N.Y.C")
    assert score("musdb18")[0] == [f"test/{title}", "test/N.Y.C."]
    assert score("musdb18", dataset={"include": other})[0] == [f"test/{title}"]
    qpcp("eval", "-r", "data", "-e", "made")


def test_two_splits_never_share_one_songs_estimates():
    add_song("data/train/A", "made/A")
    add_song("data/test/A", "made/A")
    clips, said = score("musdb18", status=1)
    assert clips == [] and "could be of either test/A or train/A" in said
