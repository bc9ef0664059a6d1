"""Count how often each curve's 90% forecasts and bands hold, on logs simulated from that curve.

The truths are the curve's maximum-likelihood fits to two real logs, whatever their status, and so
every simulated log counts too. The arguments are the names of curves; by default all, and a user's.
"""

import argparse
import warnings
import zlib

import numpy as np
from joblib import Parallel, delayed

import sksrgm
from sksrgm.datasets import load_dataset
from sksrgm.fitting import Parameter

LOGS, LOSSES = ["musa_sys1_daily", "printer_2"], ["poisson_counts", "squared_error"]
# In spans of the log.
FORECASTS, BANDS = np.array([1.2, 2]), np.array([0.5, 2])


class UsersCurve(sksrgm.GrowthModel):
    """Pham's Vtub curve with a growing fault content, typed as a paper prints it."""

    parameters = (
        Parameter.rate("b"),
        *map(Parameter.shape, ("c", "alpha", "beta")),
        Parameter.rate("d"),
    )

    def g(self, t, b, c, alpha, beta, d):
        """Return g(t)."""
        return (1 - (beta / (beta + np.expm1((b * t) ** c))) ** alpha) * (1 + d * t)


def holds(table, values):
    return ((table["lower"] <= values) & (values <= table["upper"])).tolist()


def hits(truth, t, loss, seed):
    """Return whether the forecasts, the bands of the failures and that of the intensity held."""
    warnings.simplefilter("ignore")
    end = t[-1]
    y, later = np.split(truth.sample([*t, *end * FORECASTS], random_state=seed).y, [len(t)])
    model = type(truth)(loss=loss).fit(t, y)
    return [
        *holds(model.forecast(end * FORECASTS, 0.9), later - y[-1]),
        *holds(model.band(end * BANDS, "failures", 0.9), truth.predict(end * BANDS)),
        *holds(model.band(end, "intensity", 0.9), truth.intensity(end)),
    ]


def coverage(curve, log, loss, n_logs):
    """Return the share of hits. Each case has seeds of its own, so their luck is independent."""
    data = load_dataset(log)
    truth = curve(loss="poisson_counts").fit(data.t, data.y)
    first = zlib.crc32(f"{curve.__name__} {log} {loss}".encode())
    tasks = (delayed(hits)(truth, data.t, loss, first + i) for i in range(n_logs))
    return np.mean(Parallel(n_jobs=-1)(tasks), axis=0)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    curves = {curve.__name__: curve for curve in (*sksrgm.all_curves(), UsersCurve)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("curves", nargs="*", default=list(curves))
    parser.add_argument("--logs", type=int, default=200)
    parser.add_argument("--losses", nargs="+", default=LOSSES)
    arguments = parser.parse_args()
    print("curve log loss forecast_1.2 forecast_2 band_0.5 band_2 intensity_1")
    for name in arguments.curves:
        for log in LOGS:
            for loss in arguments.losses:
                shares = coverage(curves[name], log, loss, arguments.logs)
                print(name, log, loss, *(100 * shares).round(1), flush=True)
