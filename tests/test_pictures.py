"""qpcp decompose on pictures, folders and videos, against what Pillow and FFmpeg write and read."""
import json
import os
import struct
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps

from helpers import BUILD, PROJECT, call, qpcp

RANDOM = np.random.default_rng(0)
COLOURS = RANDOM.integers(0, 256, (12, 18, 3), np.uint8)


def tartan():
    """Of rank 2 in each colour; and with a twentieth of its pixels spoilt."""
    random = np.random.default_rng(1)
    clean = random.integers(0, 128, (60, 1, 3)) + random.integers(0, 128, (1, 80, 3))
    hit = random.random((60, 80, 1)) < 0.05
    spoilt = np.where(hit, random.integers(0, 256, clean.shape), clean)
    return clean.astype(np.uint8), spoilt.astype(np.uint8)


def scene(count=12):
    """A square that crosses a still background: that, the frames, and where the square is."""
    background = np.random.default_rng(2).integers(0, 100, (30, 100, 3), np.uint8)
    truth = np.zeros((count, 30, 100), bool)
    for frame in range(count):
        truth[frame, 10:20, 8 * frame:8 * frame + 10] = True
    return background, np.where(truth[..., None], np.uint8([255, 200, 150]), background), truth


def save_frames(frames, folder="in"):
    Path(folder).mkdir(exist_ok=True, parents=True)
    for number, frame in enumerate(frames):
        Image.fromarray(frame).save(f"{folder}/f{number}.png")


def load(file):
    return np.asarray(Image.open(file))


def decompose(file, *options):
    """The pixels that were solved, and what was said."""
    said = qpcp("decompose", file, "--out", "out", *options).stderr
    return np.load("out/low_rank.npy") + np.load("out/sparse.npy"), said


def refusal(file, *options):
    said = qpcp("decompose", file, "--out", "refused", *options, status=2).stderr
    assert not Path("refused").exists()
    return said


def ffmpeg(*arguments):
    call("ffmpeg", "-v", "error", "-y", *arguments)


def frames_of(video, shape, pixels="rgb24", dtype=np.uint8):
    ffmpeg("-i", video, "-f", "rawvideo", "-pix_fmt", pixels, "raw")
    return np.fromfile("raw", dtype).reshape(shape)


def png(width, height, bits, rows=b""):
    """In colour, which Pillow cannot write with 16 bits."""
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", width, height, bits, 2, 0, 0, 0),
              b"gAMA" + struct.pack(">I", 45455), b"IDAT" + zlib.compress(rows), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks)


@pytest.mark.parametrize("colour, words", [
    ("quaternion", "of pure quaternions"), ("channels", "for each colour"),
    ("stacked", "of stacked colours")])
def test_speckle_is_removed_to_the_last_level(colour, words):
    clean, spoilt = tartan()
    Image.fromarray(spoilt).save("in.png")
    said = decompose("in.png", "--colour", colour)[1]
    assert f"60×80 colour pixels as a matrix {words}\n" in said
    speckle = abs(spoilt.astype(int) - clean)
    np.testing.assert_array_equal(load("out/low_rank.png"), clean)
    np.testing.assert_array_equal(load("out/sparse.png"), speckle)
    border = np.full((60, 4, 3), 128)
    np.testing.assert_array_equal(load("out/overview.png"),
                                  np.hstack([spoilt, border, clean, border, speckle]))


def test_the_example_removes_the_speckle():
    clean, spoilt = tartan()
    Image.fromarray(spoilt).save("in.png")
    call(sys.executable, PROJECT / "examples/colour_image.py", "in.png", "out.png",
         env=os.environ | {"PYTHONPATH": str(BUILD / "python")})
    np.testing.assert_array_equal(load("out.png"), clean)


@pytest.mark.parametrize("name, mode", [
    ("x.png", "1"), ("x.png", "L"), ("x.png", "LA"), ("x.png", "P"), ("x.png", "RGBA"),
    ("x.JPG", "L"), ("x.jpeg", "RGB"), ("x%d.bmp", "RGB"), ("x%d.gif", "P")])
def test_pixels_are_those_that_pillow_reads(name, mode):
    Image.fromarray(COLOURS).convert(mode).save(name)
    expected = np.asarray(Image.open(name).convert("L" if mode in ("1", "L", "LA") else "RGB"))
    pixels, said = decompose(name)
    np.testing.assert_allclose(pixels, expected, atol=1e-2)
    assert load("out/low_rank.png").shape == expected.shape and "alpha" not in said


def test_sixteen_bits_are_kept():
    deep = (RANDOM.integers(0, 2000, (12, 1, 3)) + np.zeros((1, 18, 1))).astype(">u2")
    Path("colour.png").write_bytes(png(18, 12, 16, b"".join(b"\0" + row.tobytes() for row in deep)))
    np.testing.assert_allclose(decompose("colour.png", "--k", 3)[0], deep, atol=1e-2)
    np.testing.assert_array_equal(frames_of("out/low_rank.png", deep.shape, "rgb48be", ">u2"), deep)
    assert load("out/overview.png").max() == 255
    for name in ["grey.png", "grey.tif"]:
        Image.fromarray(deep[..., 0].astype(np.uint16)).save(name)
        decompose(name, "--k", 3)
        np.testing.assert_array_equal(load("out/low_rank.png"), deep[..., 0])


