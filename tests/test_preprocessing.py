"""Dates to time."""

import datetime
import pickle

import numpy as np
import pandas as pd
import pytest
import skops.io
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

from sksrgm import GoelOkumoto
from sksrgm.preprocessing import ElapsedTime

# Summer time began in Berlin on the 31st.
TEXT = ["2024-04-02", "2024-03-29", "2024-03-30"]
DATES = pd.to_datetime(TEXT)
BERLIN = DATES.tz_localize("Europe/Berlin")


@pytest.mark.parametrize(
    "X",
    [
        TEXT,
        [[text] for text in TEXT],
        DATES,
        BERLIN,
        list(BERLIN),
        DATES.to_period("D"),
        DATES.to_numpy().astype("datetime64[D]")[:, None],
        pd.Series(TEXT, dtype="category"),
        pd.DataFrame({"date": DATES.date}),
        pd.DataFrame({"date": BERLIN}),
        ["2024-04-02T02:00:00+02:00", "2024-03-29T00:00:00Z", "2024-03-30T01:00:00.000+0100"],
    ],
)
def test_the_first_date_is_day_one(X):
    assert_allclose(ElapsedTime().fit_transform(X), [[5], [1], [2]])


@pytest.mark.parametrize(
    ("settings", "X", "expected"),
    [
        ({"unit": "week"}, DATES, [1 + 4 / 7, 1, 1 + 1 / 7]),
        ({"origin": "2024-03-20"}, BERLIN, [13, 9, 10]),
        ({"origin": datetime.date(2024, 3, 30)}, DATES, [3, -1, 0]),
        ({"unit": "hour", "origin": "2024-03-29"}, BERLIN, [95, 0, 24]),
    ],
)
def test_units_and_origins(settings, X, expected):
    assert_allclose(ElapsedTime(**settings).fit_transform(X).ravel(), expected)


def test_a_pipeline_keeps_names_and_can_be_stored(printer):
    dates = pd.date_range("2024-03-20", periods=len(printer.t), tz="Europe/Berlin")
    log = pd.DataFrame({"date": dates}, index=7 + np.arange(len(dates)))
    pipeline = make_pipeline(
        ElapsedTime().set_output(transform="pandas"), GoelOkumoto(time_column="date")
    )
    times = pipeline.fit(log, printer.y)[:-1].transform(log)
    assert times.equals(pd.DataFrame({"date": np.arange(1.0, len(log) + 1)}, log.index))
    assert pipeline[0].origin_ == pd.Timestamp("2024-03-19", tz="Europe/Berlin")
    stored = skops.io.dumps(pipeline)
    trusted = skops.io.get_untrusted_types(data=stored)
    for copy in (skops.io.loads(stored, trusted=trusted), pickle.loads(pickle.dumps(pipeline))):
        assert_allclose(copy.predict(log), pipeline.predict(log))


@pytest.mark.parametrize(
    ("X", "message"),
    [
        ([45293, 45294], "origin='1899-12-30'"),
        (["01/02/2024", "02/02/2024"], "'01/02/2024'.*format="),
        (["2024-01-01", None], "no date.*position 1"),
        (["2024-01-01", ""], "no date.*position 1"),
        (["2024-01-01", "2024-01-02T00:00Z"], "time zone"),
        (pd.DataFrame({"a": DATES, "b": BERLIN}), "time zone"),
        ([], "no dates"),
    ],
)
def test_what_is_no_date_is_refused(X, message):
    with pytest.raises(ValueError, match=message):
        ElapsedTime().fit(X)


def test_rows_longer_than_the_unit_get_a_warning():
    with pytest.warns(UserWarning, match="7 days apart.*Set unit"):
        ElapsedTime().fit(pd.date_range("2024-01-01", periods=5, freq="7D"))


class FromNumbers(ElapsedTime):
    """scikit-learn's checks pass numbers, so these stand for days after a date."""

    def fit(self, X, y=None):
        return super().fit(as_dates(X), y)

    def transform(self, X):
        return super().transform(as_dates(X))


def as_dates(X):
    if isinstance(X, pd.DataFrame):
        return X.apply(lambda days: pd.to_datetime(days, unit="D"))
    if sparse.issparse(X):
        return X
    days = np.asarray(X)
    if not days.ndim or days.dtype.kind not in "iufO":
        return X
    with np.errstate(invalid="ignore"):
        return (days.astype(float) * 86_400).astype("datetime64[s]")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_common_checks():
    results = estimator_checks.check_estimator(FromNumbers(), on_fail=None, on_skip=None)
    failed = {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
    # One demands that a vector be refused, and one that complex numbers be named as such.
    assert list(failed) == ["check_complex_data", "check_fit1d"], failed
    assert len(results) > 40


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "check",
    [
        "check_set_output_transform",
        "check_set_output_transform_pandas",
        "check_transformer_get_feature_names_out",
        "check_transformer_get_feature_names_out_pandas",
        "check_dataframe_column_names_consistency",
        "check_get_feature_names_out_error",
    ],
)
def test_output_and_name_checks(check):
    getattr(estimator_checks, check)("FromNumbers", FromNumbers())
