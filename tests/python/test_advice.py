"""Choosing k, the level of the noise, refitting, and whether the notes and verdicts are right."""
import re
import signal
import threading
import warnings

import numpy as np
import pytest

import qpcp
from samples import FIELDS


def planted(rows, columns, rank, share=0.05, noise=0.0, field="real", seed=0):
    """The low-rank part, and the matrix."""
    random = np.random.default_rng(seed)
    parts = 2 ** FIELDS.index(field)
    low_rank = np.einsum("irp,rj->ijp", random.normal(size=(rows, rank, parts)),
                         random.normal(size=(rank, columns)))
    x = (low_rank + random.normal(0, noise, low_rank.shape)
         + random.normal(0, 10, low_rank.shape) * (random.random((rows, columns, 1)) < share))
    units = np.eye(4) if parts == 4 else [1, 1j][:parts]
    return low_rank @ units, x @ units


def gaps_in(x, share):
    return np.random.default_rng(1).random(x.shape[:2]) < share


def error_of(result, truth):
    return np.linalg.norm(result.low_rank - truth) / np.linalg.norm(truth)


def solve(x, **options):
    """The result, and what it warned of."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = qpcp.pcp(x, **options)
    return result, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("shape, share, field", [
    ((2000, 20, 2), 0.05, "real"), ((700, 4, 2), 0, "real"), ((4, 500, 2), 0, "complex"),
    ((400, 4, 2), 0, "quaternion")])
def test_a_thin_matrix_is_told_to_choose_k_and_that_recovers_it(shape, share, field):
    truth, x = planted(*shape, share, field=field)
    plain, said = solve(x)
    assert 'k="auto"' in said and error_of(plain, truth) > 0.01 and plain.summary.k == 1
    chosen, said = solve(x, k="auto")
    assert not said and error_of(chosen, truth) < 1e-5
    summary = chosen.summary
    assert summary.k in summary.k_search and list(summary.k_search) == sorted(summary.k_search)
    np.testing.assert_array_equal(qpcp.pcp(x, summary.k).low_rank, chosen.low_rank)


def test_a_thin_matrix_that_is_recovered_gets_no_note():
    truth, x = planted(100, 12, 1, share=0.03)
    result, said = solve(x)
    assert not said and error_of(result, truth) < 1e-5


def test_k_is_chosen_with_gaps_weights_and_a_huge_outlier():
    truth, x = planted(80, 60, 2)
    x[::9, ::7] = 1e20 * x[::9, ::7]
    result, _ = solve(x, k="auto", missing=gaps_in(x, 0.2), weights=np.linspace(0.9, 1.1, 60))
    assert error_of(result, truth) < 1e-5
    with pytest.raises(ValueError, match="lam excludes k"):
        qpcp.pcp(x, "auto", lam=0.1)


@pytest.mark.parametrize("gaps", [0, 0.4])
@pytest.mark.parametrize("field", FIELDS)
def test_noise_is_noted_and_the_advice_comes_near_the_least_error(field, gaps):
    rows, columns, rank, noise = 150, 100, 3, 0.1
    truth, x = planted(rows, columns, rank, noise=noise, field=field)
    missing = gaps_in(x, gaps)
    plain, said = solve(x, missing=missing)
    assert 'noise="auto"' in said and "refit=True" in said
    advised, said = solve(x, missing=missing, noise="auto", refit=True)
    assert not said and advised.summary.refitted and advised.summary.rank == rank
    assert advised.summary.noise == pytest.approx(noise, rel=0.1)
    least = noise * np.sqrt(2 ** FIELDS.index(field) * rank * (rows + columns - rank) / (1 - gaps))
    assert np.linalg.norm(advised.low_rank - truth) < 1.25 * least
    assert error_of(advised, truth) < error_of(plain, truth) / 1.5
    outliers = (advised.sparse != 0).reshape(rows, columns, -1).any(axis=2)
    assert not outliers[missing].any()
    assert outliers[~missing].mean() == pytest.approx(0.05, abs=0.01)
    np.testing.assert_allclose((advised.low_rank + advised.sparse)[outliers], x[outliers])


def test_without_noise_there_is_nothing_to_refit():
    _, x = planted(40, 30, 1)
    result = qpcp.pcp(x, refit=True)
    assert not result.summary.refitted
    np.testing.assert_array_equal(result.low_rank, qpcp.pcp(x).low_rank)


def test_a_smooth_spectrum_is_not_called_noise():
    random = np.random.default_rng(0)
    left, right = (np.linalg.qr(random.normal(size=(side, 100)))[0] for side in (300, 100))
    assert not solve(left / np.arange(1, 101) ** 1.5 @ right)[1]


@pytest.mark.parametrize("means, scales, note", [
    (1e7 * np.linspace(1, 2, 60), 1, "subtract the means"),
    (0, np.logspace(0, 5, 60), "scale them")])
def test_the_advice_on_the_columns_helps(means, scales, note):
    truth, x = planted(200, 60, 2)
    given = x * scales + means
    before, said = solve(given)
    centred = given - np.median(given, axis=0) * np.any(means)
    sizes = np.median(np.abs(centred), axis=0) if np.any(scales != 1) else 1
    errors = [np.linalg.norm(sparse / scales - (x - truth))
              for sparse in (before.sparse, solve(centred / sizes)[0].sparse * sizes)]
    assert note in said and errors[1] < errors[0] / 100


@pytest.mark.parametrize("change", [
    lambda x: np.where(np.arange(200) < 100, 3, x),
    lambda x: np.where(np.arange(300)[:, None] % 3 == 0, 0, x),
    lambda x: np.repeat(x[:, :100], 2, axis=1),
    lambda x: np.where(gaps_in(x, 0.8), np.nan, x)])
def test_the_level_of_noise_holds_with_constant_or_repeated_lines_and_many_gaps(change):
    x = change(planted(300, 200, 5, noise=0.1)[1])
    result, _ = solve(x, noise="auto", missing=np.nan, gap=0.01)
    assert result.summary.noise == pytest.approx(0.1, rel=0.2)


def test_a_level_that_cannot_be_told_is_warned_of():
    _, x = planted(60, 50, 8, noise=0.1)
    assert "may be far off" in solve(x, noise="auto", missing=gaps_in(x, 0.8))[1]


def test_what_has_decayed_or_is_rounding_error_is_no_fill_value():
    random = np.random.default_rng(0)
    time = np.linspace(0, 30, 60)
    _, x = planted(100, 50, 2)
    x[30:] = 1e-16 * random.normal(size=(70, 50))
    for matrix in (x, np.exp(-(time[:, None] - time) ** 2),
                   random.random((30, 3)) @ np.exp(-2 * time * np.array([[1], [2], [3]]))):
        result, said = solve(matrix)
        assert result.summary.converged and not said


def test_a_matrix_that_decays_and_is_mostly_missing_settles():
    row, column = np.mgrid[:1500, :15]
    x = 0.9 ** abs(row - column)
    assert solve(x, missing=gaps_in(x, 0.9))[0].summary.converged


def test_spreading_the_outliers_over_decades_leaves_the_low_rank_part():
    """At the edge of what PCP recovers, outliers of one size leave 0.8% at this gap."""
    truth, x = planted(200, 200, 35, share=0.15)
    sizes = 200 * 10 ** np.random.default_rng(1).uniform(0, 7, x.shape)
    assert error_of(solve(truth + np.sign(x - truth) * sizes)[0], truth) < 0.005


def test_one_series_is_told_to_be_folded():
    assert re.search("one series of 30 values.*Fold it", solve(np.arange(30.0)[:, None])[1])


@pytest.mark.parametrize("option", ["noise", "k"])
def test_ctrl_c_ends_the_steps_before_the_solve(option, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    x = np.random.default_rng(0).normal(size=(600, 2400))
    rounds = []
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        qpcp.pcp(x, missing=gaps_in(x, 0.6), callback=rounds.append, **{option: "auto"})
    assert not rounds
