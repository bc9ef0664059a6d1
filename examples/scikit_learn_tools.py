"""
With scikit-learn's tools
=========================

From a column of dates to a chosen forecaster, with a pipeline, a search and ensembles.
"""

import pickle

import pandas as pd
from _setup import panels, save, show, start
from sklearn.ensemble import BaggingRegressor, VotingRegressor
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit, cross_val_score
from sklearn.pipeline import Pipeline

from sksrgm import AutoSRGM, DelayedSShaped, GoelOkumoto, MusaOkumoto, PowerLaw
from sksrgm.datasets import load_dataset
from sksrgm.metrics import forecast_score
from sksrgm.plotting import ForecastDisplay
from sksrgm.preprocessing import ElapsedTime

options = start(__doc__)
log = load_dataset("musa_sys1_daily")
# The log is real; its dates are made up.
X = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=len(log.t))})
y = log.y

# %%
# Choose by past forecasts
# ------------------------
# `ElapsedTime` turns the dates into days of testing. ``TimeSeriesSplit`` hides the days after each
# cut, and `forecast_score` judges the forecast for them, with its interval. Higher is better.
pipeline = Pipeline([("days", ElapsedTime()), ("model", AutoSRGM())])
curves = [GoelOkumoto, DelayedSShaped, MusaOkumoto, PowerLaw]
candidates = [AutoSRGM(), *(curve(loss="poisson_counts") for curve in curves)]
cv = TimeSeriesSplit(4, test_size=12)
search = GridSearchCV(pipeline, {"model": candidates}, cv=cv, scoring=forecast_score).fit(X, y)

names = [type(model).__name__ for model in candidates]
scores = pd.DataFrame(search.cv_results_, index=names).filter(regex="(split.*|mean)_test_score")
show("Forecast scores", scores.rename(columns=lambda name: name.removesuffix("_test_score")))

# %%
# Store the winner, and forecast up to a date
# -------------------------------------------
best = pickle.loads(pickle.dumps(search.best_estimator_))
days, model = best["days"], best["model"]
release = pd.DataFrame({"date": ["2024-05-01"]})
show(f"{names[search.best_index_]}, to 1 May", model.forecast(days.transform(release)))

figure, ((left, right),) = panels(1, 2)
left.barh(names, -scores["mean_test_score"])
left.set(xlabel="Minus the mean score: shorter is better")
left.invert_yaxis()
ForecastDisplay.from_estimator(model, days.transform(X), y, ax=right)
right.set(xlabel="Days of testing", title=names[search.best_index_])
save(options, figure, "scikit_learn_tools")

# %%
# Ensembles
# ---------
# scikit-learn's ensembles give a curve but no interval, so they are scored by its error.
for ensemble in (
    BaggingRegressor(DelayedSShaped(), random_state=0),
    VotingRegressor([("exponential", GoelOkumoto()), ("s-shaped", DelayedSShaped())]),
):
    pipeline.set_params(model=ensemble)
    errors = -cross_val_score(pipeline, X, y, cv=cv, scoring="neg_root_mean_squared_error")
    print(f"{type(ensemble).__name__}: forecast RMSE {errors.mean():.1f}")
