"""Score AutoSRGM and the usual practice on the percent protocol."""

import numpy as np
import pandas as pd
from _corpus import RecentRate, bursty_corpus, forecasts, musa_times, open_corpus, scores
from _timing import best_times
from sklearn.base import BaseEstimator, RegressorMixin

import sksrgm
from sksrgm import AutoSRGM, DelayedSShaped, GoelOkumoto
from sksrgm.datasets import fetch_dataset

RSRAT = [
    "GoelOkumoto", "Gamma", "Pareto", "TruncatedNormal", "LogNormal", "InflectionSShaped",
    "LogLogistic", "TruncatedGumbelMax", "Frechet", "TruncatedGumbelMin", "Weibull",
]  # fmt: skip


class BestOf(RegressorMixin, BaseEstimator):
    """The curve of the lowest AIC. It has no `forecast`, so it gets a Poisson interval."""

    def __init__(self, names, loss):
        self.names, self.loss = names, loss

    def fit(self, X, y):
        """Fit every curve and keep one."""
        fits = [getattr(sksrgm, name)(loss=self.loss).fit(X, y) for name in self.names]
        self.best_ = min(fits, key=lambda fit: getattr(fit, "aic_", 0))
        return self

    def predict(self, X):
        """Return that curve."""
        return self.best_.predict(X)


def methods(loss):
    return {
        "Goel-Okumoto by least squares, Poisson interval": BestOf(RSRAT[:1], "squared_error"),
        "Best AIC of Rsrat's 11, Poisson interval": BestOf(RSRAT, loss),
        "Rate of the last quarter, Poisson interval": RecentRate(),
        "GoelOkumoto by likelihood, its own forecast": GoelOkumoto(loss=loss),
        "AutoSRGM": AutoSRGM(loss=loss),
    }


def real_data():
    corpora = {
        "open": (open_corpus(), "counts"),
        "bursty": (bursty_corpus(), "counts"),
        "Musa's times": (musa_times(), "times"),
    }
    table = {
        name: {
            method: scores(forecasts(estimator, corpus, kind=kind))
            for method, estimator in methods(f"poisson_{kind}").items()
        }
        for name, (corpus, kind) in corpora.items()
        if corpus
    }
    print("error / coverage / interval score", pd.DataFrame(table).to_string(), sep="\n")
    for level in (0.5, 0.8, 0.95):
        covered = forecasts(AutoSRGM(), open_corpus(), coverage=level)["covered"]
        print(f"AutoSRGM's {level:.0%} interval holds {covered.mean():.3f} of {len(covered)}")


def simulated():
    t = np.arange(1.0, 51)
    for curve, b in ((GoelOkumoto, 0.05), (DelayedSShaped, 0.1)):
        for a in (100, 1000):
            truth = curve(fixed={"a": a, "b": b}).fit(t, t)
            logs = {seed: (t, truth.sample(random_state=seed).y) for seed in range(60)}
            auto, true = (
                forecasts(model, logs)["error"].mean()
                for model in (AutoSRGM(), BestOf([curve.__name__], "poisson_counts"))
            )
            print(f"{curve.__name__}, a = {a}: {auto:.3f} against {true:.3f}, {auto / true:.2f}x")


def speed():
    data = fetch_dataset("tohma_111")
    (seconds,) = best_times(lambda: AutoSRGM().fit(data.t, data.y).forecast([133, 222]))
    print(f"Fit and forecast on 111 rows: {seconds:.3f} s")


if __name__ == "__main__":
    real_data()
    simulated()
    speed()
