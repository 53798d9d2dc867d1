"""Grids, and tuning on some clips to test on the others."""
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from helpers import TINY, karaoke, qpcp, records, rows, run, tables

DEV = ["ann_1_01", "ann_1_02", "ann_2_01"]
TEST = ["bob_1_01", "bob_2_01", "cy_1_01"]
KS = [0.5, 1, 1.5, 2]
TUNED = {**TINY, "tuning": {"clips": "ann_*"},
         "methods": [{"name": name, "grid": {"k": KS}} for name in ("real", "complex")]}
PROGRAM = """#!/bin/sh
echo "$3" >> calls
[ "$3" = broken ] && exit 3
case "$3 $1" in picky*ann-2*) exit 3 ;; esac
cp "$1" "$2/vocals.wav"
"""


@pytest.fixture(autouse=True)
def clips():
    for seed, name in enumerate(DEV + TEST):
        karaoke(f"data/Wavfile/{name}.wav", seed, seconds=0.3 + seed / 10)


def program(*values):
    Path("sep.sh").write_text(PROGRAM)
    Path("sep.sh").chmod(0o755)
    return {"name": "mine", "command": ["./sep.sh", "{mixture}", "{out}", "{mode}"],
            "grid": {"mode": list(values)}}


def tallest_plot(report):
    return max(map(float, re.findall(r'<svg [^>]*height="([\d.]+)"', report)))


def figures(folder, **wanted):
    return [[row[column] for column in ("clip", "source", "sdr", "sir")]
            for row in rows(f"{folder}/scores.csv") if wanted.items() <= row.items()]


@pytest.mark.parametrize("name, key, values, written", [
    ("real", "k", [1, 2], {"k": 2}),
    ("real", "refinement", ["none", "soft"], {"refinements": ["soft"]}),
    ("real", "stft.window", [128, 64], {"stft": {"window": 64}}),
    ("ideal-binary", "stft.hop", [32, 16], {"stft": {"window": 128, "hop": 16}}),
    ("complex", "solver.profile", ["exact", "fast"], {"solver": {"profile": "fast"}}),
    ("repet-sim", "cutoff", [0, 500], {"methods": [{"name": "repet-sim", "cutoff": 500}]}),
])
def test_a_point_is_the_config_with_its_value_written_in(name, key, values, written):
    run({**TINY, "methods": [{"name": name, "grid": {key: values}}]})
    lines = rows("out/scores.csv")
    assert len({(row["method"], row["k"], row["refinement"]) for row in lines}) == 2
    last, saved = figures("out", settings=json.dumps({key: values[1]})), records("out")
    stored = json.loads(Path("out/run.json").read_text())["config"]
    for config in (stored, {**TINY, "methods": [name], **written}):
        run(config)
        assert records("out") == saved
    assert figures("out") == last != figures("out", settings=json.dumps({key: values[0]}))


def test_a_hop_that_the_config_gives_stays_under_a_grid_of_windows():
    run({**TINY, "stft": {"hop": 16},
         "methods": [{"name": "real", "grid": {"stft.window": [128]}}]})
    saved = records("out")
    run({**TINY, "stft": {"window": 128, "hop": 16}, "methods": ["real"]})
    assert records("out") == saved


def test_the_configs_own_keys_of_the_solver_stay_under_a_grid_of_profiles():
    run({**TINY, "solver": {"rho": 2},
         "methods": [{"name": "real", "grid": {"solver.profile": ["fast"]}}]})
    saved = records("out")
    run({**TINY, "solver": {"rho": 2, "profile": "fast"}, "methods": ["real"]})
    assert records("out") == saved


def test_claims_are_made_at_equal_points():
    grid = {"stft.window": [64, 128]}
    run({**TINY, "methods": [{"name": name, "grid": grid} for name in ("real", "complex")]})
    assert {(row["method"], row["baseline"], row["family_size"])
            for row in rows("out/tests.csv")} == {
        (f"complex, stft.window = {size}", f"real, stft.window = {size}", "1")
        for size in (64, 128)}


def test_a_commands_marks_are_filled_in_as_text():
    values = [0.1, 2, "{out} $HOME; x", True]
    run({**TINY, "dataset": {**TINY["dataset"], "limit": 1}, "methods": [program(*values)]})
    assert set(Path("calls").read_text().splitlines()) == {"0.1", "2", "{out} $HOME; x", "true"}


