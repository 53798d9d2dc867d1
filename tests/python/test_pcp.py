"""qpcp.pcp and the proximity operators."""
import pickle

import numpy as np
import pandas
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

import helpers
import qpcp
from samples import FIELDS, corrupted, forms_of

X = sum(corrupted())


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("shape", [(60, 80), (80, 60)])
def test_both_parts_are_recovered(field, shape):
    low_rank, sparse = corrupted(field, *shape)
    result = qpcp.pcp(low_rank + sparse)
    assert_allclose(result.low_rank, low_rank, atol=1e-4, strict=True)
    assert_allclose(result.sparse, sparse, atol=1e-4, strict=True)
    assert result.summary.converged and result.summary.rank == 2
    assert result.summary.lam == pytest.approx(80**-0.5)


@pytest.mark.parametrize("field", FIELDS)
def test_the_parts_are_those_of_the_command(field):
    x = sum(corrupted(field))
    np.save("x.npy", x)
    helpers.qpcp("decompose", "x.npy", "--out", "out", "--k", 3, "--rho", 1.3)
    assert_array_equal(qpcp.pcp(x, 3, rho=1.3).low_rank, np.load("out/low_rank.npy"))


@pytest.mark.parametrize("field", FIELDS)
def test_storage_does_not_matter_and_inputs_are_left_alone(field):
    x = sum(corrupted(field, 12, 9)).round()
    given = x.copy()
    expected = qpcp.pcp(given).sparse
    assert_array_equal(given, x)
    for name, form in forms_of(x).items():
        assert_array_equal(qpcp.pcp(form).sparse, expected, name)


def test_tiny_broadcast_and_zero_matrices():
    assert_array_equal(qpcp.pcp(np.broadcast_to(True, (3, 4)))[:2], qpcp.pcp(np.ones((3, 4)))[:2])
    assert qpcp.pcp(np.zeros((2, 2))).summary.rank == 0
    assert_allclose(sum(qpcp.pcp([[5]])[:2]), [[5]])


@pytest.mark.parametrize("field", FIELDS)
def test_missing_entries_are_filled_however_they_are_marked(field):
    low_rank, sparse = corrupted(field)
    gaps = np.random.default_rng(3).random((60, 80)) < 0.1

    def marked(value):
        x = low_rank + sparse
        x[(gaps, 2) if field == "quaternion" else gaps] = value
        return x

    result = qpcp.pcp(marked(np.nan), missing=np.nan)
    assert_allclose(result.low_rank, low_rank, atol=1e-3)
    assert not result.sparse[gaps].any()
    for other in (qpcp.pcp(marked(np.nan), missing="nan"), qpcp.pcp(marked(-999), missing=-999),
                  qpcp.pcp(marked(np.inf), missing=gaps),
                  qpcp.pcp(np.ma.masked_invalid(marked(np.nan)))):
        assert_array_equal(other.low_rank, result.low_rank)


def test_a_marker_is_rounded_as_the_array_was():
    x = np.ones((20, 20), np.float32)
    x[3, 4] = 1e20
    assert qpcp.pcp(x, missing=1e20).sparse[3, 4] == 0


def test_weights_scale_lambda_entry_by_entry():
    weights = np.ones(80)
    weights[:5] = 1000
    sparse = qpcp.pcp(X, weights=weights).sparse
    assert not sparse[:, :5].any() and sparse[:, 5:].any()


def test_the_callback_sees_every_round_and_can_stop_or_raise():
    seen = []
    summary = qpcp.pcp(X, callback=lambda state: seen.append(state) or 12).summary
    assert summary.converged and seen == summary.iterations
    assert list(pandas.DataFrame(seen).iteration) == list(range(1, len(seen) + 1))

    summary = qpcp.pcp(X, callback=lambda state: state.iteration == 3).summary
    assert (summary.termination, len(summary.iterations)) == ("cancelled", 3)
    with pytest.raises(ZeroDivisionError):
        qpcp.pcp(X, callback=lambda state: 1 / 0)


