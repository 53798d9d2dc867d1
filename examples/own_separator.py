#!/usr/bin/env python3
"""Scores a separator of your own beside PCP, and tests the differences.

    pip install pandas scipy
    python own_separator.py                      # on synthetic songs
    python own_separator.py mir1k /data/MIR-1K   # on a dataset: its layout and folder

Put your method in `separate`.
"""
import sys

import numpy as np
import pandas
import qpcp
from numpy.typing import NDArray
from scipy import signal


def separate(mixture: NDArray[np.float64], rate: int) -> NDArray[np.float64]:
    """The vocals of a mixture, in its shape: here, what exceeds each frequency's median."""
    window = round(0.064 * rate)
    _, _, spectrogram = signal.stft(mixture.T, nperseg=window)
    magnitude = np.abs(spectrogram) + 1e-12
    mask = np.maximum(1 - 2 * np.median(magnitude, axis=-1, keepdims=True) / magnitude, 0)
    _, vocals = signal.istft(mask * spectrogram, nperseg=window)
    return np.asarray(vocals.T[: len(mixture)])


def compare(layout: str = "demo", folder: str | None = None) -> None:
    config = {
        "dataset": {"layout": layout},
        "protocol": "paper",
        "methods": ["complex", {"name": "mine", "function": separate}],
        "comparisons": [
            {"method": "mine", "baseline": "complex"},
            {"method": "complex", "baseline": "mine"},
        ],
    }
    results = qpcp.run(config, out=f"runs/mine-{layout}", data=folder)
    print(results)
    tests = pandas.DataFrame(results.tests).query("metric == 'nsdr'")
    columns = ["source", "method", "baseline", "n", "mean_difference", "t", "p_adjusted"]
    print(tests[columns].to_string(index=False))


if __name__ == "__main__":
    compare(*sys.argv[1:])
