"""
Grey wolf
=========

Sheta and Abdel-Raouf: three curves fitted by the grey wolf optimizer, with MMRE and VAF.
"""

import pandas as pd
from _setup import load, panels, save, show, start

from sksrgm import DelayedSShaped, GoelOkumoto, PowerLaw
from sksrgm.metrics import correlation, mean_magnitude_relative_error, variance_accounted_for
from sksrgm.optimizers import GreyWolf
from sksrgm.plotting import ActualVsPredictedDisplay, ConvergenceDisplay, FitDisplay

# a, b, MMRE and VAF from its tables. Five MMREs are printed as sums, and are divided here.
PAPER = {
    ("tohma_109", "GoelOkumoto"): (717.098, 0.01495539, 0.19027, 97.347),
    ("tohma_109", "PowerLaw"): (24.541, 0.684974, 37.05 / 109, 94.394),
    ("tohma_109", "DelayedSShaped"): (562.3995, 0.04947323, 8.8572 / 109, 99.268),
    ("tohma_111", "GoelOkumoto"): (538.6468, 0.02568317, 0.19998, 96.536),
    ("tohma_111", "PowerLaw"): (30, 0.625803, 0.32297, 88.343),
    ("tohma_111", "DelayedSShaped"): (486.3256, 0.06691487, 0.072361, 98.536),
    ("tohma_46", "GoelOkumoto"): (422.5453, 0.02324815, 15.683 / 46, 97.611),
    ("tohma_46", "PowerLaw"): (16.4506, 0.746282, 22.736 / 46, 97.566),
    ("tohma_46", "DelayedSShaped"): (280.2617, 0.09711093, 8.3919 / 46, 94.701),
}


def measures(model, log):
    fitted = model.predict(log.t)
    return {
        **model.params_,
        "rmse": model.loss_**0.5,
        "mmre": mean_magnitude_relative_error(log.y, fitted),
        "vaf": variance_accounted_for(log.y, fitted),
        "r": correlation(log.y, fitted),
    }


options = start(__doc__)
logs = load(options, "tohma_109", "tohma_111", "tohma_46")
figure, axes = panels(len(logs), 3)
rows = {}
for (dataset, log), (left, middle, right) in zip(logs.items(), axes, strict=True):
    for curve in (GoelOkumoto, PowerLaw, DelayedSShaped):
        name = curve.__name__
        # The paper states several boxes; this is the one that holds all of its own answers.
        box = {"a": (0, 1000), "b": (0, 1)}
        model = curve(GreyWolf(30, 50), search_space="raw", bounds=box, n_runs=10, random_state=0)
        rows[dataset, name, "ours"] = measures(model.fit(log.t, log.y), log)
        if (dataset, name) in PAPER:
            a, b, mmre, vaf = PAPER[dataset, name]
            given = curve(fixed={"a": a, "b": b}).fit(log.t, log.y)
            rows[dataset, name, "paper's a and b"] = measures(given, log)
            rows[dataset, name, "as printed"] = {"mmre": mmre, "vaf": vaf}
        FitDisplay.from_estimator(model, log.t, log.y, ax=left)
        ConvergenceDisplay.from_estimator(model, name=name, ax=middle)
        ActualVsPredictedDisplay.from_estimator(model, log.t, log.y, ax=right)
    left.set_title(dataset)
show("Best of 10 runs of 30 wolves and 50 iterations", pd.DataFrame(rows).T)
save(options, figure, "grey_wolf")
