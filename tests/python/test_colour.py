"""Colours, frames and masks in Python, against real PCP on the matrices that they stand for."""
import numpy as np
import pytest
import scipy.ndimage

import qpcp

COLOURS = ["quaternion", "channels", "stacked"]


def planted(noise=0.0, size=(50, 70)):
    random = np.random.default_rng(0)
    low_rank = np.einsum("mr,rnc->mnc", random.normal(size=(size[0], 2)),
                         random.normal(size=(2, size[1], 3)))
    sparse = 9 * random.normal(size=low_rank.shape) * (random.random((*size, 1)) < 0.03)
    return low_rank + sparse + noise * random.normal(size=low_rank.shape)


def test_each_colour_is_pcp_on_its_own_matrices():
    x = planted(0.3)
    random = np.random.default_rng(1)
    gaps, weights = random.random((50, 70)) < 0.1, random.uniform(0.8, 1.2, (50, 70))

    def solve(matrix, copies=1, **options):
        return qpcp.pcp(matrix, 1.2, missing=np.tile(gaps, (copies, 1)), diagnose=False,
                        weights=np.tile(weights, (copies, 1)), **options)

    np.testing.assert_array_equal(solve(x).low_rank,
                                  solve(np.dstack([np.zeros((50, 70)), x])).low_rank[..., 1:])
    stack = solve(np.vstack(x.transpose(2, 0, 1)), copies=3)
    np.testing.assert_array_equal(solve(x, colour="stacked").sparse,
                                  np.dstack(np.split(stack.sparse, 3)))
    joined = solve(x, colour="channels")
    each = [solve(channel) for channel in x.transpose(2, 0, 1)]
    np.testing.assert_array_equal(joined.low_rank, np.dstack([one.low_rank for one in each]))
    summaries = [one.summary for one in each]
    assert joined.summary.rank == max(one.rank for one in summaries)
    assert joined.summary.duality_gap == max(one.duality_gap for one in summaries)
    last, *own = (summary.iterations[-1] for summary in [joined.summary, *summaries])
    assert last.objective == pytest.approx(sum(one.objective for one in own))
    assert last.sparsity == pytest.approx(np.mean([one.sparsity for one in own]))


def test_one_k_is_chosen_for_all_channels():
    x = planted(size=(30, 40))
    search = qpcp.pcp(x, "auto", colour="channels").summary.k_search
    assert search[0.5] == pytest.approx(np.mean(
        [qpcp.pcp(channel, "auto").summary.k_search[0.5] for channel in x.transpose(2, 0, 1)]))


def test_stopping_one_channel_stops_them_all():
    rounds = []
    summary = qpcp.pcp(planted(), colour="channels",
                       callback=lambda it: rounds.append(it) or it.iteration == 3).summary
    assert summary.termination == "cancelled" and len(rounds) == 3


@pytest.mark.parametrize("colour", COLOURS)
@pytest.mark.parametrize("missing", [0, 0.3])
def test_noise_is_that_of_each_of_three_colours(colour, missing):
    gaps = np.random.default_rng(1).random((60, 80)) < missing
    summary = qpcp.pcp(planted(0.1, (60, 80)), colour=colour, noise="auto", missing=gaps).summary
    assert summary.noise == pytest.approx(0.1, rel=0.08)  # Over four parts it would be 0.087.


def test_real_numbers_taken_as_complex_have_the_same_noise_and_parts():
    x = planted(0.1)[..., 0]
    real, taken = qpcp.pcp(x, noise="auto"), qpcp.pcp(x + 0j, noise="auto")
    assert taken.summary.noise == pytest.approx(real.summary.noise, rel=1e-3)
    np.testing.assert_allclose(taken.low_rank, real.low_rank, atol=1e-3)


@pytest.mark.parametrize("axes", ["thwc", "hwct", "tchw", "cwth"])
def test_frames_become_columns(axes):
    matrix = planted(size=(48, 20))
    gaps = np.random.default_rng(1).random((48, 20)) < 0.1

    def arranged(array, letters="hwtc"):
        return array.reshape(6, 8, *array.shape[1:]).transpose(
            [letters.index(letter) for letter in axes if letter in letters])

    np.testing.assert_array_equal(
        qpcp.pcp(arranged(matrix), axes=axes, missing=arranged(gaps, "hwt")).low_rank,
        arranged(qpcp.pcp(matrix, missing=gaps).low_rank))


def test_a_value_marks_a_gap_only_in_all_three_colours():
    x = np.full((30, 40, 3), 9.0)
    x[1, 2], x[3, 4] = 0, (9, 0, 0)
    sparse = qpcp.pcp(x, missing=0).sparse
    np.testing.assert_allclose([sparse[1, 2], sparse[3, 4]], [[0, 0, 0], [0, -9, -9]], atol=1e-3)


@pytest.mark.parametrize("shape, options, message", [
    ((4, 5, 6), {}, "frames need `axes`"),
    ((4, 5, 6), {"axes": "thwc"}, "a letter for each axis"),
    ((4, 5, 6), {"axes": "hwc"}, "must hold 3 or 4 real numbers"),
    ((4, 5, 4), {"colour": "channels"}, "these have four parts"),
    ((4, 5, 3), {"colour": "grey"}, "must be one of 'quaternion', 'channels', 'stacked'")])
def test_what_does_not_fit_is_refused(shape, options, message):
    with pytest.raises(ValueError, match=message):
        qpcp.pcp(np.ones(shape), **options)


def test_the_mask_is_otsus_on_the_blurred_roots():
    random = np.random.default_rng(0)
    sparse = random.normal(size=(6, 30, 40, 3))
    sparse[1, :12, 5:20] += 40
    sparse[4, 15:25, 25:] -= 90

    def blur(frames):
        return scipy.ndimage.gaussian_filter(frames, (0, 1.5, 1.5), mode="constant")

    roots = blur(np.sqrt(np.linalg.norm(sparse, axis=3))) / blur(np.ones((6, 30, 40)))

    def variance_between(level):
        share = (roots > level).mean()
        return share * (1 - share) * (roots[roots > level].mean() - roots[roots <= level].mean())**2

    mask, threshold = qpcp.foreground(sparse, axes="thwc")
    best = max(map(variance_between, np.arange(2, 9, 0.1)))
    assert variance_between(threshold**0.5) > 0.999 * best
    np.testing.assert_array_equal(mask, roots > threshold**0.5)
    np.testing.assert_array_equal(qpcp.foreground(sparse.T, axes="cwht", threshold=9).mask.T,
                                  roots > 3)


@pytest.mark.parametrize("noise", [0, 2])
def test_a_scene_in_which_nothing_moves_has_no_foreground(noise):
    random = np.random.default_rng(0)
    frames = random.uniform(50, 200, (30, 40)) + noise * random.normal(size=(20, 30, 40))
    sparse = qpcp.pcp(frames, axes="thw", diagnose=False).sparse
    assert not qpcp.foreground(sparse, axes="thw").mask.any()