def test_transparent_pixels_are_gaps():
    clean = tartan()[0]
    opaque = RANDOM.random((60, 80, 1)) > 0.1
    Image.fromarray(np.dstack([clean * opaque, np.uint8(200) * opaque])).save("in.png")
    assert f"took {(~opaque).sum()} transparent pixels as gaps" in decompose("in.png")[1]
    np.testing.assert_array_equal(load("out/low_rank.png"), clean)
    assert not load("out/sparse.png").any()
    Image.fromarray(np.dstack([clean, np.uint8(200) + opaque])).save("in.png")
    assert "left out the alpha channel\n" in decompose("in.png")[1]


@pytest.mark.parametrize("name, orientations", [
    ("x.jpg", range(1, 9)), ("x.png", range(1, 9)), ("x.tif", [6]), ("x.webp", [8])])
def test_pictures_are_turned_as_exif_says(name, orientations):
    for orientation in orientations:
        exif = Image.Exif()
        exif[0x112] = orientation
        Image.fromarray(COLOURS).save(name, exif=exif, lossless=True)
        expected = ImageOps.exif_transpose(Image.open(name))
        assert expected.width == (18 if orientation < 5 else 12)
        np.testing.assert_allclose(decompose(name)[0], expected, atol=1e-2)


def test_shrinking_takes_the_means_of_squares():
    Image.fromarray(COLOURS).save("x.png")
    np.testing.assert_allclose(decompose("x.png", "--shrink", 5)[0],
                               COLOURS[:10, :15].reshape(2, 5, 3, 5, 3).mean((1, 3)), atol=1e-2)
    assert "--shrink 13 leaves nothing" in refusal("x.png", "--shrink", 13)


def test_a_folder_gives_its_background_and_a_mask_under_each_frames_name():
    background, frames, truth = scene()
    save_frames(frames)
    for stray in ["Thumbs.db", "notes.txt", "._f1.png"]:
        Path("in", stray).write_text("stray")
    pixels, said = decompose("in")
    np.testing.assert_allclose(pixels, frames, atol=1e-2)
    assert "no picture: Thumbs.db; notes.txt\n" in said and "from f0.png to f11.png" in said
    for number, square in enumerate(truth):
        np.testing.assert_array_equal(load(f"out/low_rank/f{number}.png"), background)
        mask = load(f"out/mask/f{number}.png")
        assert set(mask.flat) == {0, 255} and (mask[square] == 255).mean() > 0.95
        assert (mask > 0).sum() < 1.25 * square.sum()
    assert load("out/overview.png").shape == (4 * 34 - 4, 4 * 104 - 4, 3)
    threshold = json.loads(Path("out/summary.json").read_text())["threshold"]
    assert f"as with --threshold {threshold:.4g}" in said

    Path("out/mask/mine.png").write_text("the user's own")
    pixels, said = decompose("in", "--frames", "1:10:2", "--threshold", 1000)
    np.testing.assert_allclose(pixels, frames[1:10:2], atol=1e-2)
    assert not load("out/mask/f3.png").any() and "chose" not in said
    assert sorted(os.listdir("out/mask")) == [*(f"f{n}.png" for n in range(1, 10, 2)), "mine.png"]


def test_the_frames_of_an_earlier_call_go_whatever_their_names():
    save_frames([COLOURS, COLOURS])
    os.rename("in/f1.png", b"in/\xe9.png")
    decompose("in")
    decompose("in/f0.png")
    assert {file.stem for file in Path("out").iterdir() if file.suffix} == {
        "low_rank", "sparse", "overview", "summary"}
    assert not any(file.is_dir() for file in Path("out").iterdir())


def test_a_grey_frame_among_colours_has_three_equal_ones():
    save_frames([COLOURS[..., 0], COLOURS])
    np.testing.assert_allclose(decompose("in")[0], [COLOURS[..., [0, 0, 0]], COLOURS], atol=1e-2)


def test_a_video_gives_videos():
    background, frames, truth = scene()
    save_frames(frames)
    ffmpeg("-framerate", 10, "-i", "in/f%d.png", "-c:v", "ffv1", "file:a: b.mkv")
    pixels = decompose("a: b.mkv", "--frames", "1::2")[0]
    np.testing.assert_allclose(pixels, frames[1::2], atol=1e-2)
    assert (frames_of("out/low_rank.mkv", frames[1::2].shape) == background).all()
    mask = frames_of("out/mask.mkv", truth[1::2].shape, "gray")
    assert set(mask.flat) == {0, 255} and ((mask > 0) == truth[1::2]).mean() > 0.99
    assert "5 fps" in call("ffprobe", "out/sparse.mkv").stderr


