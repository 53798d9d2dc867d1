"""qpcp decompose, against the files that NumPy and SciPy write."""
import resource
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from helpers import qpcp


def planted(field):
    random = np.random.default_rng(0)
    parts = {"real": 1, "complex": 2, "quaternion": 4}[field]
    factors = random.normal(size=(90, 2)), random.normal(size=(2, 60, parts))
    low_rank = np.einsum("mr,rnp->mnp", *factors)
    sparse = 9 * random.normal(size=low_rank.shape) * (random.random((90, 60, 1)) < 0.03)
    units = {"real": [1], "complex": [1, 1j], "quaternion": np.eye(4)}[field]
    return low_rank @ units, sparse @ units


def decompose(file, *options, status=0):
    """The two parts, and what was said on standard error."""
    said = qpcp("decompose", file, "--out", "out", *options, status=status).stderr
    return np.load("out/low_rank.npy"), np.load("out/sparse.npy"), said


def refusal(file, *options):
    error = qpcp("decompose", file, "--out", "refused", *options, status=2).stderr
    assert f"{file}: " in error and not Path("refused").exists()
    return error


def video(colours):
    """A still background, and with a spot that moves across it; as frames × 9 × 7 × colours."""
    background = np.random.default_rng(0).integers(60, 120, (1, 9, 7, colours)).repeat(40, axis=0)
    frames = background.copy()
    frames[np.arange(40), np.arange(40) % 9, np.arange(40) % 7] = 250
    return background, frames.astype(np.uint8)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("field, dtype", [
    ("real", "<f8"), ("real", ">f4"), ("complex", "<c16"), ("complex", "<c8"),
    ("quaternion", "<f8"), ("quaternion", "<f4"),
])
def test_planted_parts_are_recovered(field, dtype, order):
    low_rank, sparse = planted(field)
    np.save("x.npy", np.asarray(low_rank + sparse, dtype, order))
    assert "converged" in qpcp("decompose", "x.npy", "--out", "out").stdout
    for name, expected in [("low_rank", low_rank), ("sparse", sparse)]:
        found = np.load(f"out/{name}.npy")
        assert found.dtype == np.dtype(dtype).newbyteorder("=")
        np.testing.assert_allclose(found, expected, atol=1e-3)


def test_a_real_matrix_can_be_taken_as_complex():
    np.save("x.npy", sum(planted("real")))
    qpcp("decompose", "x.npy", "--field", "complex", "--out", "out")
    np.testing.assert_allclose(np.load("out/low_rank.npy"), planted("real")[0] + 0j, atol=1e-3)


def test_the_precision_can_be_chosen():
    np.save("x.npy", np.random.default_rng(0).normal(size=(60, 90)))
    default, double, mixed = (decompose("x.npy", *options)[0] for options in (
        [], ["--precision", "double"], ["--precision", "mixed"]))
    np.testing.assert_array_equal(default, double)
    assert 0 < np.abs(mixed - double).max() < 1e-3


def test_running_out_of_rounds_exits_with_1():
    np.save("x.npy", sum(planted("real")))
    result = qpcp("decompose", "x.npy", "--max-iterations", 2, "--out", "out", status=1)
    assert result.stdout.startswith("iteration_limit after 2 rounds")


@pytest.mark.parametrize("array, options, cause", [
    (np.ones(5), [], "shape (5)"),
    (np.ones((3, 8, 8)), [], "ambiguous; pass --axes chw or --axes thw"),
    (np.ones((5, 5, 5, 5)), [], "stack of such frames"),
    (np.ones((5, 5, 5)), ["--axes", "htw"], "does not fit --axes"),
    (np.ones((5, 5, 5)), ["--axes", "hwc"], "3 or 4 real numbers"),
    (np.ones((0, 4)), [], "empty"),
    (np.ones((4, 4), "U1"), [], "astype"),
    (np.ones((2, 2), "f8,f8"), [], "records"),
    (np.array([[1, np.inf], [1, 1]]), ["--missing", "nan"], "(0, 1) holds inf"),
    (np.array([[1, 1], [np.nan, 1]], "f2"), [], "(1, 0) holds no number"),
    (np.ones((4, 4), complex), ["--field", "real"], "does not fit --field"),
    (np.ones((4, 4)), ["--missing", "1"], "every entry is missing"),
    (np.ones((4, 4)), ["--variable", "X"], "does not apply"),
])
def test_bad_arrays_are_refused(array, options, cause):
    np.save("x.npy", array)
    assert cause in refusal("x.npy", *options)


def test_a_huge_matrix_is_refused_before_it_is_read():
    np.lib.format.open_memmap("x.npy", "w+", np.uint8, (300_000, 300_000))
    assert "past the limit" in refusal("x.npy")


@pytest.mark.parametrize("dtype", "? i1 u1 >i2 u2 i4 >u4 i8 u8 f2 >f2".split())
def test_every_element_type_is_read_as_numpy_reads_it(dtype):
    matrix = (np.random.default_rng(0).normal(size=(300, 5)) * 50).astype("i8").astype(dtype)
    if matrix.dtype.kind == "f":
        matrix[0, :2] = 3e-5, -0.3  # The first is subnormal.
    np.save("x.npy", matrix)
    low_rank, sparse, _ = decompose("x.npy", "--tolerance", 1e-12)
    single = matrix.dtype.kind == "f"
    assert low_rank.dtype == (np.float32 if single else np.float64)
    largest = np.abs(matrix.astype(float)).max()
    np.testing.assert_allclose(low_rank + sparse, matrix, atol=(1e-7 if single else 1e-9) * largest)


