"""Prints a section of results/: which planted matrices each of the solver's loops recovers.

Run it through scripts/python.sh.
"""
import argparse
import itertools
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import qpcp
from tables import markdown

Array = NDArray[Any]

FIELDS = {"real": 1, "complex": 2, "quaternion": 4}
LOOPS = ["the paper's loop", "optimal"]
RECOVERED = 1e-3
LARGEST_SHARE = 0.5


def planted(field: str, side: int, rank: int, share: float, seed: int) -> tuple[Array, Array]:
    """A matrix of this rank, and the same with errors of modulus 1 in this share of its entries."""
    random = np.random.default_rng([seed, side, rank, round(1000 * share)])
    parts = FIELDS[field]

    def gaussian(rows: int, cols: int) -> Array:
        """As quaternions a + bi + cj + dk, whose expected squared modulus is 1/side."""
        values = random.normal(0, (side * parts) ** -0.5, (rows, cols, parts))
        return np.pad(values, ((0, 0), (0, 0), (0, 4 - parts)))

    (p, q), (r, s) = (np.moveaxis(factor.view(complex), 2, 0)
                      for factor in (gaussian(side, rank), gaussian(rank, side)))
    low_rank = np.stack([p @ r - q @ s.conj(), p @ s + q @ r.conj()], axis=2).view(float)
    errors = gaussian(side, side)
    errors *= (random.random((side, side, 1)) < share) / np.linalg.norm(errors, 2, 2, keepdims=True)
    units = np.array({1: [1, 0, 0, 0], 2: [1, 1j, 0, 0], 4: np.eye(4)}[parts])
    return low_rank @ units, (low_rank + errors) @ units


def trial(field: str, side: int, rank: int, share: float, seed: int) -> list[bool]:
    """Whether each of `LOOPS` recovers the low-rank part."""
    truth, x = planted(field, side, rank, share, seed)
    paper, optimal = qpcp.pcp(x, profile="exact", jobs=1), qpcp.pcp(x, jobs=1)
    if not optimal.summary.converged:
        raise RuntimeError(f"no optimum was proved for {field, side, rank, share, seed}")
    limit = RECOVERED * np.linalg.norm(truth)
    return [bool(np.linalg.norm(parts.low_rank - truth) < limit) for parts in (paper, optimal)]


def draw(recovered: Array, shares: Array, file: Path) -> None:
    """`recovered` is by field, share of errors, rank, trial and loop."""
    picture = Figure(figsize=(9, 5.8), layout="constrained")
    panels = picture.subplots(len(LOOPS), len(FIELDS), sharex=True, sharey=True)
    for (row, loop), (col, field) in itertools.product(enumerate(LOOPS), enumerate(FIELDS)):
        mesh = panels[row, col].pcolormesh(shares, shares, recovered[col, ..., row].mean(axis=2),
                                           vmin=0, vmax=1, cmap="cividis")
        panels[row, col].set(title=f"{field}, {loop}", aspect="equal")
    picture.supxlabel("rank / n")
    picture.supylabel("share of entries with errors")
    picture.colorbar(mesh, ax=panels, label="share of synthetic problems recovered", shrink=0.8)
    picture.savefig(file, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=100)
    parser.add_argument("--steps", type=int, default=10, help="along each axis of the grid")
    parser.add_argument("--trials", type=int, default=5, help="in each cell")
    parser.add_argument("--picture", type=Path,
                        default=Path(__file__).parents[1] / "results/phase-transition.png")
    args = parser.parse_args()
    ranks = np.arange(1, args.steps + 1) * max(int(LARGEST_SHARE * args.side / args.steps), 1)
    shares = ranks / args.side
    cases = itertools.product(FIELDS, shares, ranks, range(args.trials))
    warnings.simplefilter("ignore", qpcp.ConvergenceWarning)
    warnings.simplefilter("ignore", qpcp.DataWarning)
    with ThreadPoolExecutor() as pool:
        outcomes = [pool.submit(trial, field, args.side, rank, share, seed)
                    for field, share, rank, seed in cases]
    recovered = np.reshape([outcome.result() for outcome in outcomes],
                           (len(FIELDS), args.steps, args.steps, args.trials, len(LOOPS)))

    draw(recovered, shares, args.picture)
    rows = [[field, *(str(count.sum()) for count in (paper, optimal, paper & ~optimal))]
            for field, (paper, optimal) in zip(FIELDS, np.moveaxis(recovered, -1, 1))]
    print(f"""## Phase transition
Which **synthetic** matrices PCP recovers, after Fig. 1 of Candès, Li, Ma and Wright, "Robust
principal component analysis?" (2011). Each is n×n with n = {args.side}: the product of two Gaussian
factors whose entries have the variance 1/n, with errors of modulus 1 and random phase in a share of
its entries. It counts as recovered if, at k = 1, A is within {RECOVERED:.1%} of that product in the
Frobenius norm. The paper's loop is the profile `exact`.
Every solve of `optimal` proved its gap.

![The share recovered, by rank and share of errors]({args.picture.name})

Each cell has {args.trials} problems, and each field {recovered[0, ..., 0].size}. Of those:

{markdown(["field", *(f"recovered by {loop}" for loop in LOOPS), "by the first alone"], rows)}""",
          end="")


if __name__ == "__main__":
    main()
