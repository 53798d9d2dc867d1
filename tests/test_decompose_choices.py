"""What qpcp decompose chooses and says, and tables and .mat files as people save them."""
import json
from pathlib import Path

import h5py
import hdf5storage
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from helpers import qpcp
from test_decompose import decompose, planted, refusal

TRUTH = 20 + planted("real")[0]
X = TRUTH + planted("real")[1]
NAMES = [f"c{i}" for i in range(60)]
FALLING = np.linspace(4000, 650, 60).round(1)
IDS = np.random.default_rng(0).permutation(90) + 100


def table(rows):
    Path("x.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def beside(labels):
    return [[label, *row] for label, row in zip(labels, X)]


def test_what_was_chosen_is_said_and_recorded():
    np.save("x.npy", X + np.random.default_rng(0).normal(0, 0.1, X.shape))
    result = qpcp("decompose", "x.npy", "-o", "out", "--k", "auto", "--noise", "auto", "--refit")
    summary = json.loads(Path("out/summary.json").read_text())
    assert f"as with --k {summary['k']:g}" in result.stderr and summary["refit"]["rounds"] > 1
    assert len(summary["k_search"]) == 12 and "of the sparse part nonzero" in result.stdout
    assert "the duality gap is that of the solve before the refit" in result.stdout
    assert np.linalg.norm(np.load("out/low_rank.npy") - TRUTH) < 1.25 * 0.1 * np.sqrt(3 * 147)
    assert "--refit changed nothing" in decompose("x.npy", "--refit", "--lambda", 2 / 90**0.5)[2]
    assert json.loads(Path("out/summary.json").read_text())["k"] == pytest.approx(2)


def test_one_series_is_refused():
    table([["day", "count"], *zip(NAMES, X[:, 0])])
    assert "one series of 60 values" in refusal("x.csv")


def test_parts_of_an_earlier_input_go_but_a_users_files_stay():
    np.save("x.npy", X)
    table(X)
    Path("out").mkdir()
    Path("out/sparse.mat").write_text("mine")
    decompose("x.npy")
    Path("out/sparse.mat").unlink()
    decompose("x.csv")
    assert "removed out/low_rank.csv" in decompose("x.npy")[2]
    assert {file.suffix for file in Path("out").iterdir()} == {".npy", ".json"}


@pytest.mark.parametrize("rows", [
    [["sample", *FALLING], *beside(f"r{i}" for i in range(90))],
    [["sample_id", *FALLING], *beside(IDS)],
    [["Date", "Al", "Na", *NAMES[2:]], *beside(f"r{i}" for i in range(90))],
    [["Al", "Na", *NAMES[2:]], *X],
    [["element", *NAMES], *beside(["Al", "Na", "None", *(f"e{i}" for i in range(87))])]])
def test_headings_and_labels_that_look_like_numbers_are_kept_as_they_are(rows):
    table(rows)
    np.testing.assert_allclose(decompose("x.csv")[0], TRUTH, atol=1e-4)
    written = [line.split(",") for line in Path("out/low_rank.csv").read_text().splitlines()]
    assert written[0][:3] == [f"{cell:g}" if isinstance(cell, float) else cell
                              for cell in rows[0][:3]]
    assert len(rows[1]) == 60 or [row[0] for row in written] == [str(row[0]) for row in rows]


@pytest.mark.parametrize("rows, flag", [
    ([["time", *NAMES], *beside(1600000000 + 60 * np.arange(90))], "--label-columns"),
    ([["id", *NAMES], *beside(IDS)], "--label-columns"),
    ([FALLING, *X], "--header-lines"),
    ([np.linspace(18, 22, 60), *X], "--header-lines")])
def test_a_line_that_is_unlike_the_rest_is_named_with_the_flag_that_settles_it(rows, flag):
    table(rows)
    Path("out").mkdir()
    said = qpcp("decompose", "x.csv", "-o", "out", "--max-iterations", 1, status=1).stderr
    assert f"is unlike the rest, but was kept as data; {flag} 1 leaves it out" in said
    low_rank, _, said = decompose("x.csv", flag, 1)
    assert "unlike" not in said
    np.testing.assert_allclose(low_rank, TRUTH, atol=1e-4)


def test_with_gaps_allowed_short_and_empty_rows_are_rows():
    rows = [list(row) for row in X]
    del rows[20][-2:]
    table(rows)
    assert "--missing nan takes the lacking cells as gaps" in refusal("x.csv")
    table([NAMES, 60 * [""], *rows, 60 * [""]])
    low_rank, _, said = decompose("x.csv", "--missing", "nan")
    assert "short rows lack as gaps, the first on line 23" in said and "all gaps" in said
    np.testing.assert_allclose(low_rank, np.pad(TRUTH, [(1, 1), (0, 0)]), atol=1e-4)
    assert np.loadtxt("out/low_rank.csv", delimiter=",", skiprows=1).shape == (92, 60)
    table([*X, 60 * [""]])
    assert "left out rows of empty cells, the first on line 91" in decompose("x.csv")[2]


def save_sparse_73(matrix):
    """As MATLAB does."""
    hdf5storage.savemat("x.mat", {"rate": 1.0})
    with h5py.File("x.mat", "a") as file:
        group = file.create_group("M")
        group.attrs["MATLAB_sparse"] = np.uint64(matrix.shape[0])
        group["ir"], group["jc"] = matrix.indices.astype("u8"), matrix.indptr.astype("u8")
        group["data"] = (matrix.data.view([("real", "f8"), ("imag", "f8")])
                         if matrix.dtype == complex else matrix.data)


@pytest.mark.parametrize("unit", [1, 0.6 + 0.8j])
@pytest.mark.parametrize("save", [
    lambda matrix: scipy.io.savemat("x.mat", {"M": matrix}, format="4"),
    lambda matrix: scipy.io.savemat("x.mat", {"s": {"M": matrix}}, do_compression=True),
    save_sparse_73])
def test_a_sparse_matrix_holds_the_observed_entries(save, unit):
    save(scipy.sparse.csc_matrix(unit * X * (np.random.default_rng(0).random(X.shape) < 0.9)))
    np.testing.assert_allclose(decompose("x.mat", "--missing", 0)[0], unit * TRUTH, atol=1e-4)


@pytest.mark.parametrize("save", [
    scipy.io.savemat, lambda *given: scipy.io.savemat(*given, do_compression=True),
    hdf5storage.savemat])
def test_a_structs_fields_have_dotted_names(save):
    save("x.mat", {"data": {"a": "text", "b": np.ones((9, 9)), "inner": {"X": X}, "rate": 1.0}})
    assert "data.b (9×9), data.inner.X (90×60)" in refusal("x.mat")
    low_rank = decompose("x.mat", "--variable", "data.inner.X")[0]
    np.testing.assert_allclose(low_rank, TRUTH, atol=1e-4)


def test_of_a_name_saved_twice_the_last_counts():
    scipy.io.savemat("first.mat", {"X": np.ones(X.shape)})
    scipy.io.savemat("last.mat", {"X": X})
    Path("x.mat").write_bytes(Path("first.mat").read_bytes() + Path("last.mat").read_bytes()[128:])
    low_rank, _, said = decompose("x.mat")
    assert "X is saved more than once" in said
    np.testing.assert_allclose(low_rank, TRUTH, atol=1e-4)


def test_a_file_that_another_program_has_open_is_read():
    hdf5storage.savemat("x.mat", {"X": X})
    with h5py.File("x.mat", "a"):
        np.testing.assert_allclose(decompose("x.mat")[0], TRUTH, atol=1e-4)