@pytest.mark.release
def test_videos_are_turned_shrunk_and_checked():
    ffmpeg("-f", "lavfi", "-i", "testsrc=64x48:r=10:d=1", "-pix_fmt", "yuv444p", "flat.mp4")
    ffmpeg("-i", "flat.mp4", "-c", "copy", "-metadata:s:v", "rotate=90", "turned.mp4")
    flat = decompose("flat.mp4")[0]
    np.testing.assert_allclose(decompose("turned.mp4")[0], np.rot90(flat, axes=(1, 2)), atol=1e-2)
    small = decompose("flat.mp4", "--shrink", 5)[0]
    assert abs(small - flat[:, :45, :60].reshape(10, 9, 5, 12, 5, 3).mean((2, 4))).mean() < 3

    for name in ["moving%d.gif", "moving%d.png"]:
        first, *rest = map(Image.fromarray, scene(5)[1][..., 0])
        first.save(name, save_all=True, append_images=rest, duration=100)
        assert len(decompose(name)[0]) == 5

    ffmpeg("-i", "flat.mp4", "large.ts")
    ffmpeg("-i", "flat.mp4", "-s", "32x32", "small.ts")
    Path("both.ts").write_bytes(Path("large.ts").read_bytes() + Path("small.ts").read_bytes())
    assert "is 32 pixels wide and 32 high, but frame 0 is 64" in refusal("both.ts")
    ffmpeg("-i", "flat.mp4", "-c:v", "ffv1", "cut.mkv")
    os.truncate("cut.mkv", os.path.getsize("cut.mkv") // 2)
    assert "cut.mkv: is truncated" in refusal("cut.mkv")
    ffmpeg("-f", "lavfi", "-i", "sine=d=0.1", "song.mp4")
    assert "song.mp4: has no pictures" in refusal("song.mp4")
    ffmpeg("-f", "lavfi", "-i", "color=s=1920x1080:d=5", "-preset", "ultrafast", "long.mp4")
    assert "--shrink, or take fewer frames with --frames" in refusal("long.mp4")


def test_folders_that_are_no_sequence_are_refused_by_name():
    save_frames([COLOURS, COLOURS, COLOURS[1:]])
    assert ("f2.png: is 18 pixels wide and 11 high, with 8 bits, but the first frame, f0.png"
            in refusal("in"))
    assert "has 3 frames, of which --frames takes 1" in refusal("in", "--frames", "2:")
    assert "must be like 100:300" in refusal("in", "--frames", "1-2")
    Image.fromarray(COLOURS).save("in/f2.jpg")
    assert "f2.png: has the name of f2.jpg" in refusal("in")
    assert ".: is a folder without pictures; it holds in" in refusal(".")


def test_the_input_is_never_written_to():
    save_frames([COLOURS, COLOURS], "out/sparse")
    for out in ["out", "out/sparse"]:
        assert "another --out" in qpcp("decompose", "out/sparse", "--out", out, status=2).stderr
    Image.fromarray(COLOURS).save("low_rank.png")
    assert "another --out" in qpcp("decompose", "low_rank.png", "--out", ".", status=2).stderr


def test_pictures_that_cannot_be_read_whole_are_refused():
    picture = Image.fromarray(tartan()[1])
    for name in ["cut.png", "cut.jpg"]:
        picture.save(name)
        os.truncate(name, os.path.getsize(name) // 2)
        assert f"{name}: is damaged" in refusal(name)
    picture.save("pages.tif", save_all=True, append_images=[picture])
    assert "pages.tif: is a TIFF of several pages" in refusal("pages.tif")
    picture.convert("CMYK").save("print.jpg")
    assert "print.jpg: has the four colours of print" in refusal("print.jpg")


def test_a_declared_size_is_checked_before_decoding():
    Path("huge.png").write_bytes(png(900_000, 900_000, 8))
    assert "huge.png: is 900000 pixels wide" in refusal("huge.png", "--shrink", 9000)
    Path("large.png").write_bytes(png(8000, 8000, 8))
    said = call("bash", "-c", 'ulimit -v 6000000; "$0" decompose large.png -o out', BUILD / "qpcp",
                status=2).stderr
    assert "of memory" in said and "make it smaller with --shrink" in said


def test_text_under_the_name_of_a_video_is_a_table():
    np.savetxt("series.ts", COLOURS[..., 0])
    np.testing.assert_allclose(decompose("series.ts")[0], COLOURS[..., 0], atol=1e-2)


def test_options_for_other_inputs_are_refused():
    Image.fromarray(COLOURS).save("x.png")
    np.save("x.npy", np.ones((5, 6, 4)))
    for file, option, value in [("x.png", "--axes", "hwc"), ("x.png", "--threshold", 9),
                                ("x.npy", "--frames", ":3"), ("x.npy", "--shrink", 2)]:
        assert option in refusal(file, option, value)
    assert "these have four parts" in refusal("x.npy", "--colour", "stacked")


def test_a_quick_look_is_offered_where_the_wait_is_long():
    Image.new("RGB", (400, 300)).save("large.png")
    Image.new("RGB", (40, 30)).save("small.png")
    assert "for a quick look, --profile fast" in decompose("large.png")[1]
    for arguments in [["small.png"], ["large.png", "--profile=fast"], ["large.png", "--gap=0.1"]]:
        assert "quick look" not in decompose(*arguments)[1]
