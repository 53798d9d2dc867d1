"""What qpcp decompose and qpcp run say of the optimum."""
import json
from pathlib import Path

import numpy as np
import pytest

from helpers import TINY, qpcp, rows, run
from test_decompose import decompose, planted


def summary():
    return json.loads(Path("out/summary.json").read_text())


def test_the_default_is_the_optimum_and_the_papers_loop_says_that_it_is_not():
    np.save("x.npy", np.full((100, 3), 7.0))
    low_rank, sparse, said = decompose("x.npy")
    np.testing.assert_allclose(low_rank, 7, rtol=1e-6)
    assert not sparse.any() and summary()["duality_gap"] <= 1e-5
    assert "to reach 1e-05" in said and "warning" not in said
    for options in (["--rho", 1.5], ["--profile", "fast"], ["--precision", "single"]):
        low_rank, _, said = decompose("x.npy", *options)
        objective = np.linalg.norm(low_rank, "nuc") + abs(7 - low_rank).sum() / 10
        assert summary()["duality_gap"] >= 1 - 7 * np.sqrt(300) / objective
        assert ("--profile optimal" in said) == (summary()["duality_gap"] > 1e-3)
    assert decompose("x.npy", "--rho", 1.5)[0] == pytest.approx(4.1, abs=0.01)


def test_a_gap_that_is_not_reached_exits_with_1():
    np.save("x.npy", np.random.default_rng(0).normal(size=(20, 30)))
    said = decompose("x.npy", "--gap", 1e-12, "--max-iterations", 100, status=1)[2]
    assert "did not reach a duality gap of 1e-12" in said
    assert summary()["termination"] == "iteration_limit" and summary()["duality_gap"] > 1e-12


def test_noise_a_large_mean_and_unequal_scales_are_named():
    x = sum(planted("real"))
    for changed, hint in [(x + 1e9, "large mean"), (x * np.logspace(-2, 4, 60), "scales differ"),
                          (x + np.random.default_rng(1).normal(0, 0.1, x.shape), "--noise auto")]:
        np.save("x.npy", changed)
        assert hint in decompose("x.npy")[2]
    for noise in ("auto", 0.1):
        said = decompose("x.npy", "--noise", noise)[2]
        assert summary()["history"]["rank"][-1] == 2 and summary()["duality_gap"] <= 1e-5
        assert summary()["noise"] == pytest.approx(0.1, rel=0.05)
        assert ("estimated the noise" in said) == (noise == "auto") and "--noise auto" not in said


@pytest.mark.parametrize("options, cause", [
    (["--gap", "nan"], "gap is nan"), (["--noise", "-1"], "noise is -1"),
    (["--noise", "some"], "--noise"), (["--noise", "auto"], "too small to tell"),
    (["--profile", "exact", "--gap", 0.1], "paper's loop"),
    (["--profile", "optimal", "--rho", 1.1], "paper's loop"),
])
def test_bad_options_exit_with_2(options, cause):
    np.save("x.npy", np.eye(3))
    assert cause in qpcp("decompose", "x.npy", "--out", "out", *options, status=2).stderr


def test_runs_record_each_solves_gap(tiny):
    gaps = {}
    for profile in ("exact", "optimal"):
        run({**TINY, "methods": ["real", "ideal-binary"], "solver": {"profile": profile}},
            out=profile)
        timings = rows(f"{profile}/timings.csv")
        assert {row["duality_gap"] for row in timings if row["method"] != "real"} == {""}
        gaps[profile] = [float(row["duality_gap"]) for row in timings if row["method"] == "real"]
    assert max(gaps["optimal"]) <= 1e-5 < min(gaps["exact"])
    again = json.loads(Path("optimal/run.json").read_text())["config"]
    assert "0 results to compute" in run(again, out="optimal").stderr
    short = run({**TINY, "solver": {"profile": "optimal", "max_iterations": 20}}, status=1)
    assert "did not converge to a duality gap of 1e-05" in short.stderr
    for solver in ({"gap": 1e-3}, {"profile": "optimal", "rho": 1.1}):
        assert "is only for the profile" in run({**TINY, "solver": solver}, status=2).stderr


@pytest.mark.release
def test_the_escalator_video_is_certified(test_data):
    file = test_data / "data/video/escalator.npy"
    low_rank, sparse, _ = decompose(file)
    x = np.load(file)
    assert summary()["termination"] == "converged" and summary()["duality_gap"] <= 1e-5
    assert np.linalg.norm(x - low_rank - sparse) < 1e-7 * np.linalg.norm(x)
    objective = np.linalg.norm(low_rank, "nuc") + abs(x - low_rank).sum() / np.sqrt(len(x))
    assert objective == pytest.approx(summary()["history"]["objective"][-1], rel=1e-6)
