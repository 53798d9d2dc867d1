"""Codecs that libsndfile lacks or misreads are read whole, and refused when cut."""
import os
import re

import numpy as np
import pytest
import soundfile

from helpers import call, qpcp, sources, write

RATE = 16000
FRAMES = 8 * RATE
LOSSLESS = [("flac", "oga"), ("flac", "mka"), ("flac", "wav"), ("alac", "caf"), ("wavpack", "wv"),
            ("pcm_s64le", "wav")]
LOSSY = [("libopus", "opus"), ("libmp3lame", "wav"), ("libvorbis", "webm")]


def encode(codec, extension):
    write("plain.wav", sum(sources(0, FRAMES / RATE, RATE)), RATE)
    call("ffmpeg", "-i", "plain.wav", "-c:a", codec, f"song.{extension}")
    return f"song.{extension}"


@pytest.mark.parametrize("codec, extension", LOSSLESS + LOSSY)
def test_is_read_whole_and_refused_when_cut(codec, extension):
    song = encode(codec, extension)
    qpcp("separate", song, "--method", "real", "--out", "out")
    read = sum(soundfile.read(f"out/{part}.wav")[0] for part in ("vocals", "accompaniment"))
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
