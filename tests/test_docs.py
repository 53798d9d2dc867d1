"""The tutorial's commands give what it shows, and the manual's links lead somewhere."""
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from helpers import BUILD, PROJECT, call, karaoke

NUMBER = r"-?\d+\.\d+"


def table_rows(text):
    """Each row as its words, and its figures."""
    return [(re.sub(NUMBER, "", line).split(), [float(n) for n in re.findall(NUMBER, line)])
            for line in text.splitlines() if line.startswith("|")]


def test_the_tutorial_can_be_followed(script):
    tutorial = script("tutorial")
    work = Path("runs/tutorial")
    karaoke(work / "music-source-separation/dataset/mir-1k/Wavfile/Ani_1_01.wav", 0, rate=16000)
    printed = tutorial.follow(tutorial.blocks("sh"), Path.cwd(), BUILD.resolve())

    shown = table_rows("".join(tutorial.blocks("text")))
    assert len(shown) > 10
    for words, figures in shown:
        assert (words, pytest.approx(figures, abs=0.02)) in table_rows(printed)
    assert "DRNN-2" in printed and "| difference" not in printed

    tutorial.draw(work, Path("pictures"))
    assert ({file.name for file in Path("pictures").iterdir()} ==
            {file.name for file in (PROJECT / "docs/pictures").iterdir() if file.suffix != ".jpg"})


def test_the_tutorial_of_colour_gives_the_pictures_that_it_shows(script, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(BUILD / "python"))
    script("tutorial").follow_colour(Path.cwd(), Path.cwd(), BUILD.resolve())
    for name in ["portrait.jpg", "ball.jpg"]:
        made, shown = (np.asarray(Image.open(folder / name), float)
                       for folder in (Path(), PROJECT / "docs/pictures"))
        assert abs(made - shown).mean() < 0.5


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_has_its_target():
    for page in [PROJECT / "README.md", *PROJECT.glob("docs/*.md"), *PROJECT.glob("results/*.md")]:
        text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name} links to {path}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to {path}#{anchor}"


def test_the_tutorial_of_a_study_can_be_followed(script, monkeypatch):
    monkeypatch.delenv("QPCP_NO_PDF")
    monkeypatch.setenv("PYTHONPATH", str(BUILD / "python"))
    blocks = script("tutorial").blocks
    Path("study.py").write_text("".join(blocks("python", "study")))
    result = call(sys.executable, "study.py")
    assert result.stderr.count("Warning") == 1 and "power = 2 is the largest" in result.stderr
    shown = table_rows("".join(blocks("text", "study")))
    assert len(shown) == 3
    for words, figures in shown:
        assert (words, pytest.approx(figures, abs=0.02)) in table_rows(result.stdout)

    Path("paper.tex").write_text("".join(blocks("latex", "study")))
    for _ in range(2):
        call("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper")
    text = call("pdftotext", "paper.pdf", "-").stdout
    assert "Table 1 has" in text and "Interference" in text and "NSDR by clip" in text
    assert "Overfull" not in Path("paper.log").read_text(errors="replace")
