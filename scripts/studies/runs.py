"""Runs the shipped configs on the clips that results/ rests on."""
import json
import subprocess
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from tables import Row, read_csv

PROJECT = Path(__file__).resolve().parents[2]
CONFIGS = PROJECT / "configs"


class StudyError(Exception):
    """The data or the configs are not what a study needs."""


@dataclass
class Outcome:
    """The config that ran, what it printed, and the rows of its CSV files."""

    name: str
    title: str
    cpu: str
    table: str
    summary: list[Row]
    tests: list[Row]
    timings: list[Row]
    tuning: list[Row]

    @property
    def clips(self) -> set[str]:
        return {row["clip"] for row in self.timings}

    def require_k_inside_grid(self) -> None:
        if "lies on the grid's edge" in self.table:
            raise StudyError(f"configs/{self.name}.json must try k on both sides of the best")


def read_config(name: str) -> Any:
    return json.loads((CONFIGS / f"{name}.json").read_text(encoding="utf-8"))


def run_script(name: str, *arguments: str | Path, given: str = "") -> str:
    """What scripts/NAME.py prints, with `given` as its standard input.

    It gets the build's package and the peers, which this lacks.
    """
    scripts = PROJECT / "scripts"
    return subprocess.run([scripts / "python.sh", scripts / f"{name}.py", *arguments],
                          input=given, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def on_the_tenth(name: str) -> dict[str, Any]:
    """The changes that keep a config of MIR-1K to every tenth clip, and test by song."""
    config = read_config(name)
    dataset, protocol = config["dataset"], config["protocol"]
    include, exclude = dataset.get("include", ["*"]), dataset.pop("exclude", [])
    dataset["include"] = [
        clip for clip in read_config("subsets/mir1k-tenth")["dataset"]["include"]
        if any(fnmatchcase(clip, pattern) for pattern in include)
        and not any(fnmatchcase(clip, pattern) for pattern in exclude)
    ]
    return {"dataset": dataset, "protocol": by_song(protocol)}


def by_song(protocol: str | dict[str, Any]) -> dict[str, Any]:
    return ({"base": protocol} if isinstance(protocol, str) else protocol) | {"unit": "song"}


@dataclass
class Runner:
    """All paths are absolute. Runs on one dataset share a folder, and so their records."""

    qpcp: Path
    data: Path
    runs: Path
    jobs: int | None = None

    def run(self, name: str, clips: int, timed: bool = False, alone: bool = False,
            **changes: Any) -> Outcome:
        """Runs configs/NAME.json with some keys changed, or dropped by None, and insists on that
        many test clips.

        A timed run has one core, so that its times compare. It has a folder of its own, as does one
        that is `alone`.
        """
        print(f"configs/{name}.json", flush=True)
        config = {key: value for key, value in (read_config(name) | changes).items()
                  if value is not None}
        out = self.runs / (name if timed or alone else Path(config["dataset"]["root"]).name)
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
        cpu = json.loads((out / "run.json").read_text(encoding="utf-8"))["provenance"]["cpu"]
        summary, tests, timings = (read_csv(out / f"{sheet}.csv")
                                   for sheet in ("summary", "tests", "timings"))
        outcome = Outcome(name, config["title"], cpu, table, summary, tests, timings,
                          read_csv(out / "tuning.csv") if "tuning" in config else [])
        if len(outcome.clips) != clips:
            raise StudyError(f"configs/{name}.json needs {clips} clips, and finds"
                             f" {len(outcome.clips)} in {self.data}")
        return outcome
