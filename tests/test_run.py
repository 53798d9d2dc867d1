"""What a run writes, and how it reads its config."""
import hashlib
import json
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import scipy.stats

from helpers import (PROJECT, TINY, karaoke, qpcp, records, rows, run, scores, sources,
                     stereo_song, tables, write)


def test_means_and_t_tests_match_scipy():
    for seed in range(5):
        karaoke(f"data/Wavfile/{seed}.wav", seed, seconds=0.5 + seed / 4)
    result = run(TINY)
    assert result.stdout == Path("out/table.md").read_text()
    voice = [row for row in rows("out/scores.csv") if row["source"] == "vocals"]
    real, complex_ = ([float(row["sir"]) for row in voice[i::2]] for i in (0, 1))
    cell = {"method": "complex", "source": "vocals", "metric": "sir"}.items()
    [mean] = [row for row in rows("out/summary.csv") if cell <= row.items()]
    [test] = [row for row in rows("out/tests.csv") if cell <= row.items()]
    expected = scipy.stats.ttest_rel(complex_, real, alternative="greater")
    assert float(mean["mean"]) == pytest.approx(np.average(complex_, weights=range(2, 7)), abs=1e-5)
    assert (float(test["t"]), float(test["p"])) == pytest.approx(tuple(expected), rel=1e-4)


def test_one_clip_gives_no_p_value():
    karaoke("data/Wavfile/a.wav", 0)
    assert "no p-value" in run(TINY).stdout
    assert {(row["n"], row["p"]) for row in rows("out/tests.csv")} == {("1", "")}


def test_run_json_says_how_the_scores_were_made(tiny):
    run(TINY)
    manifest = json.loads(Path("out/run.json").read_text())
    assert manifest["config"]["stft"] == {"rate": None, "window": 128, "hop": 32}
    assert all(manifest["provenance"][key] for key in ("commit", "compiler", "blas_kernel", "cpu"))
    assert {"armadillo", "fftw", "openblas", "sndfile"} <= set(manifest["provenance"]["libraries"])
    digest = hashlib.sha256(Path("data/Wavfile/a.wav").read_bytes()).hexdigest()
    assert manifest["clips"][0]["inputs"] == {"a.wav": digest}
    jsonschema.validate(manifest["config"], json.loads(qpcp("schema").stdout))
    run(manifest["config"], out="again")
    assert tables("again") == tables("out")


def test_any_number_of_jobs_gives_the_same_bytes():
    stereo_song("data/song", 0, seconds=3)
    for jobs in (1, 2, 16):
        config = {"dataset": {"layout": "folders"}, "stft": {"rate": 8000, "window": 512}}
        run(config, "--data", "data", "--jobs", jobs, out=f"out{jobs}")
    assert tables("out1") == tables("out2") == tables("out16")


def test_a_dry_run_lists_the_work_and_writes_nothing(tiny):
    write("data/Wavfile/d.wav", np.full((900, 2), np.nan), subtype="FLOAT")
    lines = run(TINY, "--dry-run", status=1).stdout.splitlines()
    assert [line.split("\t")[0] for line in lines] == 6 * ["to do"] + 2 * ["bad"]
    assert "NaN" in lines[-1]
    assert not Path("out").exists()


def test_refinements_share_a_solve_and_leave_plain_scores_alone(tiny):
    run(TINY, out="plain")
    run({**TINY, "refinements": ["none", "soft", "best"], "methods": ["real", "ideal-binary"]})
    found = rows("out/scores.csv")
    assert [row for row in found if (row["method"], row["refinement"]) == ("real", "none")] == [
        row for row in rows("plain/scores.csv") if row["method"] == "real"]
    assert len({row["sdr"] for row in found}) == len(found) == 4 * 4 * 2
    assert len({row["solve"] for row in rows("out/timings.csv")[:3]}) == 1


