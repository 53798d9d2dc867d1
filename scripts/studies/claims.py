"""results/claims.md: the paper's two claims, with each method at its own best k."""
import json
from typing import Any

from studies.runs import Outcome, Runner, StudyError, read_config
from studies.sections import (DIFFERENCES, PARTS, Column, Variant, average, averages, bold_if,
                              label, lead, link, variants)
from tables import markdown

MONO = {"nsdr": "NSDR", "sir": "SIR", "sar": "SAR"}
STEREO = {"global_sdr": "Global SDR", "si_sdr": "SI-SDR", "nsdr": "NSDR", "isr": "ISR",
          "sir": "SIR", "sar": "SAR"}


def columns_of(source: str, metrics: dict[str, str]) -> list[Column]:
    return [Column(heading, source, metric) for metric, heading in metrics.items()]


def best_variants(tuning: Outcome, column: Column) -> dict[str, Variant]:
    ranked = sorted(variants(tuning), key=lambda variant: average(tuning, variant, column))
    best = {variant.method: variant for variant in ranked}  # Each method's last stays.
    for method, variant in best.items():
        tried = [float(other.k) for other in ranked if other.method == method]
        if not min(tried) < float(variant.k) < max(tried):
            raise StudyError(f"configs/{tuning.name}.json must try k on both sides of"
                             f" {label(variant)}, the best so far for {column.heading}")
    return best


def across_k(outcome: Outcome, columns: list[Column], tuning: Outcome) -> str:
    """A row for each column and method. Bold marks the k that is best in `tuning`."""
    present = variants(outcome)
    ks = sorted({variant.k for variant in present}, key=float)
    rows = []
    for column in columns:
        best = best_variants(tuning, column)
        for method in dict.fromkeys(variant.method for variant in present):
            cells = {variant.k: bold_if(variant == best[method],
                                        f"{average(outcome, variant, column):.2f}")
                     for variant in present if variant.method == method}
            rows.append([column.heading, method, *(cells.get(k, "") for k in ks)])
    return (f"{len(outcome.clips)} clips, from {link(outcome)}:\n\n" +
            markdown(["Figure", "Method", *(f"k = {k}" for k in ks)], rows))


def grid_scores(outcomes: dict[str, Outcome]) -> str:
    """A row for each heading and method, with the tuning's choice in bold."""
    rows: dict[tuple[str, str], dict[float, str]] = {}
    for heading, outcome in outcomes.items():
        outcome.require_k_inside_grid()
        for point in outcome.tuning:
            rows.setdefault((heading, point["method"]), {})[json.loads(point["settings"])["k"]] = (
                bold_if(point["chosen"] == "true", f"{float(point['value']):.2f}"))
    ks = sorted({k for cells in rows.values() for k in cells})
    return markdown(["Figure", "Method", *(f"k = {k}" for k in ks)],
                    [[*names, *(cells.get(k, "") for k in ks)] for names, cells in rows.items()])


def complex_against_real(outcomes: dict[str, Outcome]) -> str:
    """For each heading, both parts of a run that has one row for each of the two methods."""
    rows = []
    for heading, outcome in outcomes.items():
        by_method = {variant.method: variant for variant in variants(outcome)}
        pair = by_method["complex"], by_method["real"]
        for source, part in PARTS.items():
            columns = columns_of(source, MONO)
            rows += [[heading, part, label(pair[1]), *averages(outcome, pair[1], columns)],
                     ["", "", label(pair[0]), *averages(outcome, pair[0], columns)],
                     ["", "", "complex − real",
                      *(lead(outcome, *pair, column, both_ways=True) for column in columns)]]
            heading = ""
    return markdown(["Setting", "Part", "Method", *MONO.values()], rows)


def untuned(name: str) -> dict[str, Any]:
    """The changes that give a tuned config the layout's k, the paper's, on the same test clips."""
    config = read_config(name)
    return {"dataset": config["dataset"] | {"exclude": config["tuning"]["clips"]},
            "methods": ["real", "complex"], "tuning": None}


