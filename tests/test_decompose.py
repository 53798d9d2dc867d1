"""qpcp decompose, against NumPy's own files."""
import sys
from pathlib import Path

import numpy as np
import pytest

from helpers import PROJECT, QPCP, call, qpcp


def planted(field):
    random = np.random.default_rng(0)
    parts = {"real": 1, "complex": 2, "quaternion": 4}[field]
    factors = random.normal(size=(90, 2)), random.normal(size=(2, 60, parts))
    low_rank = np.einsum("mr,rnp->mnp", *factors)
    sparse = 9 * random.normal(size=low_rank.shape) * (random.random((90, 60, 1)) < 0.03)
    units = {"real": [1], "complex": [1, 1j], "quaternion": np.eye(4)}[field]
    return low_rank @ units, sparse @ units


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


def test_running_out_of_rounds_exits_with_1():
    np.save("x.npy", sum(planted("real")))
    result = qpcp("decompose", "x.npy", "--max-iterations", 2, "--out", "out", status=1)
    assert result.stdout.startswith("iteration_limit after 2 rounds")


@pytest.mark.parametrize("array, options, cause", [
    (np.ones(5), [], "shape (5)"),
    (np.ones((4, 4, 3)), [], "m×n×4"),
    (np.ones((0, 4)), [], "empty"),
    (np.ones((4, 4), int), [], "astype"),
    (np.ones((2, 2), "f8,f8"), [], "records"),
    (np.array([[1, np.inf]]), [], "(0, 1) holds inf"),
    (np.ones((4, 4), complex), ["--field", "real"], "does not fit --field"),
])
def test_bad_arrays_are_refused(array, options, cause):
    np.save("x.npy", array)
    error = qpcp("decompose", "x.npy", "--out", "out", *options, status=2).stderr
    assert "x.npy: " in error and cause in error
    assert not Path("out").exists()


def test_a_huge_matrix_is_refused_before_it_is_read():
    np.lib.format.open_memmap("x.npy", "w+", np.float32, (9000, 9000))
    assert "past the limit" in qpcp("decompose", "x.npy", "--out", "out", status=2).stderr


def test_the_colour_image_example_removes_the_speckle():
    result = call(sys.executable, PROJECT / "examples/colour_image.py", "--qpcp", QPCP)
    assert float(result.stdout.split()[-1]) < 0.5 / 255
