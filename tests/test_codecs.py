"""Audio that libsndfile cannot read, or misreads, is read whole and in order, or refused."""
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile

from helpers import TINY, call, qpcp, run, scores, sources, write

RATE = 16000
FRAMES = 8 * RATE
LOSSLESS = [("flac", "oga"), ("flac", "mka"), ("flac", "wav"), ("alac", "caf"), ("wavpack", "wv"),
            ("pcm_s64le", "wav")]
LOSSY = [("libopus", "opus"), ("libmp3lame", "wav"), ("libvorbis", "webm")]


def encode(codec, extension):
    write("plain.wav", sum(sources(0, FRAMES / RATE, RATE)), RATE)
    call("ffmpeg", "-i", "plain.wav", "-c:a", codec, f"song.{extension}")
    return f"song.{extension}"


def as_read(song):
    """The samples that qpcp read, which are the sum of its parts; their rate; and what it said."""
    result = qpcp("separate", song, "--method", "real", "--refine", "none", "--out", "out")
    (voice, rate), (rest, _) = (soundfile.read(f"out/{part}.wav")
                                for part in ("vocals", "accompaniment"))
    return voice + rest, rate, result.stderr


def tones(hertz, rate, seconds=0.5):
    """A channel for each frequency."""
    return 0.3 * np.sin(2 * np.pi * np.outer(np.arange(round(seconds * rate)) / rate, hertz))


def pitches(samples, rate):
    spectra = np.abs(np.fft.rfft(samples, axis=0))
    return np.atleast_1d(spectra.argmax(axis=0) * rate / len(samples)).tolist()


def chain(file, links):
    """Joins Ogg files, each given by its codec, samples and rate."""
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    with open(file, "wb") as joined:
        for codec, samples, rate in links:
            write("link.wav", samples, rate)
            call("ffmpeg", "-y", "-i", "link.wav", "-c:a", codec, "link.oga")
            joined.write(Path("link.oga").read_bytes())


def excerpt_scores(root, start, duration):
    dataset = {"layout": "mir1k", "root": root, "excerpt": {"start": start, "duration": duration}}
    run({**TINY, "dataset": dataset, "methods": ["ideal-binary"]}, out=f"{root}-scores")
    return scores(f"{root}-scores/scores.csv")


@pytest.mark.release
@pytest.mark.parametrize("codec, extension", LOSSLESS + LOSSY)
def test_is_read_whole_and_refused_when_cut(codec, extension):
    song = encode(codec, extension)
    read = as_read(song)[0]
    if (codec, extension) in LOSSLESS:
        np.testing.assert_allclose(read, soundfile.read("plain.wav")[0], atol=1e-4)
    else:
        assert FRAMES <= len(read) <= FRAMES + RATE / 8  # An encoder's lead-in and padding.

    size = os.path.getsize(song)
    for share in (0.95, 0.5, 0.05):
        os.truncate(song, round(share * size))
        error = qpcp("separate", song, "--out", "cut", status=2).stderr
        assert f"{song}: is truncated" in error or f"{song}: is damaged" in error


def test_a_refusal_gives_both_decoders_reasons():
    with open(encode("pcm_s16le", "wav"), "r+b") as song:
        song.seek(20)
        song.write(b"ww")  # No codec has this tag.
    error = qpcp("separate", "song.wav", "--out", "out", status=2).stderr
    assert re.search("song.wav: .*FFmpeg says: .+; libsndfile says: .*'fmt ' chunk", error)
    assert "@ 0x" not in error


def test_a_chained_ogg_is_read_to_its_end_whatever_its_links():
    links = [("libvorbis", [300, 400], 16000), ("libopus", [500], 24000),
             ("flac", [600, 700], 8000), ("libvorbis", [800, 900], 24000)]
    chain("song.ogg", [(codec, tones(hertz, rate), rate) for codec, hertz, rate in links])
    samples, rate, said = as_read("song.ogg")
    assert (samples.shape, rate) == ((2 * 24000, 2), 24000)
    assert [pitches(link, rate) for link in np.split(samples, 4)] == [
        [300, 400], [500, 500], [600, 700], [800, 900]]
    assert "song.ogg: converted 3 of its 4 chained links to 2 channels at 24000 Hz" in said


def test_an_excerpt_of_a_chain_is_that_part_of_the_whole():
    chain("chain/Wavfile/a.ogg", [("libvorbis", np.column_stack(sources(rate, 2.3, rate)), rate)
                                  for rate in (8000, 11025, 16000)])
    samples, rate, _ = as_read("chain/Wavfile/a.ogg")
    write("plain/Wavfile/a.wav", samples, rate, subtype="FLOAT")
    expected = excerpt_scores("plain", 4.4, 1)
    assert excerpt_scores("chain", 4.4, 1) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("extension", ["wav", "aiff", "flac"])
def test_files_that_cannot_be_chained_are_refused_when_joined(extension):
    song = Path(f"song.{extension}")
    write(song, sources(0)[0])
    qpcp("eval", "-r", song, "-e", song)
    song.write_bytes(2 * song.read_bytes())
    assert f"{song}: is several files joined" in qpcp("separate", song, "-o", "o", status=2).stderr


