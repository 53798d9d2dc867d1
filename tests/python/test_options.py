"""The command, Python and configs follow one set of rules for options."""
import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_array_equal

import qpcp
from helpers import RATE, TINY, qpcp as command, run, sources, write

X = np.ones((30, 40)) + 7 * np.eye(30, 40)
SONG = sum(sources(0))


def test_a_conflict_has_one_message():
    rule = " is only for the profile optimal: the profile optimal and its options do not go with"
    np.save("x.npy", X)
    assert "--gap" + rule in command("decompose", "x.npy", "--out", "out", "--profile", "fast",
                                     "--gap", 0.1, status=2).stderr
    assert "solver.gap" + rule in run({**TINY, "solver": {"gap": 0.1}}, status=2).stderr
    with pytest.raises(ValueError, match="gap" + rule):
        qpcp.pcp(X, profile="fast", gap=0.1)


@pytest.mark.parametrize("flags, options, message", [
    (["--k", 2000], dict(k=2000), "k is 2000, but must be a number from 1e-06 to 1000"),
    (["--k", 2, "--lambda", 0.2], dict(k=2, lam=0.2), "k, since it sets λ itself")])
def test_what_the_command_refuses_python_takes_with_a_warning(flags, options, message):
    np.save("x.npy", X)
    assert message in command("decompose", "x.npy", "--out", "out", *flags, status=2).stderr
    with pytest.warns(UserWarning) as caught:
        summary = qpcp.pcp(X, **options).summary
    assert message in str(caught[0].message)
    assert summary.lam == pytest.approx(options.get("lam", 2000 / np.sqrt(40)))


@pytest.mark.filterwarnings("ignore::qpcp.ConvergenceWarning")
def test_a_large_matrix_gets_one_precision():
    random = np.random.default_rng(0)
    x = random.standard_normal((50, 2)) @ random.standard_normal((2, 20001))
    np.save("x.npy", x)
    command("decompose", "x.npy", "--out", "out", "--rho", 2)
    assert_array_equal(qpcp.pcp(x, rho=2).low_rank, np.load("out/low_rank.npy"))


def test_the_method_qpcp_honours_k_and_the_recipe():
    write("song.wav", SONG, subtype="DOUBLE")
    options = dict(k=3, refine="soft")
    voice = qpcp.separate(SONG, RATE, method="qpcp", **options).vocals
    assert_array_equal(voice, qpcp.separate(SONG, RATE, method="real", **options).vocals)
    assert not np.allclose(voice, qpcp.separate(SONG, RATE, method="qpcp", refine="soft").vocals)
    command("separate", "song.wav", "--out", "out", "--method", "qpcp", "--k", 3,
            "--refine", "soft")
    assert_allclose(soundfile.read("out/vocals.wav")[0], voice, atol=1e-6)


def test_python_warns_of_options_that_a_method_has_no_use_for():
    with pytest.warns(UserWarning, match="are for PCP, and not for repet"):
        qpcp.separate(np.tile(SONG, 3), RATE, method="repet", k=2)


def test_each_of_any_number_of_channels_is_separated_alone():
    song = np.column_stack([sum(sources(seed)) for seed in range(3)])
    voice = qpcp.separate(song, RATE, method="complex-per-channel", refine="none").vocals
    for channel in range(3):
        alone = qpcp.separate(song[:, channel], RATE, method="complex", refine="none").vocals
        assert_array_equal(voice[:, channel], alone)
