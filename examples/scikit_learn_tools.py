"""Growth models in pipelines, searches and ensembles."""

import pickle

from sklearn.base import clone
from sklearn.ensemble import BaggingRegressor, VotingRegressor
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit, cross_val_score
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer

from sksrgm import GoelOkumoto, MusaOkumoto, PowerLaw
from sksrgm.datasets import load_dataset
from sksrgm.optimizers import GreyWolf

X, y = load_dataset("musa_sys1", return_X_y=True)
forward = {"cv": TimeSeriesSplit(3), "scoring": "neg_root_mean_squared_error"}

pipeline = Pipeline([("hours", FunctionTransformer(lambda s: s / 3600)), ("model", GoelOkumoto())])
grid = [
    {
        "model": [GoelOkumoto(random_state=0), PowerLaw(random_state=0)],
        "model__optimizer": [None, "pso"],
    },
    {
        "model": [MusaOkumoto(GreyWolf(), random_state=0)],
        "model__optimizer__population_size": [10, 30],
    },
]
search = GridSearchCV(pipeline, grid, **forward).fit(X, y)
best = search.best_estimator_["model"]
print(f"Best: {best}, with {best.intensity():.2f} failures an hour at the end")

for ensemble in (
    BaggingRegressor(MusaOkumoto(), random_state=0),
    VotingRegressor([("exponential", GoelOkumoto()), ("power", PowerLaw())]),
):
    error = -cross_val_score(ensemble, X, y, **forward).mean()
    print(f"{type(ensemble).__name__}: forecast RMSE {error:.1f}")

print("Unpickled:", pickle.loads(pickle.dumps(best)).params_)
print("Cloned and fitted in seconds:", clone(best).fit(X, y).params_)
