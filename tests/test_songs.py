"""`eval` and `run` read a song's folder in one way, and get the right numbers from it."""
import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from helpers import RATE, call, qpcp, rows, run, scores, write

RANDOM = np.random.default_rng(9)


def noise(level=0.05):
    white = level * RANDOM.standard_normal((2 * RATE + 1, 2))
    return white[1:] + white[:-1]


def sdr(truth, estimate):
    ratio = np.sum(truth**2) / np.sum((truth - estimate) ** 2)
    return pytest.approx(10 * np.log10(ratio), abs=0.01)


VOICE, DRUMS, BASS, OTHER = (noise() for _ in range(4))
FOUR = {"vocals": VOICE, "drums": DRUMS, "bass": BASS, "other": OTHER}
MUSIC = DRUMS + BASS + OTHER
MIXTURE = VOICE + MUSIC
MADE = {name: stem + noise(0.005) for name, stem in {**FOUR, "accompaniment": MUSIC}.items()}
MADE_VOICE, MADE_MUSIC = MADE["vocals"], MADE["accompaniment"]
MADE_FOUR = {name: MADE[name] for name in FOUR}
MADE_PAIR = {"vocals": MADE_VOICE, "accompaniment": MADE_MUSIC}
CLEAN = {"accompaniment": sdr(MUSIC, MADE_MUSIC), "vocals": sdr(VOICE, MADE_VOICE)}
DERIVED = {**CLEAN, "accompaniment": sdr(MUSIC, MIXTURE - MADE_VOICE)}
BACKING = noise(0.02)
LEAD = VOICE - BACKING
SECOND = 0.4 * np.roll(MUSIC, 12, axis=0)
CODECS = {".mp3": "-b:a 32k -write_xing 0", ".ogg": "-q:a 2"}


def save(folder, stems):
    """A name that ends like a codec's is encoded; the MP3 gets no header to tell its delay."""
    for name, samples in stems.items():
        file = Path(folder, name)
        if file.suffix in CODECS:
            write("plain.wav", samples, subtype="FLOAT")
            file.parent.mkdir(parents=True, exist_ok=True)
            call("ffmpeg", "-i", "plain.wav", *CODECS[file.suffix].split(), file)
        else:
            write(f"{file}.wav", samples, subtype="FLOAT")


def stem_mp4(file, names=("mixture", "drums", "bass", "other", "vocals"), titled=False):
    save("streams", {"mixture": MIXTURE, **FOUR, "accompaniment": MUSIC})
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    call("ffmpeg", *(word for name in names for word in ("-i", f"streams/{name}.wav")),
         *(word for stream, name in enumerate(names) for word in
           ("-map", stream, *titled * [f"-metadata:s:a:{stream}", f"handler_name={name}"])),
         "-c:a", "alac", file)


def shift(samples, lag):
    return np.pad(samples, [(max(lag, 0), 0), (0, 0)])[max(-lag, 0):]


def by_source(track, figure="sdr"):
    return dict(zip(track["sources"], track[figure]))


def evaluate(*options, reference="true/S", estimate="made/S"):
    """Each source's SDR, and what was said."""
    result = qpcp("eval", "--json", "-r", reference, "-e", estimate, "--metric", "global-sdr",
                  *options)
    return by_source(json.loads(result.stdout), "global_sdr"), result.stderr


def run_outside(status=0, rate=RATE, mixing="as_recorded", **system):
    """The same from `run`, for the one song in true/."""
    config = {"dataset": {"layout": "folders", "root": "true"},
              "protocol": {"base": "paper", "mixing": mixing},
              "stft": {"rate": rate, "window": 128},
              "methods": [{"name": "net", "estimates": "made", **system}]}
    said = run(config, status=status).stderr
    found = {} if status else scores("out/scores.csv")
    return {key[2]: value for key, value in found.items() if key[3] == "sdr"}, said


def refusal(reference="true/S", estimate="made/S"):
    return qpcp("eval", "-r", reference, "-e", estimate, status=2).stderr


