"""A table shows only what was tested. Saved scores give systems of known standing."""
import json
import re
from pathlib import Path

import numpy as np
import pytest

from helpers import TINY, karaoke, qpcp, rows, run, sources, write

RANDOM = np.random.default_rng(0)
PAIR = {"vocals": 5, "accompaniment": 10}


def system(name, levels, split="test", songs=8):
    """museval's files, in which each target scores about its level."""
    Path(name, split).mkdir(parents=True)
    for song in range(songs):
        Path(name, split, f"{split}{song}.json").write_text(json.dumps({"targets": [
            {"name": target, "frames": [{"time": 0, "duration": 1, "metrics": dict.fromkeys(
                ["SDR", "SIR", "ISR", "SAR"], level + RANDOM.uniform(-0.2, 0.2))}]}
            for target, level in levels.items()]}))
    return {"name": name, "scores": name}


def tabulate(*systems, claims=()):
    return run({"dataset": {"layout": "scores", "root": systems[0]["name"]}, "protocol": "museval",
                "methods": systems,
                "comparisons": [{"method": a, "baseline": b} for a, b in claims]})


def marks(table, *labels):
    """Those of the first figure in the first row with these labels."""
    lines = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()]
    row = next(cells for cells in lines if cells[:len(labels)] == list(labels))
    return re.sub(r"[-+\d.]", "", next(cell for cell in row if re.match(r"[-+]?\d+\.\d", cell)))


def test_a_win_a_tie_a_loss_and_no_test_all_look_different():
    result = tabulate(
        system("base", PAIR), system("wins", {"vocals": 9, "drums": 1}), system("ties", PAIR),
        system("loses", {"vocals.wav": 1, "no_vocals.wav": 6}), system("apart", {"vocals": 1}),
        claims=[(name, "base") for name in ("wins", "ties", "loses")])
    expected = {("wins", "vocals"): "", ("ties", "vocals"): "†", ("loses", "vocals"): "↓",
                ("loses", "accompaniment"): "↓", ("wins", "drums"): "?", ("apart", "vocals"): "?"}
    assert {row: marks(result.stdout, *row) for row in expected} == expected
    assert "warning: No test could be made of wins > base (drums, mean)" in result.stderr
    assert "↓ Significantly lower" in result.stdout and "? Not tested" in result.stdout
    assert r"\downarrow" in Path("out/table.tex").read_text()
    verdicts = {(row["method"], row["source"]): row["verdicts"] for row in rows("out/summary.csv")}
    assert [verdicts[row] for row in expected] == [
        "higher", "tie", *2 * ["lower"], *2 * ["untested"]]
    assert {row["verdict"] for row in rows("out/tests.csv") if row["method"] == "loses"} == {
        "lower"}


def test_the_reader_can_tell_which_baselines_were_beaten():
    table = tabulate(system("mine", PAIR), system("weak", {"vocals": 1}), system("same", PAIR),
                     system("strong", {"vocals": 9}), claims=[("mine", "*")]).stdout
    assert marks(table, "mine", "E (voice)") == "†↓"
    assert [marks(table, "mine", name) for name in ("weak", "same", "strong")] == ["", "†", "↓"]


def test_the_papers_own_claims_keep_their_daggers():
    for seed in range(8):
        karaoke(f"data/Wavfile/{seed}.wav", seed)
    table = run({**TINY, "k": [0.5, 4]}).stdout
    losses = [row for row in rows("out/summary.csv") if row["verdicts"] == "lower"]
    assert {row["marks"] for row in losses} == {"†"}
    assert "↓" not in table and "† also marks what is significantly lower: complex, k = " in table


FOUR = dict.fromkeys(["vocals", "drums", "bass", "other"], 2)


@pytest.mark.parametrize("levels, stems", [
    ({**FOUR, "accompaniment": 12, "linear_mixture": 30}, "vocals, drums, bass, other"),
    ({**FOUR, "piano": 2, "no_bass": 12}, "vocals, drums, bass, other, piano"),
    ({"vocals": 2, "drums": 9, "kick": 2, "snare": 2}, "vocals, kick, snare"),
    ({**PAIR, "mixture": 30}, None)])
def test_the_mean_is_of_the_finest_stems(levels, stems):
    table = tabulate(system("net", levels)).stdout
    means = [float(row["median"]) for row in rows("out/summary.csv") if row["source"] == "mean"]
    assert means == pytest.approx([2] * 4 if stems else [], abs=0.2)
    assert stems is None or f"the mean of its figures for {stems}." in table


def test_saved_scores_are_found_in_any_split():
    system("net", PAIR, "Dev")
    assert "16 clips" in tabulate(system("net", PAIR)).stderr


def test_by_song_holds_for_compare_and_the_plots_too():
    for seed in range(6):
        karaoke(f"data/Wavfile/amy_{seed // 2}_0{seed % 2}.wav", seed)
        write(f"net/amy_{seed // 2}_0{seed % 2}_vocals.wav", sources(seed)[0])
    config = {**TINY, "protocol": {"unit": "song"},
              "methods": ["real", "complex", {"name": "net", "estimates": "net"}]}
    assert re.search(r"such as amy.*\| +6 of 6 \|", run(config).stdout)
    run({**config, "k": 2}, out="other")
    compared = qpcp("compare", "out", "other", status=1).stdout
    assert "over the songs" in compared
    assert re.search(r"real +\| vocals +\| sdr +\| +3 \|", compared)
    for plot in ("scores", "differences"):
        svg = Path(f"out/plots/{plot}-vocals.svg").read_text()
        assert set(re.findall(r"amy_[\d_]+", svg)) == {"amy_0", "amy_1", "amy_2"}
