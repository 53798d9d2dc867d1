"""The benchmark runs from end to end, and its yardsticks compute what qpcp does."""
import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from helpers import BUILD, PROJECT, QPCP, call
from test_decompose import decompose


def cells(page, label):
    """Those of each table row that begins so, after the first."""
    rows = [[cell.strip() for cell in line.split("|")[2:-1]]
            for line in page.splitlines() if line.startswith(f"| {label}")]
    assert rows, label
    return rows


@pytest.mark.release
def test_a_quick_run_writes_every_section():
    np.save("own.npy", np.random.default_rng(0).integers(0, 256, (60, 20), np.uint8))
    for name in ("pictures/a.jpg", "video/v/input/1.png", "video/v/input/2.png"):
        Path("colour", name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(np.load("own.npy")).save(Path("colour", name))
    call(sys.executable, PROJECT / "scripts/benchmark.py", "--quick", "--cores", 1,
         "--matrix", "own.npy", "--colour", "colour",
         "--build", BUILD, "--other-qpcp", QPCP, "--out", "timings.md")
    page = Path("timings.md").read_text()
    assert "these figures mean nothing" in page and os.getcwd() not in page
    assert float(cells(page, "largest gap in a score")[0][0]) < 0.01
    assert cells(page, "with OPENBLAS_CORETYPE and OPENBLAS_L2_SIZE unset")[0][-1].endswith("×")
    own, planted = cells(page, "pyrpca")
    assert float(planted[-1]) < 1e-6 < float(own[-1]) and own[-2] == "none"
    assert float(cells(page, "the project's NumPy")[0][-1]) < 1e-6
    assert float(cells(page, "rpca")[0][-1]) < 1e-3
    assert float(cells(page, "IRCUR")[0][-1]) < 1e-3
    matrices = page[page.index("## Matrices"):page.index("### Synthetic and thin")]
    assert [float(row[-2]) <= 1e-5 for row in cells(matrices, "qpcp  ")] == 3 * [True]
    assert "OpenBLAS" in cells(page, "`product/")[0][1]
    assert cells(page, "the same, by")[0][1].endswith("%")

    scorers = cells(page, "`qpcp")
    assert {row[0] for row in scorers} == {"mir_eval", "museval", "fast_bss_eval"}
    assert all(float(row[-1]) < 0.001 for row in scorers)
    assert len(cells(page, "quaternion, solver.profile")) == 3
    assert [float(row[-1]) <= 1e-5 for row in cells(page, "1 videos")] == [True, True]
    assert len(cells(page, "a proved solve")) == 2
    against_time, distances, against_size = re.findall(r"!\[.+\]\((.+)\)", page)
    assert "optimal" in Path(against_time).read_text()
    assert "pyrpca, by rho" in Path(distances).read_text()
    assert "real, small rank" in Path(against_size).read_text()


def test_the_reference_solves_quaternions_as_qpcp_does(monkeypatch):
    monkeypatch.syspath_prepend(PROJECT / "scripts")
    from timings.reference_pcp import pcp

    def planes(quaternions):
        return np.moveaxis(np.ascontiguousarray(quaternions).view(complex), 2, 0)

    x = np.random.default_rng(0).normal(size=(20, 30, 4))
    np.save("x.npy", x)
    for ours, theirs in zip(decompose("x.npy", "--rho", 1.5), pcp(planes(x))):
        np.testing.assert_allclose(planes(ours), theirs, atol=1e-6)