BOTH_COMMANDS = pytest.mark.parametrize("score", [evaluate, run_outside])
REFERENCES = {
    "four stems": ({"mixture": MIXTURE, **FOUR}, "sum of bass.wav, drums.wav and other.wav"),
    "a submix": ({"mixture": MIXTURE, "instrumental": MUSIC, **FOUR}, "instrumental.wav is the"),
    "a submix by any name": ({"zzz": DRUMS + BASS, **FOUR}, "zzz.wav is the sum of bass.wav and"),
    "a submix called a stem": ({"keys": DRUMS + OTHER, **FOUR}, "keys.wav is the sum"),
    "a quieter submix": ({"backing": MUSIC / 2, **FOUR}, "backing.wav is the sum"),
    "a lossy submix": ({"instrumental.ogg": MUSIC, **FOUR}, "instrumental.ogg is the sum"),
    "mix": ({"mix": MIXTURE, "vocals": VOICE, "instrumental": MUSIC}, ""),
    "a quieter mixture": ({"bounce": 0.3 * MIXTURE, **FOUR}, "bounce.wav is the sum"),
    "a lossy mixture": ({"S.ogg": MIXTURE, **FOUR}, "S.ogg is the sum"),
    "two late sums": ({"a.mp3": MIXTURE, "b.mp3": MUSIC, **FOUR}, "b.mp3 is the sum"),
    "a mixture called vocals": ({"vocals": MIXTURE, "x": VOICE, "inst": MUSIC}, "took x.wav for"),
    "a copy": ({"drums copy": DRUMS, **FOUR}, "drums copy.wav is a copy of drums.wav"),
    "acapella": ({"Acapella": VOICE, "Instrumental": MUSIC}, ""),
    "titles": ({"Bass Line - Vox": VOICE, "Bass Line - Backing Track": MUSIC}, ""),
    "an unknown voice": ({"gesang": VOICE, "karaoke": MUSIC}, "took gesang.wav for the voice"),
    "ccMixter": ({"mix": MIXTURE, "source-01": MUSIC, "source-02": VOICE}, ""),
    "two voices": ({"LeadVox": LEAD, "backing_vocals": BACKING, "band": MUSIC}, "vocals is the"),
    "a voice and its parts": ({"take1": LEAD, "take2": BACKING, **FOUR}, "vocals.wav is the sum"),
    "a partial backing": ({"vocals": VOICE, "music": BASS + OTHER, "drums": DRUMS}, "sum of music"),
    "no accompaniment": ({"mixture": MIXTURE, "vocals": VOICE}, "mixture.wav less vocals.wav"),
    "no voice": ({"mix": MIXTURE, "instrumental": MUSIC}, "mix.wav less instrumental.wav"),
    "two channels": ({"vocals": VOICE, "band.L": MUSIC[:, 0], "band.R": MUSIC[:, 1],
                      "mixture": MIXTURE}, "took band.L.wav & band.R.wav for left and right"),
    "a title of stems": ({f"The Voice_{name}": x for name, x in FOUR.items()}, ""),
    "two microphones": ({"vocals": VOICE, "mic1": MUSIC - SECOND, "mic2": SECOND}, "sum of mic1"),
    "some of its stems": ({"vocals": VOICE, "accompaniment": MUSIC, "drums": DRUMS}, "holds drums"),
    "MoisesDB": ({"vocals/7c": LEAD, "vocals/e1": BACKING, "drums/7c": DRUMS, "bass/0a": BASS,
                  "other_keys/b2": OTHER}, "vocals/ (2 files)"),
}


@BOTH_COMMANDS
@pytest.mark.parametrize("case", REFERENCES)
def test_references_give_the_clean_scores(score, case):
    stems, remark = REFERENCES[case]
    save("true/S", stems)
    save("made/S", MADE_PAIR)
    found, said = score()
    assert found == CLEAN
    assert remark in said
    assert score is run_outside or "warning" not in said


