"""Saves the benchmark's plots."""
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure


def save(picture: Figure, file: Path) -> None:
    """As an SVG whose text is text, and whose bytes depend on the figures alone."""
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "qpcp"}):
        picture.savefig(file, metadata={"Date": None})
