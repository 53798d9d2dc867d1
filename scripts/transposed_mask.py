"""What a fault in the code of Huang et al. (2012) costs their binary mask. Prints JSON.

That code finds the mask's orientation by trying a product and catching the error. A square
spectrogram gives no error, so it is masked by the transpose, and the product is transposed back
before it is inverted. This does the same to those clips.
"""
import argparse
import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import qpcp
from numpy.typing import NDArray


def analyse(mixture: NDArray[np.float64]) -> Any:
    return qpcp.stft(np.ravel(mixture), edges="whole_frames")


def transposed(mixture: NDArray[np.float64], rate: int) -> Any:
    spectrogram = analyse(mixture)
    low_rank, sparse = qpcp.pcp(np.abs(spectrogram), profile="fast", diagnose=False)[:2]
    masked = (np.abs(sparse) > np.abs(low_rank)).T * spectrogram
    return qpcp.istft(masked.conj().T, length=len(mixture), edges="whole_frames")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config", type=Path, help="one of configs/huang/2012-*.json")
    parser.add_argument("data", help="the folder of MIR-1K")
    args = parser.parse_args()
    config = json.loads(args.config.read_text(encoding="utf-8"))
    config["dataset"]["root"] = args.data
    seconds = {}
    square = []
    for clip in qpcp.clips(config):
        seconds[clip.name] = len(clip.mixture) / clip.rate
        if len(set(analyse(clip.mixture).shape)) == 1:
            square.append(clip.name)

    config["dataset"]["include"] = square
    config["methods"] = [{"name": "real", "refinements": ["binary"]},
                         {"name": "transposed", "function": transposed}]
    with tempfile.TemporaryDirectory() as folder:
        scores = qpcp.run(config, out=folder).scores
    voice = scores["source"] == "vocals"
    right, faulty = (scores["si_sdri"][rows] @ scores["seconds"][rows] for rows in
                     (voice & (scores["method"] == name) for name in ("real", "transposed")))
    cost = right - faulty
    print(json.dumps({"clips": square, "cost": cost / sum(seconds.values())}))


if __name__ == "__main__":
    main()
