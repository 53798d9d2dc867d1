"""results/successors.md: whether the successors of real PCP gain from phase."""
import json

from studies.claims import MONO, columns_of
from studies.runs import PROJECT, Outcome, Runner, run_script
from studies.sections import (DIFFERENCES, PARTS, Column, Variant, averages, bold_if, lead, link,
                              rows_with, variant_of, variants)
from tables import markdown

PICTURE = "successors.svg"
# For each row: what the methods' names have after their field, and the recipe.
IDEAS = {
    "plain PCP": ("", "none"),
    "RPCA-F0": ("-f0", "none"),
    "RPCA-F0 with the true pitch (oracle)": ("-true-f0", "none"),
    "muted by the labels (oracle)": ("", "labelled-gate"),
    "E's support from the labels (oracle)": ("", "labelled-support"),
}
FIELDS = ["complex", "real"]

Pairs = dict[str, list[Variant]]


def chosen_pairs(outcome: Outcome) -> Pairs:
    chosen = {(variant.method, variant.refinement): variant for variant in variants(outcome)}
    return {idea: [chosen[field + suffix, recipe] for field in FIELDS]
            for idea, (suffix, recipe) in IDEAS.items()}


def intervals(outcome: Outcome, pairs: Pairs, source: str) -> dict[str, list[float]]:
    """Of complex − real, in NSDR."""
    tests = {variant_of(test): test
             for test in rows_with(outcome.tests, source=source, metric="nsdr")}
    return {idea: [float(tests[pair[0]][key]) for key in ("mean_difference", "ci_low", "ci_high")]
            for idea, pair in pairs.items()}


def leads(outcome: Outcome, pairs: Pairs, source: str) -> str:
    nsdr, *others = columns_of(source, MONO)
    rows = []
    for idea, (_, low, high) in intervals(outcome, pairs, source).items():
        with_phase, without = pairs[idea]
        rows.append([idea, *averages(outcome, without, [nsdr]),
                     *averages(outcome, with_phase, [nsdr]),
                     lead(outcome, with_phase, without, nsdr, both_ways=True),
                     f"{low:+.2f} to {high:+.2f}",
                     *(lead(outcome, with_phase, without, column, both_ways=True)
                       for column in others)])
    return f"## The {PARTS[source].lower()}\n" + markdown(
        ["Method", "GNSDR, real", "complex", "complex − real", "95% interval",
         *(f"the same in {column.heading}" for column in others)], rows)


def tuning(outcome: Outcome) -> str:
    outcome.require_k_inside_grid()
    rows = []
    for idea, (suffix, recipe) in IDEAS.items():
        for field in reversed(FIELDS):
            row = field + suffix + ("" if recipe == "none" else f", {recipe}")
            rows.append([idea, field, "; ".join(
                bold_if(point["chosen"] == "true",
                        f"{json.loads(point['settings'])['k']}: {float(point['value']):.2f}")
                for point in rows_with(outcome.tuning, method=row))])
    return ("## The tuning\nThe voice's GNSDR on the 175 clips of abjones and amy.\n\n" +
            markdown(["Method", "Field", "k: GNSDR"], rows))


def pitch(outcome: Outcome, pairs: Pairs, informed: Outcome) -> str:
    columns = [Column("RPA, %", "vocals", "rpa"), Column("GNSDR", "vocals", "nsdr")]
    tracked, true = variants(informed)
    rows = [[f"RPCA-F0, {field}", *averages(outcome, variant, columns)]
            for field, variant in zip(FIELDS, pairs["RPCA-F0"])][::-1]
    rows += [["informed", *averages(informed, tracked, columns)],
             ["informed with the true pitch (oracle)", *averages(informed, true, columns)]]
    gain = lead(informed, true, tracked, columns[1])
    return ("## What a better tracker could gain\nOn the same 825 clips. The last two rows are from"
            f" {link(informed)}.\n\n"
            + markdown(["Method", *(column.heading for column in columns)], rows)
            + f"\nWith the true pitch, `informed` gains {gain}.\n")


def page(runner: Runner) -> list[str]:
    outcome = runner.run("claims/successors", clips=825)
    pairs = chosen_pairs(outcome)
    run_script("plot_intervals", PROJECT / "results" / PICTURE,
               "complex − real in the voice's NSDR, dB, with its 95% interval",
               given=json.dumps(intervals(outcome, pairs, "vocals")))
    return [
        "# Phase in the successors of real PCP\n[Results](../docs/results.md#the-successors) draws"
        f" the conclusions. From {link(outcome)}: each method and field has its own k, tuned on two"
        " singers of MIR-1K, and the tests are over the 89 songs, or 825 clips, of the others."
        f" {DIFFERENCES} The intervals are not adjusted.\n",
        f"![The gain from phase for each method]({PICTURE})\n",
        *(leads(outcome, pairs, source) for source in PARTS),
        tuning(outcome),
        pitch(outcome, pairs, runner.run("informed/pitch", clips=825)),
    ]
