"""SI-SDR, SI-SIR and SI-SAR against fast_bss_eval, in eval, Python and runs."""
import json

import fast_bss_eval
import numpy as np
import pytest

import qpcp
from helpers import qpcp as command, rows, run, write

METRICS = ["si_sdr", "si_sir", "si_sar"]


def peers_figures(truths, estimates):
    """Its SAR counts the interference as signal, where Le Roux et al. count the target alone."""
    flat = [x.reshape(len(x), -1) for x in (truths, estimates)]  # One gain for both channels.
    sdr, sir, sar, order = fast_bss_eval.numpy.si_bss_eval_sources(*flat)
    assert list(order) == list(range(len(truths)))
    return dict(zip(METRICS, (sdr, sir, sar - 10 * np.log10(1 + 10 ** (-sir / 10)))))


def save(names, channels):
    random = np.random.default_rng(channels)
    truths = 0.1 * random.standard_normal((len(names), 16000, channels))
    truths[0] += 0.3 * truths[1]  # Sources need not be orthogonal.
    mixing = np.eye(len(names)) + random.uniform(0, 0.4, (len(names), len(names)))
    estimates = np.tensordot(mixing, truths, 1) + 0.03 * random.standard_normal(truths.shape)
    for name, truth, estimate in zip(names, truths, estimates):
        write(f"true/song/{name}.wav", truth, subtype="DOUBLE")
        write(f"made/song/{name}.wav", estimate, subtype="DOUBLE")
    return truths, estimates


@pytest.mark.parametrize("names, channels", [
    (["accompaniment", "vocals"], 1), (["bass", "drums", "other", "vocals"], 2)])
def test_every_way_of_scoring_agrees_with_the_peer(names, channels):
    expected = peers_figures(*save(names, channels))
    printed = json.loads(command("eval", "-r", "true/song", "-e", "made/song", "--metric", "si-sdr",
                                 "--json").stdout)
    assert qpcp.evaluate_files("true/song", "made/song", metric="si-sdr") == printed | {
        "notes": []}
    run({"dataset": {"layout": "folders", "root": "true"}, "protocol": "museval",
         "methods": [{"name": "net", "estimates": "made"}]})
    stored = {row["source"]: row for row in rows("out/scores.csv")}
    for metric in METRICS:
        figures = dict(zip(printed["sources"], printed[metric]))
        for name, figure in zip(names, expected[metric]):
            assert figures[name] == pytest.approx(figure, abs=1e-6)
            assert float(stored[name][metric]) == pytest.approx(figure, abs=1e-5)
    errors = {metric: 10 ** (-np.array(printed[metric]) / 10) for metric in METRICS}
    assert errors["si_sdr"] == pytest.approx(errors["si_sir"] + errors["si_sar"])


def test_python_scores_an_excerpt():
    truths, estimates = save(["accompaniment", "vocals"], 1)
    scored = qpcp.evaluate_files("true/song", "made/song", metric="si-sdr", start=0.5, duration=1)
    expected = peers_figures(truths[:, 4000:12000], estimates[:, 4000:12000])["si_sdr"]
    assert sorted(scored["si_sdr"]) == pytest.approx(sorted(expected))
