"""The profile optimal, stable PCP and every profile's duality gap, against CVXPY."""
import warnings

import cvxpy
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.datasets import load_wine

import helpers
import qpcp
from samples import FIELDS, corrupted

pytestmark = pytest.mark.filterwarnings("ignore::qpcp.DataWarning")
SIGNS = [[1, -1, -1, -1], [1, 1, -1, 1], [1, 1, 1, -1], [1, -1, 1, 1]]


def real_parts(x):
    return list(np.moveaxis(x, 2, 0)) if x.ndim == 3 else [x.real, x.imag][:1 + np.iscomplexobj(x)]


class Program:
    """PCP for CVXPY. The real matrix of multiplication by A has its singular values d times."""

    def __init__(self, x, limits, nu=0):
        x = real_parts(x)
        d, shape = len(x), x[0].shape
        self.low_rank = [cvxpy.Variable(shape) for _ in x]
        self.noise = [cvxpy.Variable(shape) for _ in x]
        embedding = cvxpy.bmat([[SIGNS[i][j] * self.low_rank[i ^ j] for j in range(d)]
                                for i in range(d)])
        sparse = cvxpy.vstack([cvxpy.vec(given - a - (n if nu else 0), order="C")
                               for given, a, n in zip(x, self.low_rank, self.noise)])
        self.objective = cvxpy.normNuc(embedding) / d + limits.ravel() @ cvxpy.norm(sparse, axis=0)
        if nu:
            self.objective += sum(map(cvxpy.sum_squares, self.noise)) / (2 * nu)
        problem = cvxpy.Problem(cvxpy.Minimize(self.objective))
        problem.solve(cvxpy.SCS, eps=1e-9)
        assert problem.status == "optimal"
        self.optimum = self.objective.value
        self.solution = [a.value for a in self.low_rank]

    def excess(self, low_rank, noise):
        """The share of the objective at these parts that is above the optimum."""
        for variables, values in ((self.low_rank, low_rank), (self.noise, noise)):
            for variable, value in zip(variables, real_parts(values)):
                variable.value = value
        return 1 - self.optimum / self.objective.value


def small_problem(field, weighted):
    random = np.random.default_rng(4)
    x = sum(corrupted(field, 7, 10, rank=4))
    weights = random.uniform(0.3, 2, (7, 10)) if weighted else np.ones((7, 10))
    missing = random.random((7, 10)) < 0.2 * weighted
    limits = weights * ~missing / np.sqrt(10 * np.mean(~missing))
    return x, dict(weights=weights, missing=missing), limits


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("field", FIELDS)
def test_the_optimum_and_every_gap_agree_with_cvxpy(field, weighted):
    x, options, limits = small_problem(field, weighted)
    program = Program(x, limits)
    low_rank, _, summary = qpcp.pcp(x, **options)
    assert summary.converged
    assert -1e-8 < program.excess(low_rank, x) <= summary.duality_gap <= 1e-5
    assert_allclose(real_parts(qpcp.pcp(x, gap=1e-9, **options)[0]), program.solution, atol=1e-3)

    for paper in (dict(profile="exact"), dict(profile="fast"), dict(order="low_rank_first")):
        with pytest.warns(qpcp.ConvergenceWarning, match="paper's loop stopped with a duality gap"):
            low_rank, _, summary = qpcp.pcp(x, **options, **paper)
        assert summary.converged and 1e-5 < program.excess(low_rank, x) < summary.duality_gap


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("field", FIELDS)
def test_stable_pcp_agrees_with_cvxpy(field, weighted):
    x, options, limits = small_problem(field, weighted)
    numbers = len(real_parts(x)) * np.mean(~options["missing"])
    program = Program(x, limits, nu=1.5 * 0.2 * np.sqrt(numbers) * (np.sqrt(7) + np.sqrt(10)))
    low_rank, sparse, summary = qpcp.pcp(x, noise=0.2, **options)
    noise = x - low_rank - sparse
    noise[options["missing"]] = 0
    assert summary.converged and summary.noise == 0.2
    assert -1e-8 < program.excess(low_rank, noise) <= summary.duality_gap <= 1e-5


@pytest.mark.parametrize("seed, recoverable", [(0, True), (1, True), (2, True), (3, False)])
def test_a_planted_matrix_is_recovered_unless_another_has_a_lower_objective(seed, recoverable):
    random = np.random.default_rng(seed)
    truth = random.standard_normal((100, 14)) @ random.standard_normal((14, 100)) / 100
    x = truth + (random.random((100, 100)) < 0.1) * random.choice([-1, 1], (100, 100))
    with pytest.warns(qpcp.ConvergenceWarning):
        frozen = qpcp.pcp(x, rho=1.5).low_rank
    found = qpcp.pcp(x).low_rank
    if recoverable:
        assert np.linalg.norm(found - truth) < 1e-6 < 1e-3 < np.linalg.norm(frozen - truth)
    else:
        ours, true = (np.linalg.norm(a, "nuc") + abs(x - a).sum() / 10 for a in (found, truth))
        assert ours < true


def test_noise_is_pointed_out_and_then_left_out():
    low_rank, sparse = corrupted("real", 150, 120, rank=10)
    x = low_rank + sparse + np.random.default_rng(0).normal(0, 0.1, low_rank.shape)
    with pytest.warns(qpcp.DataWarning, match='noise="auto"'):
        assert qpcp.RobustPCA().fit(x).n_components_ > 50
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert qpcp.pcp(low_rank + sparse).summary.diagnosis == qpcp.Diagnosis()
        model = qpcp.RobustPCA(noise="auto", gap=1e-6).fit(x)
    assert model.n_components_ == 10 and model.summary_.duality_gap <= 1e-6
    assert model.summary_.noise == pytest.approx(0.1, rel=0.05)


def test_a_large_mean_and_unequal_scales_are_pointed_out():
    with pytest.warns(qpcp.DataWarning, match="large mean"):
        qpcp.pcp(sum(corrupted()) + 1e9)
    with pytest.warns(qpcp.DataWarning) as caught:
        assert qpcp.pcp(load_wine().data).summary.converged
    assert "scales differ" in str(caught[0].message)


def test_the_command_gives_the_same_parts():
    x = sum(corrupted("complex", 30, 20, rank=8))
    np.save("x.npy", x)
    helpers.qpcp("decompose", "x.npy", "--noise", "auto", "--gap", 1e-7, "--out", "out")
    assert_array_equal(qpcp.pcp(x, noise="auto", gap=1e-7).low_rank, np.load("out/low_rank.npy"))


@pytest.mark.parametrize("options, message", [
    (dict(gap=0), "gap is 0"),
    (dict(noise=-1), "noise is -1"),
    (dict(noise="some"), "noise is 'some'"),
    (dict(profile="optimal", rho=1.1), "do not go with the paper's loop"),
    (dict(profile="fast", gap=1e-3), "do not go with the paper's loop"),
    (dict(noise="auto", order="sparse_first"), "do not go with the paper's loop"),
])
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        qpcp.pcp(np.eye(9), **options)