ESTIMATES = {
    "Demucs": ({"htdemucs/S/vocals": MADE_VOICE, "htdemucs/S/no_vocals": MADE_MUSIC}, CLEAN),
    "Demucs on a stem file": ({"separated/mdx/S.stem/vocals": MADE_VOICE}, DERIVED),
    "UVR": ({"1_S_(Vocals)": MADE_VOICE, "1_S_(Instrumental)": MADE_MUSIC,
             "2_S 2_(Vocals)": DRUMS, "2_S 2_(Instrumental)": BASS}, CLEAN),
    "UVR with a model": ({"S_(Vocals)_Inst_HQ_3": MADE_VOICE,
                          "S_(Instrumental)_Kim_Vocal_2": MADE_MUSIC}, CLEAN),
    "other for the rest": ({"S_vocals": MADE_VOICE, "S_other": MADE_MUSIC}, CLEAN),
    "any name for the rest": ({"S/vocals": MADE_VOICE, "S/band": MADE_MUSIC}, CLEAN),
    "a model's folder": ({f"S/roformer/{name}": x for name, x in MADE_PAIR.items()}, CLEAN),
    "Open-Unmix": ({f"S_umxl/{name}": x for name, x in MADE_PAIR.items()}, CLEAN),
    "the input too": ({"S/vocals": MADE_VOICE, "S/rest": MADE_MUSIC, "S/in": MIXTURE}, CLEAN),
    "a title of stems": ({"S/Bass Line_vocals": MADE_VOICE}, DERIVED),
    "a title of stems last": ({f"S/{name} - Kick It": x for name, x in MADE_PAIR.items()}, CLEAN),
    "two channels": ({"S/vocals_L": MADE_VOICE[:, 0], "S/vocals_R": MADE_VOICE[:, 1],
                      "S/accompaniment": MADE_MUSIC}, CLEAN),
    "only the voice": ({"S/vocals": MADE_VOICE}, DERIVED),
    "only the accompaniment": ({"S/instrumental": MADE_MUSIC},
                               {**CLEAN, "vocals": sdr(VOICE, MIXTURE - MADE_MUSIC)}),
}


@BOTH_COMMANDS
@pytest.mark.parametrize("case", ESTIMATES)
def test_estimates_are_found_and_paired(score, case):
    stems, expected = ESTIMATES[case]
    save("true/S", {"mixture": MIXTURE, **FOUR})
    save("made", stems)
    assert (score(estimate="made") if score is evaluate else score())[0] == expected


@BOTH_COMMANDS
def test_four_estimates_are_summed_for_two_references(score):
    save("true/S", {"vocals": VOICE, "accompaniment": MUSIC})
    save("made/S", MADE_FOUR)
    found, said = score()
    assert found == {**CLEAN, "accompaniment": sdr(MUSIC, sum(MADE_FOUR.values()) - MADE_VOICE)}
    assert "accompaniment is the sum of bass.wav, drums.wav and other.wav" in said


def test_a_residual_is_what_the_stems_leave():
    save("true/S", FOUR)
    save("made/S", {"vocals": MADE_VOICE, "drums": DRUMS / 2, "residual": (BASS + OTHER) / 2})
    halved = {"vocals": CLEAN["vocals"], "drums": sdr(1, 0.5), "residual": sdr(1, 0.5)}
    assert evaluate()[0] == halved and run_outside()[0] == {**halved, "accompaniment": sdr(1, 0.5)}


def test_a_remix_scales_the_voice_in_every_source_that_holds_it():
    save("true/S", FOUR)
    voice = VOICE * np.sqrt(np.sum(MUSIC**2) / np.sum(VOICE**2))
    save("made/S", {"drums": 0.9 * DRUMS, "no_drums": 0.9 * (voice + BASS + OTHER)})
    assert run_outside(mixing="equal_energy")[0] == {"drums": sdr(1, 0.9), "no_drums": sdr(1, 0.9)}


def test_a_song_needs_no_voice():
    save("true/S", {"speech": VOICE, "music": DRUMS, "sfx": BASS})
    save("made/S", {"speech": MADE_VOICE, "music": DRUMS / 2, "sfx": 0.9 * BASS})
    expected = {"speech": CLEAN["vocals"], "music": sdr(1, 0.5), "sfx": sdr(1, 0.9)}
    assert evaluate()[0] == expected == run_outside()[0]
    said = run({"dataset": {"layout": "folders", "root": "true"}}, status=1).stderr
    assert "which references make 'vocals'" in said and "dataset.map" in said


@pytest.mark.parametrize("voice, words", [(-MADE_VOICE, "has the opposite polarity"),
                                          (noise(), "is unlike every reference")])
def test_other_mismatches_are_warned_of(voice, words):
    save("true/S", FOUR)
    save("made/S", {**MADE_PAIR, "vocals": voice})
    assert f"warning: estimates: vocals.wav {words}" in evaluate()[1]


def test_other_takes_in_the_stems_that_only_one_side_has():
    piano = noise(0.03)
    four = {name: sdr(FOUR[name], MADE[name]) for name in FOUR}
    save("true/S", FOUR)
    save("made/S", MADE_FOUR)
    save("six/true", {**FOUR, "other": OTHER - piano, "piano": piano})
    save("six/made", {**MADE_FOUR, "other": MADE["other"] - piano, "piano": piano})
    assert evaluate(reference="six/true")[0] == four == evaluate(estimate="six/made")[0]


