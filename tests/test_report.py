"""report.html in headless Chromium, and the plots as files."""
import os
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from helpers import TINY, call, karaoke, rows, run

HOSTILE = "<img src=x onerror=\"document.title='hit'\"> & 歌"


@pytest.fixture
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                 "disable-background-networking", "disable-component-update", "mute-audio",
                 "disable-dev-shm-usage", "autoplay-policy=no-user-gesture-required",
                 "host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE localhost , EXCLUDE 127.0.0.1"]:
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root otherwise.
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield driver


def test_the_report_shows_and_plays_everything_on_its_own(tiny, browser):
    karaoke(f"data/Wavfile/{HOSTILE}.wav", 9)
    run({**TINY, "title": HOSTILE, "dataset": {"layout": "ikala", "root": "data"}, "k": [1, 1.5],
         "stft": {"rate": 8000, "window": 128}, "report": {"clips": HOSTILE}})
    shutil.copy("out/report.html", "alone.html")
    browser.get(Path("alone.html").resolve().as_uri())

    def select(selector):
        return browser.find_elements(By.CSS_SELECTOR, selector)

    assert browser.title == select("h1")[0].text == select("h3")[0].text == HOSTILE
    assert [heading.text for heading in select("h2")] == [
        "Results", "Scores by clip", "Paired differences", "Score against k", "Convergence",
        "Timings", "Look and listen", "Settings"]
    first = next(row for row in rows("out/summary.csv") if row["source"] == "accompaniment")
    mean, margin = float(first["mean"]), float(first["ci_high"]) - float(first["mean"])
    assert select("tbody td")[3].text.replace("\n", "") == f"{mean:.2f}± {margin:.2f}"
    results = select("#results")[0].text
    assert "†" in results and "published" in results and "not the paper's 252" in results

    assert len(select("svg")) == len(list(Path("out/plots").glob("*.svg"))) == 10
    assert len(select("#scores-by-clip circle")) == 2 * 4 * 5
    assert [image.get_property("naturalWidth") > 0 for image in select("img")] == 11 * [True]
    players = select("audio")
    WebDriverWait(browser, 60).until(lambda _: all(p.get_property("readyState") for p in players))
    assert [p.get_property("duration") for p in players] == pytest.approx(11 * [1], abs=0.05)
    browser.execute_script("arguments[0].play()", players[0])
    WebDriverWait(browser, 60).until(lambda _: players[0].get_property("currentTime") > 0)

    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []


def test_plots_are_valid_files_and_stale_ones_go(tiny):
    karaoke(f"data/Wavfile/{HOSTILE}.wav", 9)
    run({**TINY, "k": [1, 2]})
    for file in Path("out/plots").iterdir():
        assert ElementTree.parse(file).getroot().tag == "{http://www.w3.org/2000/svg}svg"
    Path("out/plots/mine.svg").write_text("<svg/>")
    assert Path("out/plots/k-vocals.svg").exists()
    run(TINY)
    assert not Path("out/plots/k-vocals.svg").exists()
    assert Path("out/plots/mine.svg").exists()


def test_plots_come_as_pdf_with_their_fonts_or_a_note_says_why_not(tiny, monkeypatch):
    monkeypatch.delenv("QPCP_NO_PDF")
    run({**TINY, "k": [1, 2]})
    plots = Path("out/plots")
    assert {file.stem for file in plots.glob("*.pdf")} == {f.stem for f in plots.glob("*.svg")}
    assert "GNSDR against k" in call("pdftotext", plots / "k-vocals.pdf", "-").stdout
    assert " no " not in call("pdffonts", plots / "k-vocals.pdf").stdout
    monkeypatch.setenv("PATH", "")
    assert "librsvg2-bin" in run(TINY).stderr
    assert not list(plots.glob("*.pdf"))  # Each would be of the earlier settings.
