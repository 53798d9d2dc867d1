"""Principal component pursuit as a scikit-learn transformer. It does not need scikit-learn."""
import importlib
import inspect
import sys
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _projection
from ._arguments import Floats, as_count, as_real_array
from ._solver import Noise, Profile, as_array_with_gaps, pcp


class RobustPCA:
    """Finds the principal axes of a real matrix in spite of gross errors in some of its entries.

    `fit` splits X, of shape (samples, features), by `qpcp.pcp`, and takes the axes of the low-rank
    part. Like `TruncatedSVD`, and unlike `PCA`, it does not centre the data.

    Parameters
    ----------
    n_components : the number of axes to keep; by default the rank of the low-rank part.
    projection : how `transform` finds a row's coordinates. "plain" is by least squares, which lets
        its gross errors in; "robust" is as `split` does.
    k, lam, profile, gap, noise, refit, tolerance, max_iterations, jobs : as for `qpcp.pcp`.
    missing : the value that marks missing entries, such as `numpy.nan`.

    Attributes
    ----------
    low_rank_, sparse_, summary_ : what `qpcp.pcp` gave for X.
    components_ : (n_components_, features), the right singular vectors of `low_rank_`.
    singular_values_ : (n_components_,), in falling order.
    n_components_, n_iter_, n_features_in_ : the numbers of axes, rounds and features.
    feature_names_in_ : X's column names, if it had any and all were strings.

    Examples
    --------
    >>> x = np.ones((40, 60))
    >>> x[3, 5] += 7
    >>> RobustPCA().fit_transform(x).shape
    (40, 1)
    """

    def __init__(
        self,
        n_components: int | None = None,
        *,
        projection: Literal["plain", "robust"] = "plain",
        k: float | Literal["auto"] = 1,
        lam: float | None = None,
        missing: float | None = None,
        profile: Profile | None = None,
        gap: float | None = None,
        noise: Noise = None,
        refit: bool = False,
        tolerance: float | None = None,
        max_iterations: int | None = None,
        jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.projection = projection
        self.k = k
        self.lam = lam
        self.missing = missing
        self.profile = profile
        self.gap = gap
        self.noise = noise
        self.refit = refit
        self.tolerance = tolerance
        self.max_iterations = max_iterations
        self.jobs = jobs

    def fit(self, X: ArrayLike, y: object = None) -> "RobustPCA":
        """Splits X and finds its axes. `y` is ignored."""
        matrix, gaps = self._as_samples(X)
        options: dict[str, Any] = {**self.get_params(), "missing": gaps}
        wanted = options.pop("n_components")
        if (projection := options.pop("projection")) not in ("plain", "robust"):
            raise ValueError(f"projection is {projection!r}, but must be 'plain' or 'robust'")
        if wanted is not None and as_count("n_components", wanted) > min(matrix.shape):
            raise ValueError(
                f"n_components is {wanted}, but X has n_samples = {matrix.shape[0]} and "
                f"n_features = {matrix.shape[1]}"
            )
        self.low_rank_, self.sparse_, self.summary_ = pcp(matrix, **options)
        self.n_components_ = self.summary_.rank if wanted is None else int(wanted)
        self.n_iter_ = len(self.summary_.iterations)
        self.n_features_in_ = matrix.shape[1]
        vars(self).pop("feature_names_in_", None)
        if (names := _column_names(X)) is not None:
            self.feature_names_in_ = names

        _, values, axes = np.linalg.svd(self.low_rank_, full_matrices=False)
        axes = axes[: self.n_components_]
        # An axis has no sign of its own: make its largest entry positive, as scikit-learn does.
        largest = np.take_along_axis(axes, np.abs(axes).argmax(axis=1, keepdims=True), axis=1)
        self.components_: Floats = axes * np.sign(largest)
        self.singular_values_: Floats = values[: self.n_components_]
        return self

    def transform(self, X: ArrayLike) -> Any:
        """Each row's coordinates on the axes, from its entries that are not missing."""
        matrix, gaps = self._as_new_samples(X)
        if self.projection == "robust":
            return self._as_output(self._robust_coordinates(matrix, gaps), X)
        return self._as_output(_projection.by_least_squares(matrix, gaps, self.components_), X)

    def fit_transform(self, X: ArrayLike, y: object = None) -> Any:
        """`fit`, then `transform`."""
        return self.fit(X).transform(X)

    def split(self, X: ArrayLike) -> tuple[Floats, Floats]:
        """The low-rank and the sparse part of new rows, each of which is split on its own.

        The first lies on the axes, with the least sum of absolute errors, and fills any gaps. The
        second holds the errors; if the fit had `noise`, only those of over three times that.
        """
        matrix, gaps = self._as_new_samples(X)
        low_rank = self._robust_coordinates(matrix, gaps) @ self.components_
        errors = np.where(gaps, 0, matrix - low_rank)
        return low_rank, np.where(np.abs(errors) > 3 * self.summary_.noise, errors, 0)

    def score(self, X: ArrayLike, y: object = None) -> float:
        """Minus the mean absolute error on a seeded tenth of X's entries, which `split` fills in
        from the rest. So more axes do not always score higher, and `GridSearchCV` can choose."""
        matrix, gaps = self._as_new_samples(X)
        hidden = np.random.default_rng(0).permutation(np.flatnonzero(~gaps))[::10]
        gaps = gaps.copy()
        gaps.flat[hidden] = True
        low_rank = self._robust_coordinates(matrix, gaps) @ self.components_
        return -float(np.abs(matrix - low_rank).flat[hidden].mean())

    def set_output(self, *, transform: str | None = None) -> "RobustPCA":
        """Has `transform` give a data frame of "pandas" or "polars", or by "default" an array."""
        if transform not in (None, "default", "pandas", "polars"):
            raise ValueError(f"transform is {transform!r}, but must be default, pandas or polars")
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}  # `clone` copies this name.
        return self

    def inverse_transform(self, X: ArrayLike) -> Floats:
        """The rows that have these coordinates on the axes."""
        self._require_fitted()
        coordinates = as_real_array("X", X)
        if coordinates.shape[1:] != (self.n_components_,):
            raise ValueError(
                f"X has shape {coordinates.shape}, but must be (samples, {self.n_components_})"
            )
        return coordinates @ self.components_

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names of `transform`'s columns."""
        self._require_fitted()
        if input_features is not None:  # scikit-learn's checks look for these words.
            if len(input_features) != self.n_features_in_:
                raise ValueError("input_features should have length equal to number of features "
                                 f"({self.n_features_in_}), got {len(input_features)}")
            if list(input_features) != list(getattr(self, "feature_names_in_", input_features)):
                raise ValueError("input_features is not equal to feature_names_in_")
        prefix = type(self).__name__.lower()
        return np.array([f"{prefix}{axis}" for axis in range(self.n_components_)], dtype=object)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: object) -> "RobustPCA":
        """Changes some of the constructor's arguments."""
        known = self.get_params()
        for name in params.keys() - known:
            raise ValueError(f"there is no parameter {name!r}; there are {', '.join(known)}")
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        parameters = inspect.signature(type(self)).parameters
        changed = (
            f"{name}={value!r}"
            for name, value in self.get_params().items()
            if repr(value) != repr(parameters[name].default)
        )
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> object:
        from sklearn.utils import InputTags, Tags, TargetTags, TransformerTags

        return Tags(
            estimator_type=None,
            target_tags=TargetTags(required=False),
            transformer_tags=TransformerTags(),
            input_tags=InputTags(allow_nan=str(self.missing) == "nan"),
        )

    def _robust_coordinates(self, matrix: Floats, gaps: NDArray[np.bool_]) -> Floats:
        return _projection.robustly(matrix, gaps, self.components_, self.summary_.noise)

    def _as_output(self, coordinates: Floats, X: object) -> Any:
        sklearn = sys.modules.get("sklearn")
        usual = sklearn.get_config()["transform_output"] if sklearn else "default"
        kind = getattr(self, "_sklearn_output_config", {}).get("transform", usual)
        if kind == "default":
            return coordinates
        frame, names = importlib.import_module(kind).DataFrame, self.get_feature_names_out()
        if kind == "polars":
            return frame(coordinates, list(names), orient="row")
        return frame(coordinates, X.index if isinstance(X, frame) else None, names)

    def _as_new_samples(self, X: ArrayLike) -> tuple[Floats, NDArray[np.bool_]]:
        self._require_fitted()
        names, known = _column_names(X), getattr(self, "feature_names_in_", None)
        if names is not None and known is not None and list(names) != list(known):
            raise ValueError(_about_names(list(names), list(known)))
        matrix, gaps = self._as_samples(X)
        if matrix.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {matrix.shape[1]} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input"
            )
        return matrix, gaps

    def _as_samples(self, X: ArrayLike) -> tuple[Floats, NDArray[np.bool_]]:
        # scikit-learn's checks look for the words of these messages.
        shape = as_real_array("X", X.data if isinstance(X, np.ma.MaskedArray) else X).shape
        if len(shape) != 2:
            raise ValueError(f"X has shape {shape}. Reshape your data to (samples, features).")
        if shape[1] == 0:
            raise ValueError(
                f"X has 0 feature(s) (shape={shape}) while a minimum of 1 is required."
            )
        matrix, _, gaps = as_array_with_gaps("X", X, self.missing)
        return matrix, gaps

    def _require_fitted(self) -> None:
        if hasattr(self, "components_"):
            return
        message = f"this {type(self).__name__} is not fitted yet; call fit first"
        try:
            from sklearn.exceptions import NotFittedError
        except ImportError:
            raise ValueError(message) from None
        raise NotFittedError(message)


def _about_names(names: list[str], known: list[str]) -> str:
    """It starts in scikit-learn's words, which its checks look for."""
    text = "The feature names should match those that were passed during fit.\n"
    for heading, odd in [("unseen at fit time", set(names) - set(known)),
                         ("seen at fit time, yet now missing", set(known) - set(names))]:
        if odd:
            text += f"Feature names {heading}:\n" + "".join(f"- {n}\n" for n in sorted(odd)[:5])
    if set(names) == set(known):
        text += "Feature names must be in the same order as they were in fit.\n"
    return text + "X must have the columns that were passed to fit, in the same order"


def _column_names(X: object) -> NDArray[np.object_] | None:
    names = list(getattr(X, "columns", []))
    return np.array(names, object) if names and all(isinstance(n, str) for n in names) else None
