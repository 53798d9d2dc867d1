"""results/ablations.md: what each setting of the protocol and each stage of a recipe does."""
from itertools import pairwise

from studies.runs import Outcome, Runner, on_the_tenth, read_config
from studies.sections import (DIFFERENCES, PARTS, Column, Variant, averages, lead, link,
                              scores_and_claims, variants)
from tables import markdown

FIELDS = ["real", "complex", "quaternion"]


def fields_table(heading: str, cases: list[tuple[str, Outcome, str]]) -> str:
    """GNSDR by field, and each field's lead. A case is a row's name, its run and its recipe."""
    rows = []
    for source, part in PARTS.items():
        column = Column("GNSDR", source, "nsdr")
        for name, outcome, recipe in cases:
            fields: list[Variant] = [variant for variant in variants(outcome)
                                     if variant.method in FIELDS and variant.refinement == recipe]
            rows.append([part, name, *(averages(outcome, field, [column])[0] for field in fields),
                         *(lead(outcome, higher, lower, column)
                           for lower, higher in pairwise(fields))])
    names = [field.method for field in fields]
    return markdown(["Part", heading, *names,
                     *(f"{higher} − {lower}" for lower, higher in pairwise(names))], rows)


def settings(clips: str, outcomes: list[Outcome]) -> str:
    folder = outcomes[0].name.rpartition("/")[0]
    return (f"## One setting changed at a time, on {clips}\nGNSDR on {len(outcomes[0].clips)} clips"
            f" under the profile `fast`, from [{folder}](../configs/{folder}).\n\n" +
            fields_table("Setting", [(outcome.title, outcome, "none") for outcome in outcomes]))


def masking_stages(outcome: Outcome) -> str:
    recipes = dict.fromkeys(variant.refinement for variant in variants(outcome))
    return (f"## {outcome.title}\nGNSDR on {len(outcome.clips)} clips, from {link(outcome)}.\n\n" +
            fields_table("Recipe", [(recipe, outcome, recipe) for recipe in recipes]))


def page(runner: Runner) -> list[str]:
    def tenth(name: str, clips: int) -> Outcome:
        return runner.run(name, clips, **on_the_tenth(name))

    excerpts = read_config("control/tune-authors")["dataset"]
    return [
        "# Ablations\n[Results](../docs/results.md#protocol-settings) draws the conclusions."
        f" {DIFFERENCES} The configs of MIR-1K are kept to"
        " [every tenth clip](../docs/results.md#the-data).\n",
        settings("MIR-1K", [tenth(f"ablation/mir1k/{name}", clips=36)
                            for name in ("base", "edges", "order", "rho")]),
        settings("the stereo tuning excerpts", [
            runner.run(f"ablation/msd100/{name}", clips=11, dataset=excerpts)
            for name in ("base", "level", "mixing", "resampling")]),
        masking_stages(tenth("refinements/mir1k-held-out", clips=82)),
        scores_and_claims(tenth("informed/stages-mir1k", clips=36), "NSDR", "nsdr"),
        *(scores_and_claims(runner.run(f"informed/{name}", clips), "global SDR", "global_sdr")
          for name, clips in [("stages-stereo", 11), ("activity-whole", 4),
                              ("activity-excerpts", 37)]),
    ]