def test_outside_estimates_land_in_the_tables_and_tests(tiny):
    for seed, clip in enumerate("abc"):
        voice, music = sources(seed)
        write(f"net/{clip}/vocals.flac", voice + music / 10)
        write(f"net/{clip}/accompaniment.flac", music + voice / 10)
    config = {**TINY, "methods": ["complex", {"name": "net", "estimates": "net"}]}
    assert "d (net): net/d: the stem 'vocals' is missing" in run(config, status=1).stderr
    assert scores("out/scores.csv")["a", "net", "vocals", "nsdr"] > 15
    assert {(row["method"], row["baseline"], row["n"]) for row in rows("out/tests.csv")} == {
        ("net", "complex", "3")}

    before = records("out")
    write("net/a/vocals.flac", sources(0)[1])
    run(config, status=1)
    assert len(records("out").items() - before.items()) == 1
    assert scores("out/scores.csv")["a", "net", "vocals", "nsdr"] < 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_configs_load_as_windows_saves_them(tiny, encoding):
    text = "// 歌\n" + json.dumps({**TINY, "title": "Café"}, indent=1, ensure_ascii=False)
    Path("config.json").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert qpcp("run", "config.json").stdout.startswith("## Café\n")
    assert Path("runs/config/report.html").exists()


@pytest.mark.parametrize("text, cause", [
    ("", "not valid JSON"),
    ("[]", "must be an object"),
    (" " * 2_000_000, "larger than the limit"),
    ("[" * 500, "nested deeper"),
    ('{"dataset": {"layout": "ikala"}}', "dataset.root is missing"),
    ('{"dataset": {"layuot": "ikala"}}', 'did you mean "dataset.layout"'),
], ids=range(6))
def test_a_bad_config_is_named_with_its_cause(text, cause):
    Path("bad.json").write_text(text)
    error = qpcp("run", "bad.json", status=2).stderr
    assert "bad.json: " in error and cause in error


@pytest.mark.parametrize("arguments", [
    [], ["frobnicate"], ["run"], ["run", "absent.json"], ["run", "config.json", "--jobs", "0"],
    ["run", "config.json", "--shard", "0/2"], ["run", "config.json", "--shard", "2"],
    ["run", "config.json", "--out", "config.json"], ["report", "data"],
])
def test_bad_usage_exits_with_2(tiny, arguments):
    result = qpcp(*arguments, status=2)
    assert result.stderr and not result.stdout


def test_a_missing_dataset_says_what_was_expected():
    error = qpcp("run", PROJECT / "configs/table2.json", status=2).stderr
    assert "Sources/{Dev,Test}/SONG" in error and "https://" in error


def test_the_schema_file_and_the_manual_follow_the_declarations():
    assert (PROJECT / "schema/config.schema.json").read_text() == qpcp("schema").stdout
    assert qpcp("methods").stdout in (PROJECT / "docs/methods.md").read_text()
    assert qpcp("stages").stdout in (PROJECT / "docs/refinements.md").read_text()
    example = (PROJECT / "examples/centre.cpp").read_text()
    assert example in (PROJECT / "docs/architecture.md").read_text()
    keys = json.loads(qpcp("schema").stdout)["properties"]
    names, changes = keys["protocol"]["anyOf"]
    for page, words in [("datasets", keys["dataset"]["properties"]["layout"]["enum"]),
                        ("protocols", [*names["enum"], *changes["properties"]]),
                        ("configs", [f"solver.{key}" for key in keys["solver"]["properties"]])]:
        text = (PROJECT / f"docs/{page}.md").read_text()
        assert [word for word in words if f"`{word}`" not in text] == []


def test_shipped_configs_follow_the_schema():
    schema = json.loads(qpcp("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    files = sorted((PROJECT / "configs").rglob("*.json"))
    assert len(files) > 3
    for file in files:
        config = json.loads(file.read_text())
        jsonschema.validate(config, schema)
        assert (file.parent / config["$schema"]).is_file()
        if config["dataset"]["layout"] != "demo":
            error = qpcp("run", file, "--data", "absent", status=2).stderr
            assert "absent: no such folder" in error
