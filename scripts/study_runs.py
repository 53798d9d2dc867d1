"""Runs the shipped configs on the clips that results/ rests on."""
import json
import subprocess
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from tables import Row, read_csv

PROJECT = Path(__file__).resolve().parents[1]
CONFIGS = PROJECT / "configs"

# Unless it has a published table, a config of these layouts is narrowed to the clips that this one
# lists, so that a whole dataset gives the same figures as the subset alone.
SUBSETS = {"mir1k": "subsets/mir1k-tenth", "msd100": "subsets/two-songs"}


class StudyError(Exception):
    """The data or the configs are not what a study needs."""


@dataclass
class Outcome:
    """What one run printed, and the rows of its CSV files."""

    title: str
    cpu: str
    table: str
    summary: list[Row]
    tests: list[Row]
    timings: list[Row]


def read_config(name: str) -> Any:
    return json.loads((CONFIGS / f"{name}.json").read_text(encoding="utf-8"))


def narrowed(name: str) -> Any:
    """The config. If it has a subset, `dataset.include` names each clip that it is to run on."""
    config = read_config(name)
    dataset = config["dataset"]
    if (subset := SUBSETS.get(dataset["layout"])) and "published" not in config:
        include, exclude = dataset.get("include", ["*"]), dataset.pop("exclude", [])
        dataset["include"] = [
            clip for clip in read_config(subset)["dataset"]["include"]
            if any(fnmatchcase(clip, pattern) for pattern in include)
            and not any(fnmatchcase(clip, pattern) for pattern in exclude)
        ]
    return config


@dataclass
class Runner:
    """All paths are absolute. Runs on one dataset share a folder, and so their records."""

    qpcp: Path
    data: Path
    runs: Path
    jobs: int | None = None

    def run(self, name: str, timed: bool = False) -> Outcome:
        """Runs configs/NAME.json; if `timed`, on one core, so that its times compare."""
        print(f"configs/{name}.json", flush=True)
        config = narrowed(name)
        out = self.runs / Path(config["dataset"].get("root", "demo")).name
        out.mkdir(parents=True, exist_ok=True)
        # The configs' paths start with data/.
        link = self.runs / "data"
        link.unlink(missing_ok=True)
        link.symlink_to(self.data)
        file = self.runs / "config.json"
        file.write_text(json.dumps(config), encoding="utf-8")
        jobs = 1 if timed else self.jobs
        table = subprocess.run(
            [self.qpcp, "run", file, "--out", out, *(["--jobs", str(jobs)] if jobs else [])],
            cwd=self.runs, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout
        summary, tests, timings = (
            read_csv(out / f"{sheet}.csv") for sheet in ("summary", "tests", "timings"))
        songs = {row["clip"].rpartition("/")[2] for row in timings}
        if missing := [clip for clip in config["dataset"].get("include", []) if clip not in songs]:
            raise StudyError(f"configs/{name}.json: {self.data} lacks {', '.join(missing)}")
        cpu = json.loads((out / "run.json").read_text(encoding="utf-8"))["provenance"]["cpu"]
        return Outcome(config["title"], cpu, table, summary, tests, timings)