@pytest.mark.parametrize("entry, cause", [
    ({"name": "real", "grid": {"kk": [1]}}, 'nothing uses the grid\'s key "kk"'),
    ({"name": "real", "grid": {"stft.rate": [8000]}}, "nothing uses"),
    ({"name": "repet", "grid": {"stft.window": [64]}}, "may have cutoff, max_period"),
    ({"name": "x", "command": ["a{b}"], "grid": {"c": [1]}}, "nothing uses"),
    ({"name": "x", "command": ["{out}"], "grid": {"out": [1]}}, "nothing uses"),
    ({"name": "x", "command": ["a"], "grid": {"timeout": [1]}}, "nothing uses"),
    ({"name": "x", "command": ["a"], "settings": {"b": 1}}, "nothing uses settings.b"),
    ({"name": "real", "grid": {"k": [1, -1]}}, "grid.k[1] is -1"),
    ({"name": "real", "grid": {"k": [1, 1.0]}}, "twice"),
    ({"name": "real", "grid": {"k": []}}, "must be a list"),
    ({"name": "real", "grid": {"k": 1}}, "must be a list"),
    ({"name": "real", "k": 2, "grid": {"k": [1]}}, "keep one"),
    ({"name": "real", "grid": {"refinement": ["sotf"]}}, "sotf"),
    ({"name": "real", "grid": {"stft.hop": [100]}}, "half of stft.window"),
    ({"name": "x", "command": ["a"], "grid": {key: list(range(99)) for key in "abcdefghijklm"}},
     "may have at most 2000"),
])
def test_a_grid_that_cannot_be_meant_is_refused(entry, cause):
    assert cause in run({**TINY, "methods": [entry]}, status=2).stderr


def test_the_best_point_on_the_tuning_clips_is_tested_on_the_others():
    text = run(TUNED).stdout
    run({**TINY, "k": KS}, out="all")
    every = [row for row in rows("all/scores.csv") if row["source"] == "vocals"]
    points = rows("out/tuning.csv")
    assert list(points[0]) == ["method", "settings", "n", "value", "chosen", "oracle"]
    assert len(points) == 8
    for point in points:
        own = [row for row in every if row["clip"] in DEV and row["method"] == point["method"]
               and float(row["k"]) == json.loads(point["settings"])["k"]]
        assert point["n"] == "3" and float(point["value"]) == pytest.approx(np.average(
            [float(row["nsdr"]) for row in own], weights=[3, 4, 5]), abs=2e-6)
    for method in ("real", "complex"):
        own = [point for point in points if point["method"] == method]
        best = max(own, key=lambda point: float(point["value"]))
        assert [point for point in own if point["chosen"] == "true"] == [best]
        k = str(json.loads(best["settings"])["k"])
        assert figures("out", method=method, tuned_on="ann_*") == [
            row for row in figures("all", method=method, k=k) if row[0] in TEST]
        assert f"for {method}, k = {k} is the best of 4 points" in text
    assert {(row["method"], row["baseline"], row["n"]) for row in rows("out/tests.csv")} == {
        ("complex", "real", "3")}
    assert all("ann\\_{*}" in file.read_text() for file in Path("out").glob("table*.tex"))
    assert Path("out/plots/tuning-2.svg").read_text().count("complex, k = ") == 1

    before = tables("out")
    qpcp("report", "out")
    assert tables("out") == before
    assert "tuning was done again" in qpcp("repeat", "out", "--tolerance", 0).stdout
    assert "does not tune again" in qpcp("repeat", "out", "--sample", 1).stdout
    run(TINY)
    assert not Path("out/tuning.csv").exists()


def test_a_repeat_finds_a_point_that_was_not_the_best():
    run({**TUNED, "methods": [{"name": "real", "grid": {"k": [3]}}]})
    manifest = json.loads(Path("out/run.json").read_text())
    manifest["config"]["methods"][0]["grid"]["k"] = [1, 3]
    Path("out/run.json").write_text(json.dumps(manifest))
    text = qpcp("repeat", "out", status=1).stdout
    assert "not agree: the tuning now chooses real, k = 1." in text


def test_each_fixed_refinement_is_tuned_by_itself():
    run({**TUNED, "refinements": ["none", "soft"], "methods": TUNED["methods"][:1],
         "tuning": {"clips": "ann_*", "metric": "sar", "source": "accompaniment"},
         "comparisons": [{"method": "real, soft", "baseline": "real"}]})
    assert [row["method"] for row in rows("out/tuning.csv") if row["chosen"] == "true"] == [
        "real", "real, soft"]
    assert {(row["refinement"], row["baseline_refinement"]) for row in rows("out/tests.csv")} == {
        ("soft", "none")}


def test_the_edge_of_the_grid_is_warned_of_and_a_wider_one_computes_only_what_is_new():
    def tune(ks, *arguments):
        return run({**TUNED, "methods": [{"name": "real", "grid": {"k": ks}}]}, *arguments)

    listed = tune([4, 8], "--dry-run")
    assert "3 tuning clips: 6 results to compute" in listed.stderr and not Path("out").exists()
    assert listed.stdout.count("to do") == 9 and "real, at its best point" in listed.stdout
    assert "k = 4 is the smallest tried" in tune([4, 8]).stderr
    saved = records("out")
    wider = tune([0.01, 1, 4, 8])
    assert "edge" not in wider.stderr and "6 results to compute, 6 already" in wider.stderr
    assert saved.items() <= records("out").items() and len(records("out")) == 4 * 3 + 2 * 3
    assert tune([0.01, 1, 4, 8], "--dry-run").stdout.count("done") == 15


