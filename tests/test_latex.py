"""table.tex compiles in pdflatex without packages, and all of it lands on the pages."""
import json
import re
from pathlib import Path

import pytest

from helpers import TINY, call, karaoke, qpcp, rows, run, sources, stereo_song, write

# Writes the width of each tabular, and the width that its float has, to the log.
MEASURE = r"""\newbox\measured \let\oldtabular\tabular \let\endoldtabular\endtabular
\renewenvironment{tabular}[1]{\setbox\measured\hbox\bgroup\oldtabular{#1}}
{\endoldtabular\egroup\typeout{WIDTH \the\wd\measured\space\the\linewidth}%
\leavevmode\box\measured}"""


def score(names, **config):
    """Runs real PCP, and scores one pair of estimates under each name."""
    karaoke("data/Wavfile/a.wav", 0, 0.1)
    for part, samples in zip(("vocals", "accompaniment"), sources(1, 0.1)):
        write(f"made/a/{part}.wav", samples)
    systems = [{"name": name, "estimates": "made"} for name in names]
    run({**TINY, **config, "methods": ["real", *systems]})


def typeset(options):
    """The text of out/table.tex in an article, which must have room for every figure."""
    Path("paper.tex").write_text(
        rf"\documentclass[{options}]{{article}}\begin{{document}}\listoftables"
        r"\input{out/table.tex}\end{document}")
    for _ in range(2):  # The second pass reads the captions back.
        call("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper")
    log = Path("paper.log").read_text(errors="replace")
    assert not re.findall("Float too large.*|Missing character.*|Overfull.*", log)
    text = call("pdftotext", "-layout", "paper.pdf", "-").stdout
    figure = r"\d+\.\d\d\b"
    assert re.findall(figure, text) == re.findall(figure, Path("out/table.md").read_text())
    return text


def test_any_character_may_be_in_a_name():
    codes = [*range(0x21, 0x220), *range(0x391, 0x3CA), *range(0x2010, 0x2028), 0x1F3B5]
    names = ["".join(map(chr, codes[i:i + 60])) for i in range(0, len(codes), 60)]
    score(names, title="λ≥2 歌声 Beyonce\u0301 a--b \\end{table} 100%")
    text = typeset("10pt")
    assert re.search(r"λ ?≥ ?2 \[U\+6B4C\]\[U\+58F0\] Beyonc.+ a--b \\end\{table\} 100%", text)
    assert "[U+1F3B5]" in text and "[U+0301]" not in text


def test_no_row_of_a_long_table_is_lost():
    name = "a system whose name goes on, and on, until it is far too long for one line of a page"
    score([name, "W" * 60, *"bcdefghijklmno"], title="Many", k=[1 + i / 2 for i in range(32)])
    for options in ("10pt", "12pt,a4paper"):
        text = typeset(options)
        assert text.count("(voice)") >= 48 and text.count("W") >= 120
        assert "Table 1: Many (continued)" in text


@pytest.mark.parametrize("classes", [
    ["[twocolumn]{article}", "[12pt,twocolumn]{article}", "[11pt]{article}"],
    pytest.param(["[conference]{IEEEtran}", "[journal]{IEEEtran}"], marks=pytest.mark.release)])
def test_every_kind_of_table_fits_its_float_and_has_a_file_and_a_label(classes):
    systems = ["HDEMUCS " * 6, "b", "c"]
    for seed in range(7):
        stereo_song(f"songs/song {seed}", seed, seconds=0.2)
        for part, samples in zip(("vocals", "accompaniment"), sources(seed + 1, 0.2)):
            write(f"made/song {seed}/{part}.wav", samples)
    metrics = ["nsdr", "sdr", "isr", "sir", "sar", "si_sdr", "global_sdr"]
    Path("config.json").write_text(json.dumps({
        "dataset": {"layout": "folders", "root": "songs"}, "stft": {"rate": 8000, "window": 64},
        "methods": [{"name": "real", "grid": {"stft.hop": [16, 32]}}, "complex", "quaternion",
                    *({"name": name, "estimates": "made"} for name in systems)],
        "k": 1, "tuning": {"clips": "song 0"}, "comparisons": [{"method": "b", "baseline": "*"}],
        "published": [{"name": "Table 1", "paper": "A (2000)", "clips": 6, "rows": [
            {"label": "quaternion", "ours": "quaternion", **dict.fromkeys(metrics, -10.5)}]}],
        "tables": [{"name": "narrow", "columns": ["nsdr"], "rows": ["complex"], "intervals": True},
                   {"name": "wide", "intervals": True, "columns": [
                       {"metric": metric, "source": source}
                       for metric in metrics for source in ("vocals", "accompaniment")]}]}))
    qpcp("time", "config.json", "--repeats", 2, "--out", "out")
    names = ["main", "published", "whole-track", "baselines", "ranking", "files", "times", "narrow",
             "wide"]
    assert {file.stem for file in Path("out").glob("table-*")} == {f"table-{n}" for n in names}
    assert r"\begin{table}" in Path("out/table-narrow.tex").read_text()
    body = "".join(rf"\input{{out/table-{name}.tex}}\ref{{tab:{name}}}\clearpage" for name in names)
    for choice in classes:
        Path("paper.tex").write_text(
            rf"\documentclass{choice}{MEASURE}\begin{{document}}{body}\end{{document}}")
        call("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper")
        log = Path("paper.log").read_text(errors="replace")
        widths = re.findall(r"WIDTH ([\d.]+)pt ?([\d.]+)pt", log)
        assert len(widths) > len(names) and "Overfull" not in log, choice
        assert all(float(width) <= float(room) for width, room in widths), (choice, widths)
        assert set(re.findall(r"newlabel\{tab:(.*?)\}", Path("paper.aux").read_text())) == {*names}


def test_a_config_chooses_rows_columns_and_headings(tiny):
    table = {"name": "mine", "caption": "Ours & theirs", "intervals": True,
             "rows": [{"method": "complex", "heading": "C_1"}, "ideal-binary"],
             "columns": [{"metric": "sir", "source": "accompaniment", "heading": "Leak"}, "sar"]}
    config = {**TINY, "methods": ["real", "complex", "ideal-binary"], "tables": [table]}
    text = run(config).stdout.split("## Ours")[1]
    [cell] = [row for row in rows("out/summary.csv") if (
        row["method"], row["source"], row["metric"]) == ("complex", "accompaniment", "sir")]
    mean, high = float(cell["mean"]), float(cell["ci_high"])
    header, _, first, second = [[word.strip() for word in line.split("|")[1:-1]]
                                for line in text.splitlines()[2:6]]
    assert header == ["Method", "n", "Leak", "vocals GSAR"] and second[0] == "ideal-binary (oracle)"
    assert first[:3] == [r"C\_1", "4", f"{mean:.2f} ± {high - mean:.2f}{cell['marks'] and '†'}"]

    Path("out/table-own.tex").write_text("mine")
    assert "0 results to compute" in run({**config, "tables": []}).stderr
    assert not Path("out/table-mine.tex").exists() and Path("out/table-own.tex").exists()
    for change, cause in [({"name": "../x"}, "small letters"), ({"name": "main"}, "no other table"),
                          ({"rows": ["reel"]}, "neither a method"), ({"columns": ["x"]}, "one of"),
                          ({"rows": [{"method": "*", "heading": "x"}]}, "stands for 3 rows")]:
        assert cause in run({**config, "tables": [{**table, **change}]}, status=2).stderr
