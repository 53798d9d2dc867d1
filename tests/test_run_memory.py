"""The estimate that decides how many clips run at once, against measured peaks."""
import re

import pytest

from helpers import QPCP, call, run


def demo(seconds, **keys):
    return {"dataset": {"layout": "demo", "synthetic": {"songs": 1, "seconds": seconds}},
            "stft": {"window": 128}, "solver": {"profile": "fast"}, **keys}


def estimate_and_peak(config):
    refusal = run(config, "--dry-run", "--memory", 0.001, status=1).stdout
    timed = call("time", "--format", "%M", QPCP, "run", "config.json", "--jobs", 1)
    return float(re.search(r"about (\d+) MB", refusal)[1]), int(timed.stderr.split()[-1]) * 1.024e-3


@pytest.mark.release
@pytest.mark.parametrize("keys", [
    {"methods": ["real"], "solver": {"decomposition": "svd", "tolerance": 0.1}},
    {"methods": ["quaternion"]},
    {"methods": ["complex-per-channel"], "refinements": ["best"]},
    {"methods": ["ideal-wiener"], "protocol": "museval"},
], ids=lambda keys: keys["methods"][0])
def test_the_estimate_covers_the_peak_without_doubling_it(keys):
    idle = int(call("time", "--format", "%M", QPCP, "--version").stderr) * 1.024e-3
    estimate, peak = estimate_and_peak(demo(30, **keys))
    assert peak - idle < estimate < 2 * (peak - idle)
