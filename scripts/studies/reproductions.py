"""results/reproductions.md: published tables and figures, made again."""
import json
import shutil

from studies.runs import CONFIGS, PROJECT, Outcome, Runner, StudyError, read_config, run_script
from studies.sections import Column, Variant, average, link
from tables import markdown

HUANG_2012 = {-5: "huang/2012-minus5db", 0: "huang/2012-0db", 5: "huang/2012-plus5db"}
# Table III of Ikemiya, Itoyama and Yoshii (2016), by the voice's level in dB.
PUBLISHED_RPA = {-5: 57.78, 0: 75.48, 5: 85.42}
LEVELS = [f"{level:+} dB" if level else "0 dB" for level in HUANG_2012]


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


def run_for_repeat(runner: Runner, name: str, clips: int) -> Outcome:
    """Also keeps in results/ what `qpcp repeat` needs."""
    outcome = runner.run(name, clips, alone=True)
    kept = PROJECT / "results" / name.replace("/", "-")
    kept.mkdir(exist_ok=True)
    for file in ("run.json", "scores.csv"):
        shutil.copy(runner.runs / name / file, kept)
    return outcome


def huang_2012(runner: Runner) -> str:
    rows: dict[tuple[str, str], list[str]] = {}
    for level, name in HUANG_2012.items():
        outcome = run_for_repeat(runner, name, 1000) if level == 0 else runner.run(name, 1000)
        (paper,) = read_config(name)["published"]
        if f"## Beside the published {paper['name']}" not in outcome.table:
            raise StudyError(f"configs/{name}.json did not find the paper's clips")
        fault = json.loads(
            run_script("transposed_mask", CONFIGS / f"{name}.json", runner.data / "MIR-1K"))
        plain, binary = (average(outcome, Variant("real", "1", recipe),
                                 Column("", "vocals", "si_sdri")) for recipe in ("none", "binary"))
        for key, text in {
            ("no mask", "published"): f"{paper['rows'][0]['si_sdri']:.2f}",
            ("no mask", "ours"): f"{plain:.3f}",
            ("binary mask", "published"): f"{paper['rows'][1]['si_sdri']:.2f}",
            ("binary mask", "ours"): f"{binary:.3f}",
            ("binary mask", "ours, less the cost of their fault"): f"{binary - fault['cost']:.3f}",
        }.items():
            rows.setdefault(key, []).append(text)
    table = markdown(["RPCA with", "Figures", *LEVELS], [[*key, *row] for key, row in rows.items()])
    return f"""\
## MIR-1K, with the settings of Huang et al. (2012)

{table}
- Published figures: {paper["paper"]}, Fig. 5. Their GNSDR is our SI-SDRi: the voice's, on all 1000
  clips, weighted by length. The columns are the voice's level over the accompaniment's.
- Their code transposes the mask of a square spectrogram. That befalls {", ".join(fault["clips"])}.
  [transposed_mask.py](../scripts/transposed_mask.py) does the same to them, for the last row.
- From [huang/2012-*.json](../configs/huang), under the profile `fast`.
"""


def ikemiya(runner: Runner) -> str:
    protocol = read_config("ikemiya")["protocol"]
    outcomes = [runner.run("ikemiya", 110, protocol=protocol | {"voice_db": level})
                for level in PUBLISHED_RPA]
    ours = [average(outcome, Variant("rpca-f0", "0.8"), Column("", "vocals", "rpa", "plain_mean"))
            for outcome in outcomes]
    table = markdown(["Figures", "Songs", *LEVELS], [
        ["published", "110, undivided", *(f"{value:.2f}" for value in PUBLISHED_RPA.values())],
        ["ours", "110, rejoined", *(f"{value:.2f}" for value in ours)]])
    return f"""\
## RPCA-F0's raw pitch accuracy on MIR-1K

{table}
- In percent, as plain means over songs. Published figures: Ikemiya, Itoyama and Yoshii (IEEE/ACM
  TASLP 2016), Table III.
- The undivided songs cannot be had. Ours are their clips joined again, each levelled on its own, so
  this is no exact reproduction. From {link(outcomes[0])}.
"""


def page(runner: Runner) -> list[str]:
    return [
        "# Reproductions\n[Results](../docs/results.md#published-tables) discusses the"
        " differences.\n",
        huang_2012(runner),
        printed(run_for_repeat(runner, "huang/2015", 825), "Beside"),
        ikemiya(runner),
        printed(runner.run("sisec18-campaign", clips=50), "SDR by source") +
        "- SDR in dB: medians over 1 s frames and then tracks, of the campaign's published scores."
        " The IBM, IRM and MWF rows are oracles.\n",
        run_script("phase_transition"),
    ]