def test_a_chain_is_refused_if_a_link_is_cut_or_has_other_speakers():
    chain("song.ogg", [("libvorbis", tones([300] * count, RATE), RATE) for count in (2, 3)])
    assert "of 2 and of 3 channels" in qpcp("separate", "song.ogg", "-o", "o", status=2).stderr
    link = Path("link.oga").read_bytes()
    Path("song.ogg").write_bytes(link[:-9] + link)
    assert "song.ogg: is truncated" in qpcp("separate", "song.ogg", "-o", "o", status=2).stderr


@pytest.mark.parametrize("options, extension, layouts", [
    ("libvorbis", "ogg", "3.0 quad 5.0 5.1 6.1 7.1"), ("libopus", "opus", "5.1"),
    ("libopus -mapping_family 255", "opus", "5.1"), ("libvorbis", "webm", "5.1"),
    ("pcm_s16be", "aiff", "5.1"),
])
def test_channels_come_in_the_order_of_wav(options, extension, layouts):
    for layout in layouts.split():
        count = 4 if layout == "quad" else int(layout[0]) + int(layout[2])
        hertz = [300, 400, 500, 60, 600, 700, 800, 900][:count]  # LFE keeps only low tones.
        write("plain.wav", tones(hertz, RATE, 0.25), RATE)
        call("ffmpeg", "-y", "-i", "plain.wav", "-af", f"channelmap=channel_layout={layout}",
             "-c:a", *options.split(), f"song.{extension}")
        assert pitches(*as_read(f"song.{extension}")[:2]) == pytest.approx(hertz, abs=5), layout


@pytest.mark.parametrize("count", range(3, 9))
def test_apple_lossless_comes_in_the_order_that_ffmpeg_gives(count):
    write("song.caf", tones(100 * np.arange(3, 3 + count), RATE, 0.25), RATE, subtype="ALAC_16")
    call("ffmpeg", "-i", "song.caf", "plain.wav")
    assert pitches(*as_read("song.caf")[:2]) == pitches(*soundfile.read("plain.wav"))


@pytest.mark.parametrize("extension, chunk, header", [("caf", b"chan", 12), ("aiff", b"CHAN", 8)])
def test_a_layout_that_the_file_states_is_followed(extension, chunk, header):
    write("plain.wav", tones([300, 500, 400, 600, 700, 60], RATE), RATE)
    call("ffmpeg", "-i", "plain.wav", "-c:a", "pcm_s16be", f"song.{extension}")
    song = bytearray(Path(f"song.{extension}").read_bytes())
    song[song.index(chunk) + header + 1] = 123  # MPEG 5.1 C, the order of films.
    Path(f"song.{extension}").write_bytes(song)
    assert pitches(*as_read(f"song.{extension}")[:2]) == [300, 400, 500, 60, 600, 700]


@pytest.fixture
def decoded_seconds(monkeypatch):
    """Makes FFmpeg's programs keep a log, and gives a way to see how much they decode."""
    Path("bin").mkdir()
    for name in ("ffmpeg", "ffprobe"):
        Path("bin", name).write_text(f'#!/bin/sh\n{shutil.which(name)} "$@" | tee -a {name}.log\n')
        Path("bin", name).chmod(0o755)
        Path(f"{name}.log").touch()

    def seconds(rate, *arguments):
        with monkeypatch.context() as patch:
            patch.setenv("PATH", str(Path("bin").resolve()), prepend=os.pathsep)
            qpcp(*arguments)
        listed = re.findall(r'"nb_samples": (\d+)', Path("ffprobe.log").read_text())
        return (sum(map(int, listed)) + os.path.getsize("ffmpeg.log") / 8) / rate
    return seconds


@pytest.mark.release
def test_a_late_excerpt_is_read_and_planning_decodes_little(decoded_seconds):
    rate = 2000
    samples = np.random.default_rng(0).uniform(-0.3, 0.3, (1300 * rate, 2))
    write("plain/Wavfile/a.wav", samples, rate)
    Path("long/Wavfile").mkdir(parents=True)
    call("ffmpeg", "-i", "plain/Wavfile/a.wav", "-c:a", "flac", "long/Wavfile/a.mka")
    assert excerpt_scores("plain", 1250, 2) == excerpt_scores("long", 1250, 2)
    assert 0 < decoded_seconds(rate, "run", "config.json", "--out", "plan", "--dry-run") < 30


@pytest.mark.release
@pytest.mark.parametrize("options, extension, rate", [
    ("libopus -compression_level 0", "webm", 8000), ("libvorbis -live 1", "webm", 22050),
    ("flac -af asetpts=PTS+gte(T\\,20)/TB", "mka", 8000),  # With a gap.
])
def test_the_length_of_a_long_stream_is_exact(options, extension, rate):
    write("plain.wav", sum(sources(0, 31.0123, rate)), rate)
    call("ffmpeg", "-i", "plain.wav", "-c:a", *options.split(), f"song.{extension}")
    call("ffmpeg", "-i", f"song.{extension}", "-f", "s16le", "decoded")
    assert len(as_read(f"song.{extension}")[0]) == os.path.getsize("decoded") // 2
