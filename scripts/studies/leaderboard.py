"""results/leaderboard.md: every method on the test sets."""
from statistics import mean

from studies.runs import Outcome, Runner, by_song, read_config
from studies.sections import (DIFFERENCES, Column, Variant, average, averages, label, link,
                              rows_with, scores_and_claims, variants)
from tables import markdown

# The first ranks the rows.
COLUMNS = [
    Column("Voice SDR", "vocals", "sdr", "median"),
    Column("SIR", "vocals", "sir", "median"),
    Column("SAR", "vocals", "sar", "median"),
    Column("Global SDR", "vocals", "global_sdr"),
    Column("Accompaniment SDR", "accompaniment", "sdr", "median"),
]


def seconds(outcome: Outcome, variant: Variant) -> float:
    return mean(sum(float(row[stage]) for stage in ("stft", "solve", "render"))
                for row in rows_with(outcome.timings, **variant._asdict()))


def ranking(outcome: Outcome, timed: bool) -> str:
    header = ["Method", *(column.heading for column in COLUMNS), *(["Seconds"] if timed else [])]
    rows = [[label(variant), *averages(outcome, variant, COLUMNS),
             *([f"{seconds(outcome, variant):.2f}"] if timed else [])]
            for variant in sorted(variants(outcome),
                                  key=lambda variant: -average(outcome, variant, COLUMNS[0]))]
    return (f"## {outcome.title}\n{len(outcome.clips)} excerpts, from {link(outcome)}.\n\n"
            f"{markdown(header, rows)}")


def page(runner: Runner) -> list[str]:
    every_method = runner.run("leaderboard", clips=10, timed=True)
    mono = runner.run("informed/test-mir1k", clips=83,
                      protocol=by_song(read_config("informed/test-mir1k")["protocol"]))
    return [
        "# Leaderboard\n[Results](../docs/results.md#which-method-is-best) draws the conclusions."
        f" {DIFFERENCES} `qpcp` is what `qpcp separate` does, and `informed` is that without"
        " `activity`. The ideal masks are oracles, which see the true sources.\n",
        ranking(every_method, timed=True),
        "- SDR, SIR and SAR are BSS Eval v4's medians over frames and then clips. The profile is"
        " `fast`, and each method has its defaults.\n"
        "- Seconds are the mean wall-clock time to separate one clip, on one core of"
        f" {every_method.cpu}.\n",
        ranking(runner.run("sisec18", clips=7), timed=False),
        scores_and_claims(mono, "NSDR", "nsdr"),
        scores_and_claims(runner.run("informed/test-stereo", clips=10), "global SDR", "global_sdr"),
    ]
