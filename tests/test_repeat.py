"""`qpcp repeat`, and the provenance that records and run.json keep."""
import csv
import json
import shutil
import sys
from pathlib import Path

import pytest

from helpers import PROJECT, TINY, karaoke, qpcp, records, rows, run, sources, write

COPY = "import shutil, sys; shutil.copy(sys.argv[1], sys.argv[2] + '/vocals.wav'); open('ran', 'a')"


def two_files(folder="out"):
    Path("kept").mkdir()
    for name in ("run.json", "scores.csv"):
        shutil.copy(Path(folder, name), "kept")
    return "kept"


def edit_scores(change, file="out/scores.csv"):
    lines = rows(file)
    for line in lines:
        change(line)
    with open(file, "w", newline="", encoding="utf-8") as out:
        writer = csv.DictWriter(out, lines[0])
        writer.writeheader()
        writer.writerows(lines)


def test_two_files_are_enough_wherever_the_data_and_the_reader_are(tiny, monkeypatch):
    karaoke("data/Wavfile/=a, \"b\" .wav", 7)
    run({**TINY, "refinements": ["none", "soft"]})
    written = records("out")
    monkeypatch.chdir("data")
    assert "It agrees: the largest difference in 360 scores is 0 dB" in qpcp(
        "repeat", "../out", "--tolerance", 0).stdout
    monkeypatch.chdir("..")
    assert records("out") == written

    Path("data").rename("moved")
    assert "--data" in qpcp("repeat", two_files(), status=2).stderr
    assert "No dagger changes" in qpcp("repeat", "kept", "--data", "moved", "--out", "new").stdout
    assert Path("new/scores.csv").read_bytes() == Path("out/scores.csv").read_bytes()
    assert "afresh" in qpcp("repeat", "kept", "--data", "moved", "--out", "new", status=2).stderr


def test_a_changed_score_is_found_with_the_daggers_that_rest_on_it(tiny):
    run(TINY)
    real = {(row["clip"], row["source"]): float(row["sir"])
            for row in rows("out/scores.csv") if row["method"] == "real"}
    [test] = [row for row in rows("out/tests.csv")
              if (row["source"], row["metric"]) == ("vocals", "sir")]
    lead = -30 if test["verdict"] == "higher" else 30

    def forge(row):
        if (row["method"], row["source"]) == ("complex", "vocals"):
            row["sir"] = real[row["clip"], "vocals"] + lead + ord(row["clip"]) / 100

    edit_scores(forge)
    text = qpcp("repeat", "out", status=1).stdout
    assert "It does not agree" in text and "vocals sir, by complex" in text
    assert f"complex > real in SIR of vocals was '{'higher' if lead > 0 else 'lower'}'" in text
    qpcp("repeat", "out", "--tolerance", 100)

    edit_scores(lambda row: row.update(seconds=2))
    assert "a, its length" in qpcp("repeat", "out", "--tolerance", 100, status=1).stdout
    edit_scores(lambda row: row.update(seconds=1, sar=""))
    assert "is inf dB" in qpcp("repeat", "out", "--tolerance", 100, status=1).stdout


def test_other_audio_and_missing_clips_are_never_taken_as_agreement(tiny):
    run(TINY)
    Path("data/Wavfile/d.wav").unlink()
    text = qpcp("repeat", "out", status=1).stdout
    assert "lacks 1 of the run's 4 clips: d. --sample 3" in text and "Only partly" in text
    assert "It agrees" in qpcp("repeat", "out", "--sample", 3).stdout
    karaoke("data/Wavfile/b.wav", 9)
    assert "was not scored, for b." in qpcp("repeat", "out", "--sample", 3, status=1).stdout
    for clip in "ac":
        karaoke(f"data/Wavfile/{clip}.wav", 9)
    assert "has none of the run's audio" in qpcp("repeat", "out", status=2).stderr


def test_rows_that_were_taken_out_are_told_of(tiny):
    run(TINY)
    lines = Path("out/scores.csv").read_text().splitlines(keepends=True)
    Path("out/scores.csv").write_text("".join(lines[:-2]))
    assert "scores.csv lacks 1 of its 8 results" in qpcp("repeat", "out").stdout


def test_a_sample_is_the_same_each_time_and_follows_its_seed(tiny):
    run({**TINY, "methods": ["real"]})

    def sample(seed, out):
        qpcp("repeat", "out", "--sample", 2, "--seed", seed, "--out", out)
        return frozenset(row["clip"] for row in rows(f"{out}/scores.csv"))

    first = sample(0, "first")
    assert len(first) == 2 and sample(0, "second") == first
    assert len({first, *(sample(seed, f"seed{seed}") for seed in (1, 2, 3))}) > 1


def test_a_stored_command_is_shown_and_run_only_if_allowed(tiny):
    command = [sys.executable, "-c", COPY, "{mixture}", "{out}", "\x1b[2J"]
    run({**TINY, "methods": ["real", {"name": "mine", "command": command}]})
    Path("ran").unlink()
    refused = qpcp("repeat", "out", status=1)
    assert "shutil.copy" in refused.stderr and "\x1b" not in refused.stderr
    assert "--allow-commands" in refused.stdout and not Path("ran").exists()
    qpcp("repeat", "out", "--allow-commands", "--sample", 1)
    assert Path("ran").exists()


