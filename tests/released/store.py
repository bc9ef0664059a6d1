"""Store models of every kind, and their answers, with whichever sksrgm is on the path."""

import pickle
import sys
import warnings
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MaxAbsScaler

import sksrgm
from sksrgm.datasets import load_dataset
from sksrgm.io import FailureData
from sksrgm.optimizers import OPTIMIZERS


def models():
    """Return fitted models of every kind."""
    counts, times = load_dataset("printer_1"), load_dataset("mga_2")
    t, y, GoelOkumoto = counts.t, counts.y, sksrgm.GoelOkumoto
    unfitted = {curve.__name__: curve(loss=counts.loss) for curve in sksrgm.all_curves()}
    unfitted |= {
        f"optimizer={name}": GoelOkumoto(cls(8, 5), loss=counts.loss, n_runs=2, random_state=0)
        for name, cls in OPTIMIZERS.items()
    }
    unfitted |= {
        "least squares": GoelOkumoto(bounds={"a": (0, 500)}),
        "absolute error": sksrgm.DelayedSShaped(loss="absolute_error"),
        "ChangePoint": sksrgm.ChangePoint(sksrgm.Rayleigh(), loss=counts.loss, change_points=[6]),
        "MultiStage": sksrgm.MultiStage(n_stages=2),
        "AutoSRGM": sksrgm.AutoSRGM(),
        "AutoSRGM with curves": sksrgm.AutoSRGM([sksrgm.Weibull()]),
    }
    return {name: model.fit(t, y) for name, model in unfitted.items()} | {
        "times": GoelOkumoto(loss=times.loss).fit(20 * times.t / times.t[-1], times.y),
        "weights": GoelOkumoto(loss=counts.loss).fit(t, y, np.linspace(0.5, 1.5, len(t))),
        "no optimum": GoelOkumoto(loss=counts.loss).fit(t, t**2),
        "pipeline": make_pipeline(MaxAbsScaler(), GoelOkumoto()).fit(t[:, None], y),
    }


def answers(model):
    """Return what a fitted model says, as numbers."""
    said = {"predict": model.predict(np.array([[3.0], [20], [40]]))}
    if isinstance(model, sksrgm.BaseSRGM):
        few = {} if isinstance(model, sksrgm.AutoSRGM) else {"n_resamples": 19}
        said |= {"forecast": model.forecast([25, 40]), "status": model.status_}
        said["runs"] = getattr(model, "runs_", [])
        if type(model).__name__ in ("GoelOkumoto", "ChangePoint", "MultiStage", "AutoSRGM"):
            said["summary"] = model.summary(**few)
    return said


def store(folder):
    fitted = models()
    log = FailureData(
        [1, 2], [3, 5], "counts", "day", pd.Timestamp("2024-03-01"), "log", "A.", ("B",)
    )
    # After the answers, so that the files also hold whatever a model caches.
    said = {name: answers(model) for name, model in fitted.items()}
    stored = fitted | {"log": log, "unfitted": sksrgm.MultiStage(sksrgm.Weibull("gwo"))}
    (folder / "models.pickle").write_bytes(pickle.dumps(stored))
    joblib.dump(stored, folder / "models.joblib")
    (folder / "answers.pickle").write_bytes(pickle.dumps(said))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    store(Path(sys.argv[1]))