def phase(runner: Runner) -> str:
    """Under the paper's loop, and then at PCP's optimum."""
    tuning = read_config("claims/phase")["tuning"]
    tuned = {source: runner.run("claims/phase", clips=825, tuning=tuning | {"source": source})
             for source in PARTS}
    in_the_loop = complex_against_real({
        "best k for the voice": tuned["vocals"],
        "best k for the accompaniment": tuned["accompaniment"],
        "the paper's k": runner.run("claims/phase", clips=825, **untuned("claims/phase")),
    })

    optimal = runner.run("claims/optimum", clips=89)
    optimal_at_papers_k = runner.run("claims/optimum", clips=89, **untuned("claims/optimum"))
    at_the_optimum = complex_against_real({
        "the optimum, best k": optimal,
        "the optimum, the paper's k": optimal_at_papers_k,
        "the paper's loop, the paper's k":
            runner.run("claims/optimum", clips=89, solver={"profile": "fast"},
                       **untuned("claims/optimum")),
    })
    gap = max(float(row["duality_gap"]) for row in optimal.timings + optimal_at_papers_k.timings)
    return f"""\
## Complex > real
MIR-1K under the protocol `authors` and the profile `fast`, from {link(tuned["vocals"])}. A method's
best k for a part has that part's highest GNSDR on the 175 clips of the singers abjones and amy:

{grid_scores({f"{part} GNSDR": tuned[source] for source, part in PARTS.items()})}
The tests are over the 89 songs, or 825 clips, of the other singers:

{in_the_loop}
## Complex > real, at PCP's optimum
The shortest clip of each song, under the profile `optimal`, from {link(optimal)}. The best k is the
voice's, chosen anew on the 21 songs of abjones and amy:

{grid_scores({"Voice GNSDR": optimal})}
The other 89 songs, beside the paper's loop on the same clips. The largest duality gap of those
solves is {gap:.1e}.

{at_the_optimum}"""


def quaternion_leads(outcomes: dict[str, Outcome], best: dict[str, Variant], rival: str) -> str:
    rows = []
    for source, part in PARTS.items():
        for name, outcome in outcomes.items():
            pairs = {(variant, Variant(rival, variant.k)): variant.k
                     for variant in variants(outcome) if variant.method == "quaternion"}
            pairs[best["quaternion"], best[rival]] = (
                f"best: {best['quaternion'].k}, {best[rival].k}")
            rows += [[part, name, shown, *(lead(outcome, *pair, column, both_ways=True)
                                           for column in columns_of(source, STEREO))]
                     for pair, shown in pairs.items()]
    return f"Quaternion − {rival}:\n\n" + markdown(["Part", "Set", "k", *STEREO.values()], rows)


def quaternions(runner: Runner, protocol: str) -> str:
    """Whether quaternions make the gain, or just stereo."""
    outcomes = {name: runner.run(f"control/{name}-{protocol}", clips)
                for name, clips in [("tune", 11), ("test", 10)]}
    column = Column("Voice global SDR", "vocals", "global_sdr")
    best = best_variants(outcomes["tune"], column)
    return "\n".join([
        f"## Quaternion > complex, under `{protocol}`\nStereo excerpts of MUSDB18, under the"
        " profile `fast`. A method's best k has the voice's highest global SDR on `tune`.",
        *(across_k(outcome, [column], outcomes["tune"]) for outcome in outcomes.values()),
        *(quaternion_leads(outcomes, best, rival) for rival in ("complex", "complex-per-channel")),
    ])


def page(runner: Runner) -> list[str]:
    return [
        "# The paper's claims\n[Results](../docs/results.md#complex--real) draws the conclusions."
        f" {DIFFERENCES} Both directions are among the claims, and p is for that of the sign.\n",
        phase(runner),
        *(quaternions(runner, protocol) for protocol in ("authors", "paper")),
    ]
