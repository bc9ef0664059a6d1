"""What a user's type checker must see. An ignore comment fails if its mistake goes unnoticed."""

from typing import assert_type

import sksrgm
from sksrgm import GoelOkumoto
from sksrgm.datasets import fetch_dataset, load_dataset
from sksrgm.io import FailureData

data = assert_type(load_dataset("musa_sys1"), FailureData)
assert_type(fetch_dataset("musa_sys1"), FailureData)
X, y = sksrgm.datasets.load_dataset("musa_sys1", return_X_y=True)
model = assert_type(sksrgm.GoelOkumoto("gwo", loss=data.loss).fit(X, y), GoelOkumoto)
assert_type(model.time_to_intensity(1e-4), float)
assert_type(sksrgm.metrics.forecast_score(model, X[-1:], y[-1:]), float)
assert_type(sksrgm.trend.laplace_factor(data.t, data.y).verdict, str)
assert_type(sksrgm.__version__, str)


def mistakes() -> None:
    """Hold lines that must be rejected."""
    sksrgm.GoelOkumotto()  # type: ignore[attr-defined]
    GoelOkumoto(n_runs="many")  # type: ignore[arg-type]
    len(load_dataset("musa_sys1").times)  # type: ignore[attr-defined]
