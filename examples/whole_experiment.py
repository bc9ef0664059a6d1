"""
A paper's whole experiment
==========================

From a new curve to its release time: the table of criteria, the choice of optimizer, the estimates
with their confidence band, the cheapest release under a cost of our own, and its sensitivity.
"""

import numpy as np
import pandas as pd
from _setup import panels, save, show, start

from sksrgm import DelayedSShaped, GoelOkumoto, GrowthModel, InflectionSShaped, Weibull
from sksrgm.datasets import load_dataset
from sksrgm.fitting import Parameter
from sksrgm.model_selection import compare_models, compare_optimizers
from sksrgm.planning import optimal_release_time, sensitivity
from sksrgm.plotting import FitDisplay, SensitivityDisplay

options = start(__doc__)
log = load_dataset("musa_sys17_daily")


# %%
# The new curve
# -------------
# A fault is found once it has been met in each of c ways, and each way comes at the rate b.
class Exponentiated(GrowthModel):
    """m(t) = a (1 - exp(-b t))^c."""

    parameters = (Parameter.rate("b"), Parameter.shape("c"))

    def g(self, t, b, c):
        """Return the share of the faults that is found by each time."""
        return (-np.expm1(-b * t)) ** c


# %%
# Beside the known curves
# -----------------------
# The rows are in the order of ``cv_rmse``, the error of forecasts. The other criteria measure only
# the fit to the past.
curves = [Exponentiated, GoelOkumoto, DelayedSShaped, InflectionSShaped, Weibull]
table = compare_models(log.t, log.y, curves, criteria=True).set_index("model")
show("Least squares", table[["mse", "prr", "pp", "adjusted_r2", "poisson_aic", "cv_rmse"]])

# %%
# Which optimizer
# ---------------
# Each gets as many evaluations in the same box, and the rank-sum test compares their runs.
study = compare_optimizers(
    [Exponentiated(search_space="raw")],
    ["gwo", "pso", "de"],
    [log],
    n_runs=5 if options.quick else 30,
    max_evaluations=1500,
    n_jobs=options.jobs,
    random_state=0,
)
show("Losses of the runs", study.runs.groupby("optimizer")["loss"].agg(["min", "median", "max"]))
show("Rank-sum tests", study.pairwise(by="problem").drop(columns=["dataset", "model"]))

# %%
# The estimates and their band
# ----------------------------
# The likelihood gives the intervals. The band says where the true curve lies.
model = Exponentiated(loss=log.loss).fit(log.t, log.y)
show("Estimates, with 95% intervals", model.summary())

figure, ((totals, rates),) = panels(1, 2)
FitDisplay.from_estimator(model, log.t, log.y, coverage=0.95, ax=totals)
band = model.band(np.linspace(1, 100, 100), of="intensity")
rates.plot(band["time"], band["estimate"])
rates.fill_between(band["time"], band["lower"], band["upper"], alpha=0.2, linewidth=0)
totals.set(xlabel="Day")
rates.set(xlabel="Day", ylabel="Failures a day")
save(options, figure, "whole_experiment_fit")


# %%
# The release time
# ----------------
def cost(model, T):
    """Pay for the days of testing, for each failure, and for the risk of one in the first week."""
    failures = 100 * model.predict(T) + 1500 * model.remaining_failures(T)
    return 80 * T + failures + 5000 * (1 - model.reliability(7, T))


def release_time(model):
    return optimal_release_time(model, cost=cost).time


plan = optimal_release_time(model, cost=cost)
show("The cheapest release", pd.DataFrame([plan]))
moves = sensitivity(model, release_time)
show("Its day when one parameter moves", moves.pivot_table("value", "parameter", "change"))

figure, ((costs, lines),) = panels(1, 2)
days = np.linspace(log.t[-1], 2 * plan.time - log.t[-1])
costs.plot(days, [cost(model, day) for day in days])
costs.plot(plan.time, plan.cost, "o")
costs.set(xlabel="Day of release", ylabel="Expected cost")
SensitivityDisplay(moves, "the release time").plot(lines)
save(options, figure, "whole_experiment_release")
