"""qpcp.RobustPCA, against scikit-learn's own checks."""
import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose
from sklearn.exceptions import NotFittedError
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from qpcp import RobustPCA
from samples import corrupted

LOW_RANK, SPARSE = corrupted()


@pytest.mark.filterwarnings("ignore:.*does not inherit from", "ignore:Skipping check",
                            "ignore::qpcp.DataWarning")
def test_scikit_learns_checks_pass():
    estimator_checks.check_estimator(RobustPCA())
    for check in ("dataframe_column_names_consistency", "transformer_get_feature_names_out_pandas",
                  "set_output_transform", "set_output_transform_pandas",
                  "global_output_transform_pandas"):
        getattr(estimator_checks, f"check_{check}")("RobustPCA", RobustPCA(projection="robust"))


def test_the_axes_are_those_of_the_clean_data():
    model = RobustPCA().fit(LOW_RANK + SPARSE)
    _, values, axes = np.linalg.svd(LOW_RANK)
    assert_allclose(model.singular_values_, values[:2], rtol=1e-5)
    assert_allclose(abs(model.components_ @ axes[:2].T), np.eye(2), atol=1e-5)
    assert_allclose(model.inverse_transform(model.transform(LOW_RANK)), LOW_RANK, atol=1e-4)


def test_rows_with_gaps_get_their_true_coordinates():
    x = np.where(np.random.default_rng(0).random(LOW_RANK.shape) < 0.1, np.nan, LOW_RANK)
    model = RobustPCA(missing=np.nan)
    assert_allclose(model.fit_transform(x), model.transform(LOW_RANK), atol=1e-3)


def test_a_grid_search_over_a_pipeline_finds_the_rank():
    search = GridSearchCV(make_pipeline(RobustPCA(), LinearRegression()),
                          {"robustpca__n_components": [1, 2]}, cv=2)
    search.fit(LOW_RANK, LOW_RANK[:, 0])
    assert repr(search.best_estimator_[0]) == "RobustPCA(n_components=2)"


def test_columns_are_known_by_name():
    frame = pandas.DataFrame(LOW_RANK).add_prefix("c")
    with pytest.raises(NotFittedError):
        RobustPCA().transform(frame)
    model = RobustPCA().fit(frame)
    assert list(model.get_feature_names_out()) == ["robustpca0", "robustpca1"]
    with pytest.raises(ValueError, match="same order"):
        model.transform(frame.iloc[:, ::-1])


def test_new_rows_are_split_and_projected_without_their_outliers():
    x = LOW_RANK + SPARSE
    x[50, :9] = np.nan
    model = RobustPCA(projection="robust", missing=np.nan).fit(x[:45])
    low_rank, sparse = model.split(x[45:])
    assert_allclose(low_rank, LOW_RANK[45:], atol=1e-5)
    assert_allclose(sparse, np.where(np.isnan(x), 0, SPARSE)[45:], atol=1e-5)
    assert_allclose(model.inverse_transform(model.transform(x[45:])), low_rank)
    assert np.abs(model.inverse_transform(model.set_params(projection="plain").transform(x[45:]))
                  - low_rank).max() > 0.1
    with pytest.raises(ValueError, match="projection is 'l1'"):
        RobustPCA(projection="l1").fit(LOW_RANK)


def test_a_search_without_targets_finds_the_rank():
    x = LOW_RANK + SPARSE + np.random.default_rng(0).normal(0, 0.1, SPARSE.shape)
    with pytest.warns(match="dense noise"):
        search = GridSearchCV(RobustPCA(), {"n_components": [1, 2, 12]}, cv=2).fit(x)
    assert search.best_params_ == {"n_components": 2}


def test_frames_go_in_with_na_and_come_out_with_names():
    frame = pandas.DataFrame(LOW_RANK + SPARSE, index=np.arange(60) + 7).convert_dtypes()
    output = make_pipeline(StandardScaler(), RobustPCA(2)).set_output(
        transform="pandas").fit_transform(frame)
    assert list(output.columns) == ["robustpca0", "robustpca1"] and output.index[0] == 7
    frame.iloc[3, 4] = pandas.NA
    assert_allclose(RobustPCA(missing=np.nan).fit(frame).low_rank_, LOW_RANK, atol=1e-5)
