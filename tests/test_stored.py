"""Folders outlive the build that wrote them, and records outlive their labels."""
import json
from pathlib import Path

import pytest

from helpers import TINY, qpcp, records, rewrite_identities, rows, run, sources, tables, write


def edit_records(change, pattern="*"):
    for file in Path("out").glob(f"records/{pattern}/*.json"):
        record = json.loads(file.read_text())
        change(record["scores"]["vocals"])
        file.write_text(json.dumps(record))


def test_a_folder_opens_whatever_methods_and_stages_its_build_had(tiny):
    run({**TINY, "methods": ["real", {"name": "repet"}], "refinements": ["none", "gate"]})
    before = tables("out")
    rewrite_identities("out", lambda identity: identity["settings"]["method"].update(name="gone"))
    manifest = json.loads(Path("out/run.json").read_text())
    manifest["config"]["methods"][1] = {"name": "novel", "depth": 3}
    manifest["config"]["refinements"][1] = "newer"
    for variant in manifest["variants"]:
        variant["method"] = variant["method"].replace("repet", "novel")
        variant["refinement"] = variant["refinement"].replace("gate", "newer")
    Path("out/run.json").write_text(json.dumps(manifest))

    qpcp("report", "out", "--out", "copy")
    qpcp("compare", "out", "copy", "--tolerance", 0)
    for name in ("scores.csv", "summary.csv", "tests.csv"):
        renamed = before[name].replace(b"repet", b"novel").replace(b"gate", b"newer")
        assert tables("copy")[name] == renamed


def test_figures_that_are_not_stored_are_blank_and_unknown_ones_do_no_harm(tiny):
    run(TINY)
    whole = rows("out/scores.csv")
    edit_records(lambda scores: scores.update(later=scores.pop("si_sir")), "a-*")
    assert "a build without SI-SIR, so" in qpcp("report", "out").stdout
    for row in whole:
        if (row["clip"], row["source"]) == ("a", "vocals"):
            row["si_sir"] = ""
    assert rows("out/scores.csv") == whole

    edit_records(lambda scores: scores.update(sdr="high"), "b-*")
    assert "is a damaged record" in qpcp("report", "out", status=1).stderr


def test_a_new_label_computes_nothing(tiny):
    for seed, clip in enumerate("abcd"):
        write(f"net/{clip}/vocals.wav", sources(seed)[0])

    def figures(prefix):
        run({**TINY, "report": {"clips": ["a"]}, "methods": [
            {"name": "real", "label": prefix + "pcp"}, {"name": "repet", "label": prefix + "rep"},
            {"name": prefix + "net", "estimates": "net"}]})
        found = rows("out/scores.csv")
        assert all(row.pop("method").startswith(prefix) for row in found)
        return found

    first = figures("old ")
    written = records("out")
    assert figures("new ") == first and records("out") == written


def test_two_spellings_are_one_recipe(tiny):
    run({**TINY, "refinements": ["soft+gate", "best"]})
    written = records("out")
    qpcp("report", "out", "--out", "first")
    run({**TINY, "refinements": ["gate+soft", "soft+gate", "gate+harmonic+low-cut=100+soft"],
         "comparisons": [{"method": "real, k = 1, best", "baseline": "real, k = 1, soft+gate"}]})
    assert {row["baseline_refinement"] for row in rows("out/tests.csv")} == {"gate+soft"}
    assert records("out") == written
    assert {row["refinement"] for row in rows("out/scores.csv")} == {
        "gate+soft", "gate+harmonic+low-cut=100+soft"}
    qpcp("compare", "first", "out", "--tolerance", 0)


@pytest.mark.parametrize("field", ["real", "complex"])
def test_on_one_channel_a_per_channel_method_is_the_plain_one(tiny, field):
    run({**TINY, "methods": [field, f"{field}-per-channel"]})
    figures = {}
    for row in rows("out/scores.csv"):
        figures.setdefault(row.pop("method"), []).append(row)
    assert figures[field] == figures[f"{field}-per-channel"]
