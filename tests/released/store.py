"""Store models of every kind, and their answers, with whichever sksrgm is on the path."""

import io
import json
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
from sksrgm.io import FailureData, read_failures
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
    fitted = {name: model.fit(t, y) for name, model in unfitted.items()}
    scaled_times = 20 * times.t / times.t[-1]
    if sksrgm.__version__ != "0.1.0":
        fitted["covariates"] = sksrgm.CovariateModel().fit(np.c_[t, t % 2], y)
        for name in ("JelinskiMoranda", "MorandaGeometric", "LittlewoodVerrall"):
            fitted[name] = getattr(sksrgm, name)().fit(scaled_times, times.y)
    if sksrgm.__version__ not in ("0.1.0", "0.2.0", "0.3.0"):
        fitted["releases"] = sksrgm.MultiRelease([(load_dataset("printer_2"), 25)], 22).fit(t, y)
        fitted["fixing"] = sksrgm.DetectionCorrection().fit(t, np.c_[y, np.append(0, y[:-1])])
    return fitted | {
        "times": GoelOkumoto(loss=times.loss).fit(scaled_times, times.y),
        "weights": GoelOkumoto(loss=counts.loss).fit(t, y, np.linspace(0.5, 1.5, len(t))),
        "no optimum": GoelOkumoto(loss=counts.loss).fit(t, t**2),
        "pipeline": make_pipeline(MaxAbsScaler(), GoelOkumoto()).fit(t[:, None], y),
    }


def predictions(model):
    times_and_covariate = np.array([[3.0, 1], [20, 0], [40, 0]])
    return model.predict(times_and_covariate[:, : model.n_features_in_])


def answers(model):
    """Return what a fitted model says, as numbers."""
    said = {"predict": predictions(model)}
    if isinstance(model, sksrgm.BaseSRGM) and model.n_features_in_ == 1:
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
    if sksrgm.__version__ != "0.1.0":
        hours = pd.DataFrame({"Hours": [8.0, 6.0]})
        stored["backlog"] = FailureData(
            [1, 2], [3, 5], covariates=hours, resolved=[0, 2], still_open=3
        )
    if sksrgm.__version__ not in ("0.1.0", "0.2.0"):
        issues = [{"key": f"A-{n}", "fields": {"created": f"2024-03-0{n}"}} for n in (1, 2, 3)]
        stored["first page"] = read_failures(
            io.StringIO(json.dumps({"total": 9, "issues": issues}))
        )
    (folder / "models.pickle").write_bytes(pickle.dumps(stored))
    joblib.dump(stored, folder / "models.joblib")
    (folder / "answers.pickle").write_bytes(pickle.dumps(said))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    store(Path(sys.argv[1]))
