"""Follows docs/tutorial.md and docs/colour.md, and draws their pictures from what that gives.

Run it through scripts/python.sh.
"""
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from matplotlib.figure import Figure
from PIL import Image
from scipy import signal

PROJECT = Path(__file__).resolve().parents[1]
PARTS = {"X: the mixture, a synthetic song": "songs/synthetic-01/mixture.wav",
         "A: low rank, the accompaniment": "plain/accompaniment.wav",
         "E: sparse, the voice": "plain/vocals.wav"}


def blocks(language: str, name: str = "tutorial") -> list[str]:
    page = (PROJECT / f"docs/{name}.md").read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)


def follow(steps: list[str], checkout: Path, build: Path = PROJECT / "build") -> str:
    """What the steps print in a stand-in for the checkout. Builds and fetches nothing."""
    (checkout / "build").symlink_to(build)
    (checkout / "configs").symlink_to(PROJECT / "configs")
    commands = re.sub(r"(?m)^(scripts/quickstart.sh|git clone .*)$", "", "".join(steps))
    return subprocess.run(["bash", "-ec", commands], cwd=checkout, check=True,
                          stdout=subprocess.PIPE, encoding="utf-8").stdout


def draw(work: Path, pictures: Path) -> None:
    picture = Figure(figsize=(10, 2.9), layout="constrained")
    panels = picture.subplots(1, len(PARTS), sharey=True)
    loudest = None
    for panel, (title, file) in zip(panels, PARTS.items()):
        samples, rate = soundfile.read(work / file)
        hertz, seconds, spectrogram = signal.stft(samples.mean(axis=1), rate, nperseg=1024,
                                                  noverlap=768)
        decibels = 20 * np.log10(np.abs(spectrogram) + 1e-9)
        loudest = decibels.max() if loudest is None else loudest
        mesh = panel.pcolormesh(seconds, hertz / 1000, decibels - loudest, vmin=-55, vmax=0,
                                cmap="magma")
        panel.set(title=title, xlabel="seconds", ylim=(0, 3))
    panels[0].set_ylabel("kHz")
    picture.colorbar(mesh, ax=panels, label="dB", pad=0.01)
    pictures.mkdir(exist_ok=True)
    picture.savefig(pictures / "parts.png", dpi=90)
    shutil.copyfile(work / "mine/plots/scores-vocals.svg", pictures / "scores.svg")


def follow_colour(work: Path, pictures: Path, build: Path = PROJECT / "build") -> None:
    program = "".join(blocks("python", "colour"))
    subprocess.run([sys.executable, "-c", program], cwd=work, check=True)
    follow(["PATH=$PWD/build:$PATH\n", *blocks("sh", "colour")], work, build)
    for name in ("portrait", "ball"):
        Image.open(work / name / "overview.png").save(pictures / f"{name}.jpg", quality=85,
                                                      subsampling=0)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        print(follow(blocks("sh")[:-1], Path(scratch)))  # The last step needs MIR-1K.
        draw(Path(scratch, "runs/tutorial"), PROJECT / "docs/pictures")
    with tempfile.TemporaryDirectory() as scratch:
        follow_colour(Path(scratch), PROJECT / "docs/pictures")


if __name__ == "__main__":
    main()
