"""Writes valid inputs for the fuzzer to start from, into a folder for each parser."""
import io
import json
import os
import sys
from pathlib import Path

import hdf5storage
import numpy as np
import scipy.io
import scipy.sparse
import soundfile
from PIL import Image

PROJECT = Path(__file__).resolve().parents[2]
X = np.outer(np.arange(1.0, 5), np.arange(1, 4))
ARRAYS = [X, X.astype(">f4"), np.asfortranarray(X * 1j), X.astype("u1"), X > 4,
          np.dstack([X] * 4).astype("i2")]
OTHERS = {"rate": 8000.0, "note": "hi", "info": {"a": [1.0, 2]},
          "cell": np.array([1.0, "two"], dtype=object)}


def written(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def npy():
    return [written(lambda file: np.lib.format.write_array(file, array, version))
            for array in [*ARRAYS, X.astype("f2")] for version in [(1, 0), (3, 0)]]


def mat():
    sparse = {"S": scipy.sparse.eye(3, format="csc")}
    for array in ARRAYS:
        for compressed in [False, True]:
            for others in [{}, OTHERS | sparse]:
                yield written(lambda file: scipy.io.savemat(file, others | {"X": array},
                                                            do_compression=compressed))
    for array in ARRAYS[:4]:
        yield written(lambda file: scipy.io.savemat(file, sparse | {"X": array}, format="4"))


def mat73():
    for variables in [*({"X": array} for array in ARRAYS), OTHERS | {"X": X}]:
        for compressed in [False, True]:
            hdf5storage.savemat("x.mat", variables, truncate_existing=True, compress=compressed,
                                compress_size_threshold=0, store_python_metadata=False)
            yield Path("x.mat").read_bytes()
    os.remove("x.mat")


def csv():
    sheets = ["1,2,3\n4,,6\n7,nan,9e-3\n", "1 2\t3\n# note\n4 5 6\n",
              'sep=;\r\nTitle\r\n;a;"b;""c"\r\nx;1,5;1.000,25\r\ny;−2 %;NA\r\nTotal;3;4\r\n',
              "date,year,a,b\n2020-01-01,2020,1,2\n2020-01-02,2021,3,4\n2020-01-03,2022,5,6\n"]
    return [sheet.encode(encoding) for sheet in sheets for encoding in ["utf-8", "utf-16"]]


def picture():
    colours = Image.fromarray(np.arange(90, dtype=np.uint8).reshape(5, 6, 3))
    exif = Image.Exif()
    exif[0x112] = 6  # The orientation.
    for kind, mode in [("PNG", "P"), ("PNG", "LA"), ("PNG", "RGB"), ("JPEG", "L"), ("JPEG", "RGB"),
                       ("TIFF", "L"), ("WEBP", "RGB")]:
        yield written(lambda file: colours.convert(mode).save(file, kind, exif=exif))


def sounds(*kinds):
    """Each kind with 1, 2 and 6 channels, alone and joined to itself."""
    for container, codec in kinds:
        for channels in [1, 2] if container == "MP3" else [1, 2, 6]:
            tone = np.outer(np.sin(np.arange(300)), np.ones(channels)) / 2
            one = written(lambda file: soundfile.write(file, tone, 8000, codec, format=container))
            yield from [one, one + one]


def ogg():
    return sounds(("OGG", "VORBIS"), ("OGG", "OPUS"))


def audio():
    return sounds(("WAV", "PCM_16"), ("WAVEX", "FLOAT"), ("AIFF", "PCM_24"), ("FLAC", "PCM_16"),
                  ("MP3", "MPEG_LAYER_III"))


def museval():
    frames = [{"time": float(time), "duration": 1.0,
               "metrics": {"SDR": value, "SIR": 1, "SAR": 2, "ISR": 3}}
              for time, value in enumerate([1.5, -2, float("nan")])]
    return [json.dumps({"targets": [{"name": name, "frames": frames[:count]}
                                    for name in ["vocals", "bass"]]}).encode() for count in [2, 3]]


def recipe():
    return [b"none", b"informed+activity", b"best+low-cut=120.5+gate", b"reweight+harmonic"]


def config():
    return [file.read_bytes() for file in sorted(PROJECT.glob("configs/**/*.json"))]


def source_map():
    return [json.dumps({
        "references": {"vocals": "S04.wav", "drums": ["song/S00.wav", "room*"],
                       "mixture": "bounce", "ignore": "click*"},
        "estimates": {"vocals": "out0", "accompaniment": "out[1-3]"}}).encode()]


def scores():
    return [b'clip,method,k,refinement,source,sdr,seconds\n"song",real,1.5,none,vocals,-1.5,8\r\n'
            b"song,real,1.5,none,drums,,8\n"]


def records():
    return [json.dumps({str(file.relative_to(run).with_suffix("")): json.loads(file.read_text())
                        for file in run.rglob("*.json")}, sort_keys=True).encode()
            for run in sorted(PROJECT.glob("tests/formats/*"))]


if __name__ == "__main__":
    os.makedirs(sys.argv[1], exist_ok=True)
    os.chdir(sys.argv[1])
    for make in [npy, mat, mat73, csv, picture, ogg, audio, museval, recipe, config, source_map,
                 scores, records]:
        folder = Path(make.__name__)
        folder.mkdir(exist_ok=True)
        for number, seed in enumerate(make()):
            (folder / str(number)).write_bytes(seed)
