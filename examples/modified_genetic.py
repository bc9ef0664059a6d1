"""
Modified genetic algorithm
==========================

Satyaprasad and Bharathi: the inflection S-shaped curve by a modified genetic algorithm.
"""

import numpy as np
import pandas as pd
from _setup import beside, panels, save, show, start

from sksrgm import InflectionSShaped
from sksrgm.datasets import load_dataset
from sksrgm.plotting import FitDisplay

# The parameters of its table I, and m(t) and R(x/t) in some rows of its tables II and III.
PAPER = {
    "mga_1": (
        {"a": 84.963130, "b": 0.039024},
        {1: (15.775220, 0.010092), 4: (81.185432, 0.584259), 12: (84.831278, 0.953727)},
    ),
    "mga_2": (
        {"a": 22.000137, "b": 0.093427},
        {1: (0.958339, 0.117618), 10: (18.653445, 0.404150), 23: (21.915210, 0.947745)},
    ),
}

options = start(__doc__)
figure, axes = panels(1, len(PAPER))
for ax, (dataset, (params, printed)) in zip(axes.flat, PAPER.items(), strict=True):
    log = load_dataset(dataset)
    given = InflectionSShaped(fixed={**params, "beta": 0.05}).fit(log.t, log.y)
    # x is the gap to the next failure.
    reliability = [*given.reliability(np.diff(log.t), log.t[:-1]), np.nan]
    columns = {"t": log.t, "m(t)": given.predict(log.t), "R(x/t)": reliability}
    table = pd.DataFrame(columns, index=log.y.astype(int))
    paper = pd.DataFrame(printed, index=["m(t)", "R(x/t)"]).T
    show(f"{dataset} with the paper's parameters", beside(table, paper))

    evolved = InflectionSShaped("mga", fixed={"beta": 0.05}, random_state=0).fit(log.t, log.y)
    best = InflectionSShaped(fixed={"beta": 0.05}).fit(log.t, log.y)
    fits = {"The paper's parameters": given, "Our MGA": evolved, "The optimum": best}
    rows = {name: {**model.params_, "rmse": model.loss_**0.5} for name, model in fits.items()}
    show("Fits", pd.DataFrame(rows).T)
    for name, model in fits.items():
        FitDisplay.from_estimator(model, log.t, log.y, name=name, ax=ax).ax_.set_title(dataset)
save(options, figure, "modified_genetic")