def test_any_stem_can_be_set_against_the_rest():
    save("true/S", FOUR)
    save("made/S", {"drums": MADE["drums"], "no_drums": 0.9 * (MIXTURE - DRUMS)})
    save("two", {"drums": DRUMS, "no_drums": MIXTURE - DRUMS})
    expected = {"drums": sdr(DRUMS, MADE["drums"]), "no_drums": sdr(1, 0.9)}
    assert evaluate()[0] == expected == evaluate(reference="two")[0]


@pytest.mark.parametrize("references, estimates", [
    ({"a": VOICE, "b": DRUMS, "c": BASS + OTHER}, MADE_PAIR),
    (FOUR, {"out0": MADE_VOICE, "out1": MADE_MUSIC}),
    ({"vocals": VOICE, "accompaniment": MUSIC}, {"karaoke": MADE_VOICE, "other": MADE_MUSIC}),
])
def test_what_the_names_do_not_settle_is_refused_with_a_map_that_does(references, estimates):
    save("true/S", references)
    save("made/S", estimates)
    said = refusal()
    Path("map.json").write_text(said[said.index("{"):])
    found = evaluate("--map", "map.json")[0]
    assert sorted(found.values()) == list(CLEAN.values())[::-1]
    assert '"map"' in run_outside(status=1)[1]
    assert run_outside(map="map.json")[0] == pytest.approx(found, abs=0.01)


def test_a_datasets_map_serves_every_method_and_keys_the_records():
    save("true/S", {"a": VOICE, "b": MUSIC})
    config = {"dataset": {"layout": "folders", "root": "true", "map": "map.json"},
              "stft": {"rate": RATE, "window": 128}, "methods": ["ideal-wiener"]}
    for voice, rest in ("ab", "ba"):
        Path("map.json").write_text(json.dumps({"references": {"vocals": voice, "bass": rest}}))
        assert "1 result to compute" in run(config).stderr
        files = [row["reference"] for row in rows("out/scores.csv")]
        assert files == [f"{voice}.wav", f"{rest}.wav"]
    Path("map.json").unlink()
    qpcp("report", "out")
    assert "map.json" in run(config, status=2).stderr


def test_strict_infers_nothing():
    save("true/S", FOUR)
    save("made/S", {"vocals": MADE_VOICE})
    assert evaluate("--strict")[0] == {"vocals": CLEAN["vocals"]} == run_outside(strict=True)[0]
    save("made/S", {"no_vocals": MADE_MUSIC})
    assert "very name of no_vocals.wav" in qpcp("eval", "-r", "true/S", "-e", "made/S", "--strict",
                                                status=2).stderr


def test_every_row_names_its_files():
    save("true/S", {"mixture": MIXTURE, "vocals": VOICE})
    save("made/S", {"vox": MADE_VOICE})
    track = json.loads(qpcp("eval", "--json", "-r", "true/S", "-e", "made/S").stdout)
    assert track["references"] == ["true/S/mixture.wav - true/S/vocals.wav", "true/S/vocals.wav"]
    assert track["estimates"] == ["mixture - made/S/vox.wav", "made/S/vox.wav"]
    run_outside()
    written = [Path("out", file).read_text() for file in ("scores.csv", "table.md", "report.html")]
    for text in (qpcp("eval", "-r", "true/S", "-e", "made/S").stdout, *written):
        assert "mixture.wav - vocals.wav" in text and "mixture - vox.wav" in text


def test_the_shared_cases_give_their_right_results(test_data):
    """Each gives the figures that its maker computed, or is refused where that is allowed."""
    call(sys.executable, test_data / "cases/make_more_cases.py", "cases")
    cases = re.findall(r"^([ABDE]\S+)\n.*qpcp (.*)\n.*\n +right: +(.*)",
                       Path("cases/CASES.txt").read_text(), re.M)
    assert len(cases) == 24
    for name, command, right in cases:
        refused = name[:2] in ("D4", "D5", "E3", "E6")
        result = qpcp(*command.split(), "--json", cwd=f"cases/{name}", status=2 * refused)
        if refused:
            assert "refusal" in right
            Path("map.json").write_text(result.stderr[result.stderr.index("{"):])
            result = qpcp(*command.split(), "--json", "--map=../../map.json", cwd=f"cases/{name}")
        track = json.loads(result.stdout)
        found = by_source(track["tracks"]["S"] if "tracks" in track else track, "global_sdr")
        if name[:2] == "E3":
            found = {"karaoke": found["vocals"], "other": found["accompaniment"]}
        expected = {source: float(x) for source, x in re.findall(r"(\w+) (\d+\.\d+)", right)}
        assert {source: found[source] for source in expected} == pytest.approx(expected, abs=0.011)


