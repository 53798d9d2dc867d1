"""Each function runs the configs of one kind of study, and gives its page of results/."""
from statistics import mean

from study_runs import CONFIGS, Outcome, Runner, StudyError
from tables import Row, markdown

SOURCES = ["vocals", "accompaniment"]


def rows_with(rows: list[Row], **fields: str) -> list[Row]:
    return [row for row in rows if fields.items() <= row.items()]


def label(method: str, k: str, refinement: str) -> str:
    """As qpcp names a variant."""
    name = f"{method}, k = {k}" if k else method
    return name if refinement == "none" else f"{name}, {refinement}"


def evidence(test: Row, p_column: str) -> list[str]:
    p = test[p_column]
    return [f"{float(test['mean_difference']):+.2f}", f"{float(p):.2g}" if p else "–"]


def tests_section(tests: list[Row]) -> str:
    """Lists every metric of a plain comparison of methods, and only NSDR of a larger study."""
    study = len({(test["k"], test["refinement"]) for test in tests}) > 1
    rows = [
        [
            f"{label(t['method'], t['k'], t['refinement'])} > "
            f"{label(t['baseline'], t['baseline_k'], t['baseline_refinement'])}",
            t["source"], t["metric"], t["n"], *evidence(t, "p"), evidence(t, "p_adjusted")[1],
        ]
        for t in tests
        if t["metric"] == "nsdr" or not study
    ]
    header = ["Claim", "Source", "Metric", "n", "Difference", "p", "Adjusted p"]
    return f"\n## Paired t-tests\n\n{markdown(header, rows)}"


def plain(runner: Runner, name: str) -> str:
    outcome = runner.run(name)
    return outcome.table + tests_section(outcome.tests)


def ablation(runner: Runner, name: str) -> str:
    changes = sorted(file.stem for file in (CONFIGS / name).glob("*.json") if file.stem != "base")
    outcomes = [runner.run(f"{name}/{change}") for change in ["base", *changes]]
    methods = list(dict.fromkeys(row["method"] for row in outcomes[0].summary))
    header = ["Setting", "Source", "n", *methods]
    for lower, higher in zip(methods, methods[1:]):
        header += [f"{higher} − {lower}", "Adjusted p"]
    rows = []
    for source in SOURCES:
        for outcome in outcomes:
            means = rows_with(outcome.summary, source=source, metric="nsdr")
            tests = rows_with(outcome.tests, source=source, metric="nsdr")
            rows.append([
                outcome.title, source, means[0]["n"],
                *(f"{float(row['mean']):.2f}" for row in means),
                *(text for test in tests for text in evidence(test, "p_adjusted")),
            ])
    return (
        f"## One setting changed at a time\n\n{markdown(header, rows)}\n"
        "- GNSDR in dB, profile fast. Differences are plain means over the n clips, with one-tailed"
        " paired t-tests.\n"
    )


# A leaderboard's columns: heading, source, metric and average. The first ranks the rows.
RANKED = [
    ("Voice SDR", "vocals", "sdr", "median"),
    ("SIR", "vocals", "sir", "median"),
    ("SAR", "vocals", "sar", "median"),
    ("Whole-track SDR", "vocals", "global_sdr", "mean"),
    ("Accomp. SDR", "accompaniment", "sdr", "median"),
]


def leaderboard_row(outcome: Outcome, variant: Row) -> list[str]:
    figures = [
        rows_with(outcome.summary, source=source, metric=metric, **variant)[0][average]
        for _, source, metric, average in RANKED
    ]
    seconds = mean(sum(float(row[stage]) for stage in ("stft", "solve", "render"))
                   for row in rows_with(outcome.timings, **variant))
    return [label(**variant), *(f"{float(figure):.2f}" for figure in figures), f"{seconds:.2f}"]


def leaderboard(runner: Runner, name: str) -> str:
    outcome = runner.run(name, timed=True)
    ranked = sorted(rows_with(outcome.summary, source="vocals", metric="sdr"),
                    key=lambda row: -float(row["median"]))
    rows = [leaderboard_row(outcome, {key: row[key] for key in ("method", "k", "refinement")})
            for row in ranked]
    header = ["Method", *(column[0] for column in RANKED), "Seconds"]
    return (
        f"## {outcome.title}\n\n{markdown(header, rows)}\n"
        f"- In dB, over {ranked[0]['n']} clips; protocol museval, profile fast, and each method's"
        " defaults.\n"
        "- SDR, SIR and SAR are BSS Eval v4's medians over frames and then clips. The voice's"
        " whole-track SDR is a mean over clips.\n"
        "- `qpcp` is what `qpcp separate` does, and `informed` is that without `activity`. The"
        " ideal masks are oracles, which see the true sources.\n"
        f"- Seconds are the mean wall-clock time to separate one clip, on one core of"
        f" {outcome.cpu}.\n"
    )


def trained_systems(runner: Runner, name: str) -> str:
    # It shares the leaderboard's records, and so must not spoil their times.
    return runner.run(name, timed=True).table


def reproductions(runner: Runner, name: str) -> str:
    """Each run's table beside the published one, and then the notes on how ours was made."""
    pages = []
    for file in sorted((CONFIGS / name).glob("*.json"), reverse=True):
        outcome = runner.run(f"{name}/{file.stem}")
        own, published = outcome.table.split("\n## ")[:2]
        if not published.startswith("Beside"):
            raise StudyError(f"{runner.data} does not have the clips of {file.name}'s table")
        settings = next(line for line in own.splitlines() if "; protocol " in line)
        pages.append(f"## {outcome.title}\n{published.partition(chr(10))[2]}"
                     f"- Ours are from [{file.name}](../configs/{name}/{file.name}). "
                     f"{settings[settings.index('Layout'):]}\n")
    return "\n".join(pages)
