"""Fixtures for the tests that drive the real binary."""
import importlib
import json
import os
from pathlib import Path

import pytest

from helpers import PROJECT, TINY, karaoke


@pytest.fixture
def test_data():
    """The folder with the real recordings and their expected scores."""
    if not os.environ.get("QPCP_TEST_DATA"):
        pytest.skip("QPCP_TEST_DATA is not set")
    return Path(os.environ["QPCP_TEST_DATA"])


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QPCP_NO_PDF", "1")  # Converting takes longer than most of these runs do.


@pytest.fixture
def script(monkeypatch):
    """Imports a module of scripts/."""
    monkeypatch.syspath_prepend(PROJECT / "scripts")
    return importlib.import_module


@pytest.fixture
def tiny():
    """Four short synthetic clips in data/, and config.json to run them."""
    for seed, name in enumerate("abcd"):
        karaoke(f"data/Wavfile/{name}.wav", seed)
    Path("config.json").write_text(json.dumps(TINY))
