"""The tables that the pages share: of averages, and of differences with their tests."""
from typing import NamedTuple

from studies.runs import Outcome, StudyError
from tables import Row, markdown

PARTS = {"vocals": "Voice", "accompaniment": "Accompaniment"}
LEVEL = 0.05
DIFFERENCES = (
    "Figures are in dB. Averages are weighted by length, unless said otherwise. A difference is a"
    " plain mean over songs. In brackets is the p of its one-tailed paired t-test,"
    " Bonferroni-adjusted [as the config says](../docs/statistics.md#tests-and-daggers)."
    f" Bold is p < {LEVEL}."
)


class Variant(NamedTuple):
    method: str
    k: str = ""
    refinement: str = "none"


class Column(NamedTuple):
    heading: str
    source: str
    metric: str
    average: str = "mean"  # A column of summary.csv.


def rows_with(rows: list[Row], **fields: str) -> list[Row]:
    return [row for row in rows if fields.items() <= row.items()]


def variant_of(row: Row) -> Variant:
    return Variant(row["method"], row["k"], row["refinement"])


def baseline_of(test: Row) -> Variant:
    return Variant(test["baseline"], test["baseline_k"], test["baseline_refinement"])


def variants(outcome: Outcome) -> list[Variant]:
    return list(dict.fromkeys(map(variant_of, outcome.summary)))


def label(variant: Variant) -> str:
    """As qpcp names it."""
    words = [variant.method, variant.k and f"k = {variant.k}", variant.refinement]
    return ", ".join(word for word in words if word not in ("", "none"))


def link(outcome: Outcome) -> str:
    return f"[{outcome.name}.json](../configs/{outcome.name}.json)"


def bold_if(condition: bool, text: str) -> str:
    return f"**{text}**" if condition else text


def average(outcome: Outcome, variant: Variant, column: Column) -> float:
    (row,) = rows_with(outcome.summary, source=column.source, metric=column.metric,
                       **variant._asdict())
    return float(row[column.average])


def averages(outcome: Outcome, variant: Variant, columns: list[Column]) -> list[str]:
    return [f"{average(outcome, variant, column):.2f}" for column in columns]


def lead(outcome: Outcome, variant: Variant, rival: Variant, column: Column,
         both_ways: bool = False) -> str:
    """The variant's lead over its rival. With `both_ways`, p is for the direction of the sign."""
    tests = {(variant_of(test), baseline_of(test)): test
             for test in rows_with(outcome.tests, source=column.source, metric=column.metric)}
    claims = [(variant, rival), (rival, variant)] if both_ways else [(variant, rival)]
    for higher, lower in claims:
        if (higher, lower) not in tests:
            raise StudyError(f"configs/{outcome.name}.json must test {label(higher)} >"
                             f" {label(lower)}")
    p = min(float(tests[claim]["p_adjusted"] or "nan") for claim in claims)
    difference = float(tests[variant, rival]["mean_difference"])
    return bold_if(p < LEVEL, f"{difference:+.2f}") + f" ({p:.2g})"


def scores_and_claims(outcome: Outcome, heading: str, metric: str) -> str:
    """A section with one metric of the voice: every variant's averages, and every claim."""
    columns = [Column(f"Mean {heading}", "vocals", metric),
               Column("Plain mean", "vocals", metric, "plain_mean"),
               Column("Median", "vocals", metric, "median")]
    scores = markdown(["Variant", *(column.heading for column in columns)], [
        [label(variant), *averages(outcome, variant, columns)] for variant in variants(outcome)])
    claims = dict.fromkeys((variant_of(test), baseline_of(test)) for test in outcome.tests)
    leads = markdown(["Claim", "Difference"], [
        [f"{label(variant)} > {label(rival)}", lead(outcome, variant, rival, columns[0])]
        for variant, rival in claims])
    return (f"## {outcome.title}\nThe voice on {len(outcome.clips)} clips, from {link(outcome)}."
            f"\n\n{scores}\n{leads}")