def test_points_are_compared_on_the_same_clips_and_the_first_of_a_tie_wins():
    result = run({**TUNED, "methods": [program("broken", "z", "picky", "a")]}, status=1)
    assert [(row["n"], row["chosen"]) for row in rows("out/tuning.csv")] == [
        ("0", "false"), ("2", "true"), ("2", "false"), ("2", "false")]
    assert "3 points of mine tie" in result.stdout and "2 of the 3 tuning clips" in result.stdout
    assert "in tuning, ann_1_01 (mine, mode = broken)" in result.stderr
    assert "1 failed or gave silence" in result.stdout

    result = run({**TUNED, "methods": ["real", program("broken")]}, status=1)
    assert "could not be tuned" in result.stderr
    assert {row["method"] for row in rows("out/scores.csv")} == {"real"}


@pytest.mark.parametrize("change, cause", [
    ({"tuning": {"clips": "ann_1_01"}}, "ann_1 (tuning on ann_1_01, testing on ann_1_02)"),
    ({"tuning": {"clips": "anne_*"}}, "matches none"),
    ({"tuning": {"clips": "*"}}, "matches all"),
    ({"tuning": {"clips": "ann_*", "source": "voice"}}, "only vocals and accompaniment"),
    ({"methods": ["real"]}, "give a method a grid"),
])
def test_a_tuning_that_would_mislead_is_refused(change, cause):
    assert cause in run({**TUNED, **change}, status=2).stderr


def test_a_tuning_clip_under_another_name_is_warned_of():
    shutil.copy("data/Wavfile/ann_1_01.wav", "data/Wavfile/dee_1_01.wav")
    assert "dee_1_01 and ann_1_01" in run(TUNED).stderr


def test_shards_give_the_whole_whether_or_not_they_share_the_tuning():
    run(TUNED)
    for index in (1, 2):
        run(TUNED, "--shard", f"{index}/2", out=f"alone{index}")
        run(TUNED, "--shard", f"{index}/2", "--only-tuning", out="shared")
    tuned = records("shared")
    for index in (1, 2):
        run(TUNED, "--shard", f"{index}/2", "--tuning-folder", "shared", out=f"part{index}")
    assert records("shared") == tuned and len(records("part1") | records("part2")) == 6
    qpcp("report", "alone1", "alone2", "--out", "merged")
    qpcp("report", "part1", "part2", "--out", "shared")
    assert tables("merged") == tables("shared") == tables("out")
    assert Path("shared/tuning.csv").read_bytes() == Path("out/tuning.csv").read_bytes()


@pytest.mark.parametrize("config", [TUNED, {**TUNED, "tuning": None}], ids=["tuned", "rows"])
def test_a_merge_takes_the_place_of_one_with_a_narrower_grid(config):
    config = {key: value for key, value in config.items() if value}
    for ks in ([0.6, 0.7], KS):
        config["methods"] = [{"name": "real", "grid": {"k": ks}}]
        for index in (1, 2):
            run(config, "--shard", f"{index}/2", out=f"part{index}")
        qpcp("report", "part1", "part2", "--out", "merged")
    run(config)
    assert tables("merged") == tables("out")
    assert "has results that" in qpcp("report", "part1", "--out", "merged", status=2).stderr


def test_a_users_own_tuning_csv_is_kept():
    run(TINY)
    Path("out/tuning.csv").write_text("mine\n")
    assert "tuning.csv: was not written by qpcp" in run(TUNED, status=2).stderr
    assert Path("out/tuning.csv").read_text() == "mine\n"


@pytest.mark.release
def test_the_report_of_300_points_stays_small_with_as_many_dots_as_it_draws():
    for seed in range(160):
        karaoke(f"many/Wavfile/{seed}.wav", seed, seconds=0.07)
    grid = {"stft.window": list(range(64, 94)), "stft.hop": list(range(16, 26))}
    run({**TINY, "methods": [{"name": "ideal-wiener", "grid": grid}, "real"],
         "report": {"clips": "1"}, "comparisons": [{"method": "ideal-wiener", "baseline": "real"}]},
        "--data", "many")
    assert len(rows("out/scores.csv")) == 2 * 160 * 301
    report = Path("out/report.html").read_text()
    assert len(report.encode()) < 20e6
    assert tallest_plot(report) < 1300


def test_plots_of_many_points_show_the_best():
    run({**TINY, "dataset": {**TINY["dataset"], "limit": 1},
         "methods": [{"name": "real", "grid": {"k": [i / 10 for i in range(1, 41)]}}]})
    report = Path("out/report.html").read_text()
    assert "Of the 40 variants, the plots show the 24" in report
    assert tallest_plot(report) < 1300