def test_estimates_that_did_not_come_along_leave_the_rest_to_be_checked(tiny):
    for seed, clip in enumerate("abcd"):
        write(f"net/{clip}/vocals.wav", sources(seed)[0])
    run({**TINY, "methods": ["real", {"name": "net", "estimates": "net"}]})
    qpcp("repeat", "out", "--tolerance", 0)
    shutil.rmtree("net")
    text = qpcp("repeat", "out", status=1).stdout
    assert "4 stored results could not be computed" in text and "no such folder" in text


@pytest.mark.parametrize("spoil, cause", [
    (lambda row: row.update(sdr="high"), "line 2 has 'high' for sdr"),
    (lambda row: row.update(method="other"), "line 2 is of a clip or a variant"),
    (lambda row: row.update(source="vocals"), "line 3 has the clip, variant and source"),
    (lambda row: row.update(Sir=row.pop("sir")), "has a column 'Sir'"),
    (lambda row: row.pop("source"), "needs one column 'source'"),
])
def test_a_damaged_sheet_is_named_with_its_line(spoil, cause):
    shutil.copytree(PROJECT / "tests/formats/2", "out")
    edit_scores(spoil)
    error = qpcp("repeat", "out", status=2).stderr
    assert "scores.csv: " in error and cause in error


@pytest.mark.parametrize("version", [1, 2, 4])
def test_folders_of_earlier_formats_are_repeated(version):
    text = qpcp("repeat", two_files(PROJECT / f"tests/formats/{version}")).stdout
    assert "It agrees" in text
    assert version == 4 or "version: \"0.1.0\" → " in text


@pytest.mark.parametrize("kept, lacks, method, metric, claim", [
    ("huang-2012-0db", "900 of the run's 1000", "real", "si_sdri", "| ours | 1.51 | {:.2f} |"),
    ("huang-2015", "743 of the run's 825", "informed", "nsdr", "`informed` has {:.2f} dB")])
def test_the_figures_of_the_readme_can_be_checked_on_a_tenth_of_their_data(
        test_data, kept, lacks, method, metric, claim):
    folder = PROJECT / "results" / kept
    text = qpcp("repeat", folder, "--data", test_data / "data/MIR-1K", "--sample", 2).stdout
    assert "It agrees" in text and f"lacks {lacks} clips" in text
    own = [line for line in rows(folder / "scores.csv")
           if (line["method"], line["refinement"], line["source"]) == (method, "none", "vocals")]
    mean = (sum(float(line[metric]) * float(line["seconds"]) for line in own) /
            sum(float(line["seconds"]) for line in own))
    assert claim.format(mean) in (PROJECT / "README.md").read_text(encoding="utf-8")


def test_run_json_and_a_copy_lead_to_repeat(tiny):
    run(TINY)
    assert "qpcp repeat" in qpcp("run", "out/run.json", status=2).stderr
    shutil.copytree("out", "copy")
    assert "8 of B's 8 results are copies" in qpcp("compare", "out", "copy").stdout
    run(TINY, out="again")
    assert "copies" not in qpcp("compare", "out", "again").stdout


def test_a_later_call_leaves_the_provenance_of_earlier_results(tiny):
    def manifest():
        return json.loads(Path("out/run.json").read_text())

    run(TINY, "--jobs", 1)
    first = manifest()
    run(TINY, "--jobs", 2)
    assert manifest() == first
    karaoke("data/Wavfile/e.wav", 4)
    run(TINY, "--jobs", 2)
    assert [(call["execution"]["jobs"], call["results"]) for call in manifest()["calls"]] == [
        (1, 8), (2, 2)]
    assert manifest()["execution"] == first["execution"]
    assert {(row["clip"] == "e", row["jobs"]) for row in rows("out/timings.csv")} == {
        (False, "1"), (True, "2")}
    for file in records("out"):
        own = json.loads(file.read_text())["provenance"]
        assert all(own[key] for key in ("commit", "compiler", "cpu", "cores", "date"))

    Path("out/run.json").unlink()
    run(TINY, "--jobs", 3)
    assert [call["execution"]["jobs"] for call in manifest()["calls"] if call["results"]] == [1, 2]


@pytest.mark.parametrize("change, named", [
    (lambda record: record["provenance"].update(commit="abc", call="x"), "2 by 0."),
    (lambda record: record.pop("provenance"), "2 by a release that did not mark"),
])
def test_a_table_that_mixes_builds_says_so(tiny, change, named):
    assert "different builds" not in run(TINY).stdout
    for file in Path("out").glob("records/a-*/*.json"):
        record = json.loads(file.read_text())
        change(record)
        file.write_text(json.dumps(record))
    text = qpcp("report", "out").stdout
    assert "different builds" in text and named in text
