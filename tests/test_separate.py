"""qpcp separate."""
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

from helpers import QPCP, call, qpcp, rows, run, sources, stereo_song, write


def song(channels, rate):
    voice, music = sources(0, rate=rate)
    return np.column_stack([voice + np.roll(music, channel) for channel in range(channels)])


def parts():
    return [soundfile.read(f"out/{name}.wav", always_2d=True)
            for name in ("vocals", "accompaniment")]


@pytest.mark.parametrize("channels, rate, options", [
    (1, 8000, []),
    (2, 44100, []),
    (2, 96000, ["--method", "quaternion", "--refine", "none", "--profile", "exact"]),
    (6, 48000, ["--method", "real", "--k", "1", "--refine", "binary+low-cut=80"]),
])
def test_parts_have_the_songs_shape_and_sum_to_it(channels, rate, options):
    write("my song.flac", song(channels, rate), rate)
    qpcp("separate", "my song.flac", "--out", "out", *options)
    original = soundfile.read("my song.flac", always_2d=True)[0]
    (voice, voice_rate), (music, music_rate) = parts()
    assert (voice.shape, music.shape, voice_rate, music_rate) == (*2 * [original.shape], rate, rate)
    assert np.abs(voice + music - original).max() < 1e-7
    assert min(voice.std(), music.std()) > 0.01


def test_opposite_polarity_is_noted_and_gives_the_voice_of_one_channel():
    mono = song(1, 8000)
    write("mono.wav", mono, subtype="FLOAT")
    assert "polarity" not in qpcp("separate", "mono.wav", "--out", "out").stderr
    alone = parts()[0][0]
    write("inverted.wav", mono * [1, -1], subtype="FLOAT")
    assert "opposite polarity" in qpcp("separate", "inverted.wav", "--out", "out").stderr
    assert alone.std() > 0.1
    assert np.abs(parts()[0][0] - alone * [1, -1]).max() < 1e-5


@pytest.mark.parametrize("settings", [{}, {"method": "complex", "k": 2, "refine": "best+spatial"}])
def test_the_method_qpcp_is_the_command(settings):
    stereo_song("data/song", seed=1, seconds=2)
    options = [text for key, value in settings.items() for text in (f"--{key}", str(value))]
    command = [str(QPCP), "separate", "{mixture}", "--out", "{out}", *options]
    run({"dataset": {"layout": "folders", "root": "data"}, "protocol": "museval",
         "methods": [{"name": "qpcp", **settings}, {"name": "called", "command": command}]})
    inside, called = ([float(row["global_sdr"]) for row in rows("out/scores.csv")
                       if row["method"] == name] for name in ("qpcp", "called"))
    assert len(inside) == 2 and inside == pytest.approx(called, abs=1e-3)


def test_the_output_does_not_depend_on_the_jobs():
    write("song.wav", np.tile(song(2, 32000), (5, 1)), 32000)
    for jobs in "12":
        qpcp("separate", "song.wav", "--out", jobs, "--jobs", jobs)
    assert Path("1/vocals.wav").read_bytes() == Path("2/vocals.wav").read_bytes()


@pytest.mark.skipif("QPCP_TEST_DATA" not in os.environ, reason="QPCP_TEST_DATA is not set")
def test_real_singing_with_and_without_its_accompaniment():
    folder = Path(os.environ["QPCP_TEST_DATA"], "data/stereo/tune/Music Delta - Rockabilly")
    voice, rate = soundfile.read(folder / "vocals.flac")
    music = soundfile.read(folder / "accompaniment.flac")[0]

    def sdr(mixture, truth, part, *options):
        write("song.wav", mixture, rate, subtype="FLOAT")
        qpcp("separate", "song.wav", "--out", "out", *options)
        return 10 * np.log10(np.sum(truth**2) / np.sum((truth - parts()[part][0])**2))

    mixture = voice + music
    assert sdr(mixture, voice, 0) > sdr(mixture, voice, 0, "--refine", "best") + 1.5
    assert sdr(voice, voice, 0) > 12
    assert sdr(music, music, 1) > 6


def test_peaks_past_full_scale_are_kept_and_reported():
    write("loud.wav", 6 * song(1, 8000), subtype="FLOAT")
    assert "above full scale" in qpcp("separate", "loud.wav", "--out", "out").stderr
    assert max(np.abs(samples).max() for samples, _ in parts()) > 1


def test_aac_is_read_through_ffmpeg():
    write("song.wav", song(2, 44100), 44100)
    call("ffmpeg", "-i", "song.wav", "file:a:b.m4a")
    qpcp("separate", "a:b.m4a", "--out", "out")
    (voice, _), (music, _) = parts()
    assert np.corrcoef((voice + music)[:44100, 0], song(2, 44100)[:, 0])[0, 1] > 0.7
    error = qpcp("separate", "a:b.m4a", "--out", "out", status=2, env={"PATH": "/absent"}).stderr
    assert "install the package ffmpeg" in error