@pytest.mark.parametrize("shape, order, dtype", [
    ((2100, 270), "C", "f8"), ((2100, 270), "F", "c8"), ((20, 100, 100, 3), "C", "f4"),
])
def test_a_large_array_keeps_every_number_in_its_place(shape, order, dtype):
    """One round with a tiny lambda leaves almost all of it in the sparse part."""
    array = np.random.default_rng(0).normal(size=shape).astype(dtype, order)
    np.save("x.npy", array)
    sparse = decompose("x.npy", "--lambda", 1e-12, "--tolerance", 0.5)[1]
    np.testing.assert_allclose(sparse, array, atol=1e-5)


def test_a_failed_write_leaves_no_part_of_a_file():
    scipy.io.savemat("x.mat", {"X": np.ones((40, 40))})
    for limit in (5000, 128 + 40 * 40 * 8):  # The second is enough for .npy, and not for .mat.
        error = qpcp("decompose", "x.mat", "--out", "out", status=1, restore_signals=False,
                     preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
        assert "cannot write out/" in error.stderr
        assert all(np.load(file).shape == (40, 40) for file in Path("out").iterdir())


@pytest.mark.parametrize("order", "CF")
def test_a_colour_image_is_a_matrix_of_pure_quaternions(order):
    image = sum(planted("quaternion"))[..., 1:]
    np.save("quaternions.npy", np.dstack([np.zeros(image.shape[:2]), image]))
    expected = decompose("quaternions.npy")[0][..., 1:]
    np.save("x.npy", np.asarray(image, order=order))
    low_rank, _, said = decompose("x.npy")
    np.testing.assert_array_equal(low_rank, expected)
    assert "90×60 colour pixels as a matrix of pure quaternions" in said


@pytest.mark.parametrize("file, axes, guessed", [
    ("x.npy", "thw", True), ("x.npy", "hwt", False), ("x.npy", "thwc", True),
    ("x.npy", "tchw", True), ("x.mat", "hwt", True), ("x.mat", "hwct", True),
    ("x.mat", "thw", False),
])
def test_the_background_of_a_stack_is_found(file, axes, guessed):
    background, frames = (np.einsum(f"thwc->{axes}", x) for x in video(3 if "c" in axes else 1))
    np.save("x.npy", frames)
    scipy.io.savemat("x.mat", {"frames": frames})
    low_rank, sparse, said = decompose(file, *([] if guessed else ["--axes", axes]))
    np.testing.assert_allclose(low_rank, background, atol=0.01)
    np.testing.assert_allclose(sparse, frames - background, atol=0.01)
    assert ("40 frames of 9×7" in said and f"--axes {axes}" in said) == guessed


@pytest.mark.parametrize("field, dtype, mark", [
    ("real", "f8", "nan"), ("real", "f4", "-9999.9"), ("real", "f2", "999.9"),
    ("real", "f8", "inf"), ("complex", "c16", "nan"), ("complex", "c8", "1e20"),
    ("quaternion", "f8", "-1"),
])
def test_gaps_are_filled(field, dtype, mark):
    truth, outliers = planted(field)
    matrix = (truth + outliers).astype(dtype)
    gaps = np.random.default_rng(1).random((90, 60)) < 0.2
    matrix[gaps] = float(mark)
    np.save("x.npy", matrix)
    low_rank, sparse, _ = decompose("x.npy", "--missing", mark)
    np.testing.assert_allclose(low_rank, truth, atol=0.02 if dtype == "f2" else 1e-3)
    assert not sparse[gaps].any()


def test_doubtful_gaps_get_a_warning():
    image = sum(planted("quaternion"))[..., 1:]
    image[2, 2, 0] = image[5] = 7
    image[0, 0, 1] = np.nan
    np.save("x.npy", image)
    said = decompose("x.npy", "--missing", 7, "--missing", "nan")[2]
    assert "kept as data (1)" in said
    assert "rows of the matrix that are all gaps" in said and "(5, 0, 0)" in said
    np.save("x.npy", sum(planted("real")))
    assert "no entry is -1" in decompose("x.npy", "--missing", -1)[2]


def test_a_fill_value_is_named_and_does_not_pass_for_convergence():
    truth, outliers = planted("real")
    matrix = truth + outliers
    matrix[3, 4] = 1e20
    np.save("x.npy", matrix)
    low_rank, _, said = decompose("x.npy")
    np.testing.assert_allclose(low_rank, truth, atol=1e-3)
    assert "entry (3, 4) has the modulus 1e+20" in said and "--missing" in said
    matrix[:45, :30] = 1e20
    np.save("x.npy", matrix)
    result = qpcp("decompose", "x.npy", "--out", "out", status=1)
    assert result.stdout.startswith("unreliable") and "--missing" in result.stderr


def test_a_shape_as_python_2_wrote_it_is_read():
    matrix = np.outer(np.arange(1.0, 13), np.arange(1, 10))
    np.save("x.npy", matrix)
    Path("x.npy").write_bytes(Path("x.npy").read_bytes().replace(b"(12, 9), }  ", b"(12L, 9L), }"))
    assert b"(12L, 9L)" in Path("x.npy").read_bytes()
    np.testing.assert_allclose(decompose("x.npy")[0], matrix, atol=1e-4)