def test_the_tracks_of_a_folder_per_stem_may_end_early():
    save("true/S", {"vocals/1": VOICE[:RATE], "guitar/1": MUSIC})
    save("made/S", MADE_PAIR)
    expected = {**CLEAN, "vocals": sdr(np.pad(VOICE[:RATE], [(0, RATE), (0, 0)]), MADE_VOICE)}
    assert evaluate()[0] == expected == run_outside()[0]


@pytest.mark.parametrize("stems, words", [
    ({"vocals": LEAD, "voice": BACKING, "band": MUSIC}, "both vocals.wav and voice.wav"),
    ({"vocals": VOICE, "karaoke": MUSIC, "instrumental": DRUMS + noise()}, "instrumental.wav and"),
    ({"vocals": VOICE, "bounce": MIXTURE}, "bounce.wav holds vocals.wav at a gain of 1.0"),
    ({"mixture": MIXTURE, **FOUR, "click": noise()}, "sum of the stems without click.wav"),
    ({"vocals": VOICE, "bounce": MIXTURE / 2}, "bounce.wav holds vocals.wav at a gain of 0.5"),
    ({**FOUR, "bounce": -MIXTURE}, "bounce.wav cancels"),
    ({"Vocals (Alto)": LEAD, "Vocals (Bass)": BACKING, "band": MUSIC}, "may or may not be the voi"),
    ({"vocals": VOICE, "gtr_L": DRUMS[:, 0], "gtr_R": BASS[:, 0],
      "mixture": VOICE + DRUMS[:, :1] + BASS[:, :1]}, "may be left and right channels"),
])
def test_what_is_ambiguous_is_refused_by_name(stems, words):
    save("true/S", stems)
    save("made/S", MADE_PAIR)
    assert words in refusal() and words in run_outside(status=1)[1]


def test_two_models_or_two_splits_are_not_guessed_between():
    for folder in ("true/test/S", "true/train/S"):
        save(folder, FOUR)
    for model in ("a", "b"):
        save(f"made/{model}/S", MADE_PAIR)
    assert "both made/a and made/b" in refusal("true/test/S", "made")
    assert "either test/S or train/S" in qpcp("eval", "-r", "true", "-e", "made/a", status=1).stderr


@BOTH_COMMANDS
@pytest.mark.parametrize("mixture, words", [
    (MIXTURE + noise(), "far from the sum"), (0.9 * MIXTURE, "far from the sum"),
    (shift(MIXTURE, 300)[:-300], "late by 300 samples")])
def test_a_mixture_that_is_not_the_sum_is_warned_of(score, mixture, words):
    save("true/S", {"mixture": mixture, **FOUR})
    save("made/S", MADE_PAIR)
    found, said = score()
    assert found == CLEAN and re.search(f"warning: .*mixture.wav.*{words}", said)


@pytest.mark.parametrize("stems", [{"vocals": MADE_MUSIC, "accompaniment": MADE_VOICE},
                                   {"vocals": MADE_MUSIC}])
def test_a_swap_is_scored_as_given_and_warned_of(stems):
    save("true/S", FOUR)
    save("made/S", stems)
    for score, advice in [(evaluate, "--permute"), (run_outside, "names")]:
        found, said = score()
        assert found["vocals"] == sdr(VOICE, MADE_MUSIC)
        assert re.search(f"warning: .*swapped.*{advice}", said)
    found, said = evaluate("--permute")
    assert found["accompaniment"] == CLEAN["accompaniment"] and "swapped" not in said


@pytest.mark.parametrize("voice, music, swapped", [
    (MIXTURE, MIXTURE, False), (VOICE + MUSIC / 1.2, MUSIC, False),
    (MUSIC + VOICE / 9, MUSIC + noise(0.06), False), (MUSIC, VOICE + MUSIC / 1.2, True)])
