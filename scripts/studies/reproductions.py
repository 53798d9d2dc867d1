"""results/reproductions.md: published tables and figures, made again."""
import shutil
import subprocess

from studies.runs import PROJECT, Outcome, Runner, StudyError
from studies.sections import link

HUANG = {"2015": 825, "2012-minus5db": 1000, "2012-0db": 1000, "2012-plus5db": 1000}


def printed(outcome: Outcome, heading: str) -> str:
    """The table that the run printed under this heading, with a note of the run's settings."""
    own, *further = outcome.table.split("\n## ")
    found = [section for section in further if section.startswith(heading)]
    if not found:
        raise StudyError(f"configs/{outcome.name}.json printed no table headed '{heading}'")
    settings = next(line[line.index("Layout "):] for line in own.splitlines()
                    if "; protocol " in line)
    body = found[0].partition("\n")[2]
    return f"## {outcome.title}\n{body}- From {link(outcome)}. {settings}\n"


def phase_transition() -> str:
    scripts = PROJECT / "scripts"
    return subprocess.run([scripts / "python.sh", scripts / "phase_transition.py"],
                          check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def page(runner: Runner) -> list[str]:
    """Also keeps what `qpcp repeat` needs of the README's table, which is the first."""
    first, *others = HUANG
    huang = [runner.run(f"huang/{first}", HUANG[first], alone=True)]
    for name in ("run.json", "scores.csv"):
        shutil.copy(runner.runs / "huang" / first / name, PROJECT / f"results/huang-{first}")
    huang += [runner.run(f"huang/{name}", HUANG[name]) for name in others]
    return [
        "# Reproductions\n[Results](../docs/results.md#published-tables) discusses the"
        " differences.\n",
        *(printed(outcome, "Beside") for outcome in huang),
        printed(runner.run("sisec18-campaign", clips=50), "SDR by source") +
        "- SDR in dB: medians over 1 s frames and then tracks, of the campaign's published scores."
        " The IBM, IRM and MWF rows are oracles.\n",
        phase_transition(),
    ]
