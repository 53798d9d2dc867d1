"""Principal component pursuit as a scikit-learn transformer. It does not need scikit-learn."""
import inspect
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import Floats, as_count, as_real_array
from ._solver import Noise, Profile, as_matrix_with_gaps, pcp


class RobustPCA:
    """Finds the principal axes of a real matrix in spite of gross errors in some of its entries.

    `fit` splits X, of shape (samples, features), by `qpcp.pcp`, and takes the axes of the low-rank
    part. Like `TruncatedSVD`, and unlike `PCA`, it does not centre the data.

    Parameters
    ----------
    n_components : the number of axes to keep; by default the rank of the low-rank part.
    k, lam, profile, gap, noise, tolerance, max_iterations, jobs : as for `qpcp.pcp`.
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
        k: float = 1,
        lam: float | None = None,
        missing: float | None = None,
        profile: Profile | None = None,
        gap: float | None = None,
        noise: Noise = None,
        tolerance: float | None = None,
        max_iterations: int | None = None,
        jobs: int | None = None,
    ) -> None:
        self.n_components = n_components
        self.k = k
        self.lam = lam
        self.missing = missing
        self.profile = profile
        self.gap = gap
        self.noise = noise
        self.tolerance = tolerance
        self.max_iterations = max_iterations
        self.jobs = jobs

    def fit(self, X: ArrayLike, y: object = None) -> "RobustPCA":
        """Splits X and finds its axes. `y` is ignored."""
        matrix, gaps = self._as_samples(X)
        options: dict[str, Any] = {**self.get_params(), "missing": gaps}
        wanted = options.pop("n_components")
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

    def transform(self, X: ArrayLike) -> Floats:
        """Each row's least-squares coordinates on the axes, from its entries that are not missing.

        Gross errors in X are not removed. For the training data without them, pass `low_rank_`.
        """
        self._require_fitted()
        matrix, gaps = self._as_samples(X)
        if matrix.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {matrix.shape[1]} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input"
            )
        names = _column_names(X)
        if names is not None and any(names != getattr(self, "feature_names_in_", names)):
            raise ValueError("X must have the columns that were passed to fit, in the same order")
        coordinates: Floats = np.where(gaps, 0, matrix) @ self.components_.T
        for row in np.flatnonzero(gaps.any(axis=1)):
            seen = ~gaps[row]
            axes = self.components_.T[seen]
            coordinates[row] = np.linalg.lstsq(axes, matrix[row, seen], rcond=None)[0]
        return coordinates

    def fit_transform(self, X: ArrayLike, y: object = None) -> Floats:
        """`fit`, then `transform`."""
        return self.fit(X).transform(X)

    def inverse_transform(self, X: ArrayLike) -> Floats:
        """The rows that have these coordinates on the axes."""
        self._require_fitted()
        coordinates = as_real_array("X", X)
        if coordinates.shape[1:] != (self.n_components_,):
            raise ValueError(
                f"X has shape {coordinates.shape}, but must be (samples, {self.n_components_})"
            )
        return coordinates @ self.components_

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """The names of `transform`'s columns."""
        self._require_fitted()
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

    def _as_samples(self, X: ArrayLike) -> tuple[Floats, NDArray[np.bool_]]:
        # scikit-learn's checks look for the words of these messages.
        shape = as_real_array("X", X.data if isinstance(X, np.ma.MaskedArray) else X).shape
        if len(shape) != 2:
            raise ValueError(f"X has shape {shape}. Reshape your data to (samples, features).")
        if shape[1] == 0:
            raise ValueError(
                f"X has 0 feature(s) (shape={shape}) while a minimum of 1 is required."
            )
        return as_matrix_with_gaps("X", X, self.missing)

    def _require_fitted(self) -> None:
        if hasattr(self, "components_"):
            return
        message = f"this {type(self).__name__} is not fitted yet; call fit first"
        try:
            from sklearn.exceptions import NotFittedError
        except ImportError:
            raise ValueError(message) from None
        raise NotFittedError(message)


def _column_names(X: object) -> NDArray[np.object_] | None:
    names = list(getattr(X, "columns", []))
    return np.array(names, object) if names and all(isinstance(n, str) for n in names) else None