def test_poor_estimates_are_told_from_swapped_ones(voice, music, swapped):
    save("true/S", FOUR)
    save("made/S", {"vocals": voice, "accompaniment": music})
    assert ("swapped" in evaluate()[1]) == swapped


@pytest.mark.parametrize("lag", [1, -1, 37, -200, 3000])
def test_a_lag_is_measured_and_removed(lag):
    save("true/S", FOUR)
    save("made/S", {"vocals": shift(MADE_VOICE, lag), "accompaniment": MADE_MUSIC})
    words = f"vocals.wav is {'late' if lag > 0 else 'early'} by {abs(lag)} sample"
    for said, advice in [(evaluate()[1], "--align"), (run_outside()[1], '"align": true')]:
        assert re.search(f"warning: .*{words}.*{advice}", said)
        assert "accompaniment.wav is" not in said
    restored = {**CLEAN, "vocals": sdr(VOICE, shift(shift(MADE_VOICE, lag), -lag))}
    assert evaluate("--align")[0] == restored == run_outside(align=True)[0]


def test_run_tells_a_lag_in_the_samples_of_the_file():
    save("true/S", FOUR)
    save("made/S", MADE_PAIR)
    clean = run_outside(rate=RATE // 2)[0]
    save("made/S", {name: shift(samples, 101) for name, samples in MADE_PAIR.items()})
    found, said = run_outside(rate=RATE // 2, align=True)
    assert found == pytest.approx(clean) and "late by 101 samples" in said


def test_an_mp3_without_its_header_can_be_aligned():
    save("true/S", FOUR)
    save("made/S", {f"{name}.mp3": samples for name, samples in MADE_PAIR.items()})
    found, said = evaluate("--trim")
    assert max(found.values()) < 0 and said.count("late by 1105 samples") == 2
    decoded = soundfile.read("made/S/vocals.mp3")[0][1105:][:len(VOICE)]
    assert evaluate("--align")[0]["vocals"] == sdr(VOICE, decoded)


@BOTH_COMMANDS
def test_short_estimates_are_padded_unless_far_off(score):
    save("true/S", FOUR)
    save("made/S", {"vocals": MADE_VOICE[:-1000], "accompaniment": MADE_MUSIC})
    found, said = score()
    assert found == {**CLEAN, "vocals": sdr(VOICE, np.pad(MADE_VOICE[:-1000], [(0, 1000), (0, 0)]))}
    assert "vocals.wav is 1000 samples" in said
    save("made/S", {"vocals": MADE_VOICE[:RATE]})
    said = refusal() if score is evaluate else run_outside(status=1)[1]
    assert "vocals.wav: lasts 1.000 s" in said


def test_a_split_without_estimates_is_left_out():
    save("true/test/S", FOUR)
    save("true/train/T", FOUR)
    save("made/htdemucs/S", {"vocals": MADE_VOICE, "no_vocals": MADE_MUSIC})
    result = qpcp("eval", "--json", "-r", "true", "-e", "made")
    assert {name: by_source(track) for name, track in json.loads(result.stdout)["tracks"].items()
            } == {"test/S": CLEAN}
    assert "note: left out train (1 song)" in result.stderr
    assert "holds no estimates of any song" in refusal("true/train", "made")


def test_a_stem_file_is_a_song():
    stem_mp4("true/test/S.stem.mp4")
    save("made/S", MADE_PAIR)
    tracks = json.loads(qpcp("eval", "--json", "-r", "true", "-e", "made").stdout)["tracks"]
    assert by_source(tracks["test/S"]) == CLEAN
    found, _ = evaluate(reference="true/test/S.stem.mp4", estimate="made/S/vocals.wav")
    assert found == {"vocals": CLEAN["vocals"]}


@pytest.mark.release
@BOTH_COMMANDS
@pytest.mark.parametrize("names", [["mixture", "vocals", "drums", "bass", "other"],
                                   ["mixture", "accompaniment", "vocals"]])
def test_the_titles_of_streams_are_believed(score, names):
    stem_mp4("true/S.stem.mp4", names, titled=True)
    save("made/S", MADE_PAIR)
    assert (score(reference="true/S.stem.mp4") if score is evaluate else score())[0] == CLEAN


def test_streams_that_nothing_names_are_not_guessed():
    stem_mp4("three.stem.mp4", ["mixture", "accompaniment", "vocals"])
    stem_mp4("five.mp4")
    save("made/S", MADE_PAIR)
    assert '"vocals": ["stream 2"]' in refusal("three.stem.mp4")
    assert "has 5 audio streams" in evaluate(reference="five.mp4", estimate="made/S/vocals.wav")[1]


@BOTH_COMMANDS
@pytest.mark.parametrize("gain", [0.5, 0.85, 0.95, 1.2])
@pytest.mark.parametrize("known", ["vocals", "accompaniment"])
def test_a_derived_stem_rests_on_a_fitted_gain(score, gain, known):
    time = np.linspace(0, 1, len(VOICE))[:, None]  # Each part has a rest.
    parts = {"vocals": VOICE * (time > 0.3), "accompaniment": MUSIC * (time < 0.7)}
    save("true/S", {"mixture": gain * sum(parts.values()), known: parts[known]})
    save("made/S", {name: 0.9 * gain * samples for name, samples in parts.items()})
    found, said = score()
    assert found == dict.fromkeys(parts, sdr(1, 0.9)) and f"fitted gain of {gain:.3f}" in said


def test_a_gain_that_the_audio_does_not_tell_is_refused():
    save("true/S", {"mixture": MIXTURE[:2000] / 2, "vocals": VOICE[:2000]})
    save("made/S", {name: samples[:2000] for name, samples in MADE_PAIR.items()})
    assert "mixture.wav does not clearly hold vocals.wav at one gain" in refusal()


def test_a_map_says_which_mono_files_are_channels():
    save("true/S", {"vocals": VOICE, "a": MUSIC[:, 0], "b": MUSIC[:, 1]})
    save("made/S", MADE_PAIR)
    assert run_outside(map={"references": {"guitar.L": "a", "guitar.R": "b"}})[0] == CLEAN


def test_other_keys_are_no_piano():
    save("true/S", {"vocals/1": VOICE, "bass/2": BASS, "other_keys/3": OTHER})
    save("made/S", {"vocals": VOICE, "bass": BASS, "piano": 0.4 * OTHER, "other": 0.6 * OTHER})
    found = evaluate()[0]
    assert (found["other"], found["piano"]) == (sdr(1, 0.6), None)


@BOTH_COMMANDS
@pytest.mark.parametrize("voice, music, words", [
    (32767 * MADE_VOICE, 32767 * MADE_MUSIC, "vocals.wav is 90 dB above"),
    (MADE_VOICE / 2, MADE_MUSIC / 2, "accompaniment.wav is 6 dB below"),
    (MADE_VOICE / 1000, MADE_MUSIC, "vocals.wav is 60 dB below"),
    (MADE_MUSIC, MADE_MUSIC, "are identical"),
    (MADE_VOICE.mean(axis=1), MADE_MUSIC, "vocals.wav is mono"),
    (MADE_VOICE[:, 1], MADE_MUSIC, "matches only the right channel"),
    (VOICE / 9, MIXTURE - VOICE / 9, None), (MIXTURE / 2, MIXTURE / 3, None),
])
def test_odd_estimates_are_scored_as_they_are_and_warned_of(score, voice, music, words):
    save("true/S", {"vocals": VOICE, "accompaniment": MUSIC})
    save("made/S", {"vocals": voice, "accompaniment": music})
    found, said = score()
    assert found["vocals"] == sdr(VOICE, voice.reshape(len(VOICE), -1))
    assert re.search(f"warning: .*{words}", said) if words else "warning" not in said


@pytest.mark.parametrize("first, last, options", [
    (4000, 12000, ["--start", 0.5, "--duration", 1]), (4000, None, ["--start", 0.5]),
    (0, 8000, ["--duration", 1])])
def test_eval_takes_an_excerpt_of_whole_or_cut_estimates(first, last, options):
    save("true/S", FOUR)
    expected = sdr(VOICE[first:last], MADE_VOICE[first:last])
    for part in (slice(None), slice(first, last)):
        save("made/S", {name: samples[part] for name, samples in MADE_PAIR.items()})
        found, said = evaluate(*options)
        assert found["vocals"] == expected and "warning" not in said
    assert ("cover just the excerpt" in said) == (first > 0)
    assert "shorter than the excerpt" in qpcp("eval", "-r", "true/S", "-e", "made/S", "--start", 3,
                                              status=2).stderr