def test_options_reach_the_solver():
    def rounds(**options):
        return qpcp.pcp(X, **options).summary.iterations

    first, second, *_ = rounds(mu0=0.01, rho=2)
    assert (first.mu, second.mu) == pytest.approx((0.01, 0.02))
    assert rounds(mu0_scale=2)[0].mu == pytest.approx(2 / np.linalg.norm(X, 2), rel=1e-3)
    assert len(rounds(profile="fast")) < len(rounds(profile="fast", tolerance=1e-5)) < len(rounds())
    for options in (dict(order="low_rank_first"), dict(decomposition="svd"), dict(lam=0.2),
                    dict(precision="single")):
        assert rounds(tolerance=1e-4, **options) != rounds(tolerance=1e-4)
    assert qpcp.pcp(X, decomposition="svd").summary.timings["svd"] > 0
    parts = qpcp.pcp(X, tolerance=1e-2, extrapolate=True)
    assert_allclose(parts.low_rank + parts.sparse, X, atol=1e-12)


def test_an_unfinished_solve_warns_at_the_callers_line():
    with pytest.warns(qpcp.ConvergenceWarning, match="max_iterations = 2") as caught:
        summary = qpcp.pcp(X, max_iterations=2).summary
    assert caught[0].filename == __file__ and not summary.converged
    assert pickle.loads(pickle.dumps(summary)) == summary


def test_huge_entries_are_reported():
    x = X.copy()
    x[7, 9] = 1e20
    assert qpcp.pcp(x).summary.huge_entry == (7, 9, 1e20, True)
    x[:30, :40] = 1e20
    with pytest.warns(qpcp.ConvergenceWarning, match="pass `missing`"):
        qpcp.pcp(x)


@pytest.mark.parametrize("x, options, message", [
    (np.ones(5), {}, r"x has shape \(5,\)"),
    (np.ones((4, 5, 2)), {}, "x has shape"),
    (np.ones((4, 5, 4), complex), {}, "x has shape"),
    (np.ones((0, 5)), {}, "x .* empty"),
    ([[1, 2], [3]], {}, "x cannot be made an array"),
    ([["1", "2"]], {}, "x has dtype"),
    ([[1, {}]], {}, "x cannot be made an array"),
    (scipy.sparse.eye(3), {}, "x is sparse"),
    ([[1, np.nan]], {}, r"x\[0, 1\] is NaN.*missing"),
    ([[np.nan, np.inf, 1]], dict(missing=np.nan), r"x\[0, 1\] is inf"),
    ([[0, 0]], dict(missing=0), "every entry of x is missing"),
    (X, dict(missing=np.ones((2, 2), bool)), "missing must be"),
    (X, dict(missing=True), "missing must be"),
    (X, dict(weights=np.ones(3)), "weights has shape"),
    (X, dict(weights=-1), "weight"),
    (X, dict(k=0), "k is 0"),
    (X, dict(k="1"), "k is '1'"),
    (X, dict(max_iterations=2.5), "max_iterations is 2.5"),
    (X, dict(profile="quick"), "profile is 'quick'.*'exact', 'fast'"),
    (X, dict(callback=3), "callback is 3"),
    (X, dict(jobs=0), "jobs is 0"),
])
def test_bad_arguments_are_named(x, options, message):
    with pytest.raises(ValueError, match=message):
        qpcp.pcp(x, **options)


def as_complex_matrix(z):
    """A quaternion matrix becomes its complex adjoint, which shrinks as it does."""
    if z.ndim == 2:
        return z
    p, q = z[..., :2] @ [1, 1j], z[..., 2:] @ [1, 1j]
    return np.block([[p, q], [-q.conj(), p.conj()]])


@pytest.mark.parametrize("field", FIELDS)
def test_the_proximity_operators_meet_their_definitions(field):
    z = sum(corrupted(field, 15, 11, rank=11))
    moduli = np.linalg.norm(z, axis=2, keepdims=True) if z.ndim == 3 else abs(z)
    assert_allclose(qpcp.shrink_entries(z, 2), z * np.maximum(1 - 2 / moduli, 0), atol=1e-12)

    u, values, vh = np.linalg.svd(as_complex_matrix(z), full_matrices=False)
    assert_allclose(as_complex_matrix(qpcp.shrink_singular_values(z, 12)),
                    u * np.maximum(values - 12, 0) @ vh, atol=1e-9)
    with pytest.raises(ValueError, match="tau is -1"):
        qpcp.shrink_entries(z, -1)
