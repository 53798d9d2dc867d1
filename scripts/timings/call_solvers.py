"""Splits a real matrix with a package from PyPI, and saves the low-rank part."""
import argparse

import numpy as np


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package", choices=["pyrpca", "rpca"])
    parser.add_argument("matrix")
    parser.add_argument("low_rank")
    parser.add_argument("--rank", type=int, help="for rpca")
    parser.add_argument("--rho", type=float, default=1.5, help="for pyrpca; the default is its own")
    args = parser.parse_args()
    x = np.asarray(np.load(args.matrix), float)
    if args.package == "pyrpca":
        from pyrpca import rpca_pcp_ialm

        low_rank, _ = rpca_pcp_ialm(x, max(x.shape) ** -0.5, rho=args.rho, verbose=False)
        np.save(args.low_rank, low_rank)
    else:
        from rpca import RobustPCA

        # It subtracts the columns' means, and since they hold outliers, that adds one to the rank.
        model = RobustPCA(n_components=args.rank + 1, verbose=False)
        model.fit(x)
        np.save(args.low_rank, model.low_rank_ + model.mean_)


if __name__ == "__main__":
    main()
