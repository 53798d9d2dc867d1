"""qpcp decompose, against the .mat files that SciPy, hdf5storage and h5py write."""
import struct
import subprocess
import zlib
from pathlib import Path

import h5py
import hdf5storage
import numpy as np
import pytest
import scipy.io

from helpers import QPCP
from test_decompose import decompose, planted, refusal

WRITERS = {
    "4": lambda variables: scipy.io.savemat("x.mat", variables, format="4"),
    "6": lambda variables: scipy.io.savemat("x.mat", variables),
    "7": lambda variables: scipy.io.savemat("x.mat", variables, do_compression=True),
    "7.3": lambda variables: hdf5storage.savemat("x.mat", variables, truncate_existing=True),
}
X = np.outer(np.arange(1.0, 9), np.arange(1, 8))


@pytest.mark.parametrize("version", WRITERS)
@pytest.mark.parametrize("field, dtype", [("real", "f8"), ("real", "f4"), ("complex", "c16")])
def test_a_matlab_file_gives_matlab_files(field, dtype, version):
    truth, outliers = planted(field)
    WRITERS[version]({"rate": 8000.0, "X": (truth + outliers).astype(dtype)})
    low_rank, _, said = decompose("x.mat")
    assert "took X, the only matrix" in said
    np.testing.assert_allclose(low_rank, truth, atol=1e-3)
    saved = scipy.io.loadmat("out/low_rank.mat")["low_rank"]
    np.testing.assert_array_equal(saved, low_rank, strict=True)

    whole = Path("x.mat").read_bytes()
    for size in (100, 200, len(whole) // 2, len(whole) - 9):
        Path("x.mat").write_bytes(whole[:size])
        refusal("x.mat")


@pytest.mark.parametrize("version", ["6", "7.3"])
def test_a_variable_is_chosen_by_name(version):
    WRITERS[version]({"A": np.eye(3, dtype=bool), "B": np.array([[1, 2], [np.nan, 4]]),
                      "C": X.astype("i2"), "note": "hi", "info": {"rate": 8000.0},
                      "nothing": np.zeros((0, 3))})
    assert "--variable; it holds A (3×3), B (2×2), C (8×7)" in refusal("x.mat")
    assert "has no array named 'info'" in refusal("x.mat", "--variable", "info")
    assert "B(2, 1) holds no number" in refusal("x.mat", "--variable", "B")
    for name, values in [("A", np.eye(3)), ("C", X)]:
        np.testing.assert_allclose(sum(decompose("x.mat", "--variable", name)[:2]), values,
                                   atol=1e-5)


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize("rows", [4, 40, 70_000_000])
def test_a_shape_that_is_not_that_of_the_stored_entries_is_refused(rows, compressed):
    WRITERS["6"]({"X": X})
    whole = Path("x.mat").read_bytes()
    variable = whole[128:].replace(struct.pack("2i", 8, 7), struct.pack("2i", rows, 7))
    if compressed:
        deflated = zlib.compress(variable)
        variable = struct.pack("2i", 15, len(deflated)) + deflated
    Path("x.mat").write_bytes(whole[:128] + variable)
    assert f"X ({rows}×7) has {7 * rows} entries, but stores 56" in refusal("x.mat")


def test_compressed_entries_without_a_checksum_are_read():
    WRITERS["6"]({"X": X})
    whole = Path("x.mat").read_bytes()
    deflater = zlib.compressobj()
    deflated = deflater.compress(whole[128:]) + deflater.flush(zlib.Z_SYNC_FLUSH)
    Path("x.mat").write_bytes(whole[:128] + struct.pack("2i", 15, len(deflated)) + deflated)
    np.testing.assert_allclose(decompose("x.mat")[0], scipy.io.loadmat("x.mat")["X"], atol=1e-4)


def test_a_changed_bit_in_compressed_entries_is_refused():
    WRITERS["7"]({"X": np.random.default_rng(0).integers(0, 256, (300, 300), dtype="u1")})
    whole = bytearray(Path("x.mat").read_bytes())
    whole[len(whole) // 2] ^= 1
    Path("x.mat").write_bytes(whole)
    assert "fails its checksum" in refusal("x.mat")


@pytest.mark.parametrize("chunks", [None, (7, 4)])
def test_entries_that_version_7_3_does_not_store_are_not_taken_for_zeros(chunks):
    WRITERS["7.3"]({"rate": 8000.0})
    with h5py.File("x.mat", "r+") as file:
        dataset = file.create_dataset("X", (7, 8), "f8", chunks=chunks)
        dataset.attrs["MATLAB_class"] = "double"
        if chunks:
            dataset[:, :4] = X.T[:, :4]
    assert "does not store all of X (8×7)" in refusal("x.mat")
    with h5py.File("x.mat", "r+") as file:
        file["X"][...] = X.T
    np.testing.assert_allclose(decompose("x.mat")[0], X, atol=1e-4)


def test_no_changed_byte_in_an_attribute_of_version_7_3_crashes_the_command():
    WRITERS["7.3"]({"X": X})
    whole = Path("x.mat").read_bytes()
    name = whole.index(b"MATLAB_class")
    for at in range(name - 8, name):  # The sizes of its name, type and shape, which HDF5 trusts.
        Path("x.mat").write_bytes(whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1:])
        done = subprocess.run([QPCP, "decompose", "x.mat", "--out", "out"], capture_output=True)
        assert done.returncode == 0 or (done.returncode == 2 and b"x.mat: " in done.stderr)


def test_what_other_variables_hold_is_not_read():
    WRITERS["6"]({"cell": np.array([[1.0, "two", 3.0]], dtype=object), "X": X})
    shapes = [struct.pack("2i", 1, cells) for cells in (3, 2**30)]
    Path("x.mat").write_bytes(Path("x.mat").read_bytes().replace(*shapes, 1))
    low_rank, _, said = decompose("x.mat")
    assert f"cell (1×{2**30}, not an array of numbers)" in said
    np.testing.assert_allclose(low_rank, X, atol=1e-4)


@pytest.mark.parametrize("order", "<>")
def test_numbers_that_are_stored_in_a_smaller_type_are_read_in_either_byte_order(order):
    """As MATLAB writes them. SciPy's writer does neither."""
    def element(kind, content):
        return struct.pack(f"{order}2I", kind, len(content)) + content + bytes(-len(content) % 8)

    real, imaginary = X.astype(f"{order}i2").tobytes("F"), (2 * X).astype("u1").tobytes("F")
    complex_double = 0x806
    variable = [(6, struct.pack(f"{order}2I", complex_double, 0)),
                (5, struct.pack(f"{order}2I", 8, 7)), (1, b"X"), (3, real), (2, imaginary)]
    version_5 = (b"MATLAB 5.0".ljust(124) + struct.pack(f"{order}2H", 0x100, 0x4D49)
                 + element(14, b"".join(element(*part) for part in variable)))
    version_4 = (struct.pack(f"{order}5I", 1030 if order == ">" else 30, 8, 7, 1, 2) + b"X\0"
                 + real + (2 * X).astype(f"{order}i2").tobytes("F"))
    for whole in [version_5, version_4]:
        Path("x.mat").write_bytes(whole)
        np.testing.assert_array_equal(scipy.io.loadmat("x.mat")["X"], X * (1 + 2j))
        np.testing.assert_allclose(decompose("x.mat")[0], X * (1 + 2j), atol=1e-3)
