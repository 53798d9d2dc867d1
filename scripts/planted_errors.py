"""Prints the page on how near each solver's low-rank part comes to a planted one."""
import argparse
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import qpcp
from numpy.typing import NDArray
from pyrpca import rpca_pcp_ialm
from tensorly.decomposition import robust_pca

from tables import markdown

Array = NDArray[np.float64]


class Case(NamedTuple):
    rows: int
    cols: int
    rank: int
    outliers: float = 0.05
    noise: float = 0
    gaps: float = 0

    def plant(self, seed: int) -> tuple[Array, Array]:
        """The low-rank part, and the matrix with NaN in its gaps."""
        random = np.random.default_rng(seed)
        truth = random.normal(size=(self.rows, self.rank)) @ random.normal(
            size=(self.rank, self.cols))
        x = (truth + random.normal(0, self.noise, truth.shape)
             + random.normal(0, 10, truth.shape) * (random.random(truth.shape) < self.outliers))
        return truth, np.where(random.random(x.shape) < self.gaps, np.nan, x)


CASES = [
    Case(300, 200, 5), Case(700, 4, 2, outliers=0), Case(2000, 10, 1), Case(2000, 20, 2),
    Case(300, 200, 5, noise=0.1), Case(2000, 20, 2, noise=0.1),
    Case(300, 200, 5, gaps=0.5), Case(300, 200, 5, noise=0.1, gaps=0.5),
]


def automatic(x: Array, _: int) -> Array:
    return np.asarray(qpcp.pcp(x, "auto", missing=np.nan, refit=True,
                               noise="auto" if min(x.shape) >= 8 else None).low_rank)


def pyrpca(x: Array, _: int) -> Array:
    return np.asarray(rpca_pcp_ialm(np.nan_to_num(x), max(x.shape) ** -0.5, verbose=False)[0])


def tensorly(x: Array, _: int) -> Array:
    # It adds up the nuclear norms of both unfoldings, so PCP's λ counts twice.
    seen = ~np.isnan(x)
    return np.asarray(robust_pca(np.nan_to_num(x), seen, n_iter_max=300, verbose=0,
                                 reg_E=2 / np.sqrt(seen.mean() * max(x.shape)))[0])


def truncated_svd(x: Array, rank: int) -> Array:
    left, values, right = np.linalg.svd(np.nan_to_num(x), full_matrices=False)
    return np.asarray(left[:, :rank] * values[:rank] @ right[:rank] / np.isfinite(x).mean())


# Each is given the matrix and its rank.
SOLVERS: dict[str, Callable[[Array, int], Array]] = {
    "qpcp": lambda x, _: np.asarray(qpcp.pcp(x, missing=np.nan).low_rank),
    "qpcp, automatic": automatic,
    "pyrpca": pyrpca,
    "tensorly": tensorly,
    "SVD told the rank (oracle)": truncated_svd,
}


def row_of(case: Case, trials: int) -> list[str]:
    problems = [case.plant(seed) for seed in range(trials)]
    errors = [np.median([np.linalg.norm(solve(x, case.rank) - truth) / np.linalg.norm(truth)
                         for truth, x in problems]) for solve in SOLVERS.values()]
    least = case.noise * np.sqrt(
        (case.rows + case.cols - case.rank) / ((1 - case.gaps) * case.rows * case.cols))
    return [f"{case.rows}×{case.cols}", str(case.rank), f"{case.outliers:.0%}", f"{case.noise:g}",
            f"{case.gaps:.0%}", *(f"{error:.2g}" for error in errors), f"{least:.2g}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=5)
    parser.add_argument("--cases", type=int, help="only the first so many")
    args = parser.parse_args()
    warnings.simplefilter("ignore", qpcp.DataWarning)
    table = markdown(["Shape", "Rank", "Outliers", "σ", "Gaps", *SOLVERS, "Least for this noise"],
                     [row_of(case, args.trials) for case in CASES[:args.cases]])
    print(f"""# Planted matrices
How far each solver's low-rank part is from the planted one, as a share of its Frobenius norm: the
median of {args.trials} **synthetic** matrices. The factors are standard Gaussian, the outliers
ten times that, and the dense noise has the standard deviation σ.

{table}
- `qpcp` is `qpcp decompose` at its defaults. Automatic is with `--k auto --noise auto --refit`, but
  without `--noise` where there are fewer than 8 columns.
- pyrpca and tensorly have PCP's usual λ, as `qpcp` has. pyrpca and the SVD take no gaps, and get
  zeros there; the SVD's result is divided by the share of entries observed.
- The last column is σ·√(r(m + n − r)/p) over the expected norm, for the share p observed: about
  what least squares reaches if it is told the rank and there are no outliers.""")


if __name__ == "__main__":
    main()