@pytest.mark.parametrize("loud_first", [True, False])
@pytest.mark.parametrize("options", [["-q:a", "2", "-f", "mp3"], ["-f", "adts"], ["-f", "flac"]])
def test_files_that_do_not_state_their_length_are_read_whole(options, loud_first):
    """Guessing from the first frames' bit rate would be far off, one way or the other."""
    loud = np.random.default_rng(0).uniform(-0.3, 0.3, 22050)
    write("song.wav", np.roll(np.pad(loud, (0, 22050)), 0 if loud_first else 22050), 22050)
    with open("piped", "wb") as piped:
        subprocess.run(["ffmpeg", "-v", "error", "-i", "song.wav", *options, "-"], stdout=piped,
                       check=True)
    qpcp("separate", "piped", "--method", "real", "--out", "out")
    assert 2 <= soundfile.info("out/vocals.wav").duration < 2.15


def test_refusals_name_the_file_and_keep_it():
    write("vocals.wav", song(1, 8000))
    before = Path("vocals.wav").read_bytes()
    for options, cause in [(["--out", "."], "would be replaced"),
                           (["--out", "out", "--method", "quaternion"], "has one channel")]:
        assert f"vocals.wav: {cause}" in qpcp("separate", "vocals.wav", *options, status=2).stderr
    assert "--k" in qpcp("separate", "vocals.wav", "--out", "out", "--k", "nan", status=2).stderr
    assert Path("vocals.wav").read_bytes() == before


@pytest.mark.parametrize("method", ["complex-per-channel", "repet"])
def test_other_methods_take_each_channel_as_it_is(method):
    left = song(1, 8000)
    write("mono.wav", left, subtype="FLOAT")
    write("song.wav", left * [1, 0], subtype="FLOAT")
    qpcp("separate", "song.wav", "--method", method, "--out", "both")
    qpcp("separate", "mono.wav", "--method", method.removesuffix("-per-channel"), "--out", "one")
    both, one = (soundfile.read(f"{out}/vocals.wav")[0] for out in ("both", "one"))
    assert one.any()
    np.testing.assert_allclose(both, np.outer(one, [1, 0]), atol=1e-6)


def test_options_of_pcp_are_refused_for_other_methods():
    result = qpcp("separate", "song.wav", "--method", "repet", "--k", 2, "--out", "out", status=2)
    assert "are for PCP" in result.stderr


def test_an_excerpt_is_separated_alone():
    write("song.wav", song(2, 8000), subtype="FLOAT")
    for options, part in [(["--start", 0.25, "--duration", 0.5], slice(2000, 6000)),
                          (["--start", 0.25], slice(2000, None)),
                          (["--duration", 0.5], slice(4000))]:
        qpcp("separate", "song.wav", "--out", "out", *options)
        np.testing.assert_allclose(parts()[0][0] + parts()[1][0], song(2, 8000)[part], atol=1e-6)
    assert "song.wav: lasts 1.000 s" in qpcp("separate", "song.wav", "--out", "out", "--start", 1,
                                             status=2).stderr


def test_a_bad_file_among_several_does_not_stop_the_rest():
    for file in ("a.wav", "c.flac", "more/A.wav"):
        write(file, song(1, 8000))
    Path("b.wav").write_text("")
    result = qpcp("separate", "a.wav", "b.wav", "c.flac", "--out", "out", status=1)
    assert "error: b.wav: is empty" in result.stderr
    assert result.stdout.split() == [f"out/{name}/{part}.wav" for name in "ac"
                                     for part in ("vocals", "accompaniment")]
    assert "both a.wav and more/A.wav" in qpcp("separate", "a.wav", "more/A.wav", "--out", "new",
                                               status=2).stderr
    assert not Path("new").exists()


def test_the_default_track_is_taken_unless_another_is_chosen():
    tracks = [song(1, 8000) / 2, song(1, 8000)[::-1] / 2]
    for number, track in enumerate(tracks):
        write(f"{number}.wav", track)
    call("ffmpeg", "-i", "0.wav", "-i", "1.wav", "-map", 0, "-map", 1, "-c:a", "flac",
         "-disposition:a:0", 0, "-disposition:a:1", "default", "video.mkv")
    for options, taken in [([], 1), (["--track", 0], 0)]:
        said = qpcp("separate", "video.mkv", "--out", "out", *options).stderr
        assert ("only stream 1, its default track" in said) == (not options)
        np.testing.assert_allclose(parts()[0][0] + parts()[1][0], tracks[taken], atol=1e-4)
    assert "it has 2" in qpcp("separate", "video.mkv", "--out", "out", "--track", 2,
                              status=2).stderr


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "FLOAT"])
@pytest.mark.parametrize("riff, data", [(36, 0), (0, 0), (8, 0), (2 ** 32 - 1, 2 ** 32 - 1)])
def test_a_wav_file_whose_length_was_never_written_is_read_to_its_end(subtype, riff, data):
    write("whole.wav", song(2, 8000), subtype=subtype)
    content = bytearray(Path("whole.wav").read_bytes())
    for at, size in [(4, riff), (content.index(b"data") + 4, data)]:
        content[at:at + 4] = size.to_bytes(4, "little")
    Path("song.wav").write_bytes(content)
    said = qpcp("separate", "song.wav", "-o", "out").stderr
    assert "song.wav: its header states no length" in said
    np.testing.assert_allclose(parts()[0][0] + parts()[1][0], soundfile.read("whole.wav")[0],
                               atol=1e-6)
