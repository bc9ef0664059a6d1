"""The optimizers on the curves' losses. Every curve and optimizer comes up in each space."""

from itertools import cycle

import numpy as np
import pytest
from support import TRUTHS, fit_quietly, known

from sksrgm import all_curves
from sksrgm.optimizers import OPTIMIZERS

T = np.linspace(0.5, 10, 20)
NAMES = list(OPTIMIZERS)
SAMPLE = [
    (curve, optimizer, space)
    for space, names in (("auto", NAMES), ("raw", NAMES[::-1]))
    for curve, optimizer in zip(all_curves(), cycle(names))
]


@pytest.mark.parametrize(("curve", "optimizer", "space"), SAMPLE)
def test_the_best_of_three_runs_fits_better_than_the_true_curve(curve, optimizer, space):
    truth = {"a": 200, **TRUTHS[curve.__name__]}
    true_model = known(curve, **truth)
    y = true_model.sample(T, random_state=0).y
    # The papers give a raw search a box around the answer.
    bounds = {name: (value / 3, value * 3) for name, value in truth.items()}
    settings = {"search_space": space, "bounds": bounds if space == "raw" else None}
    model = fit_quietly(curve(optimizer, n_runs=3, random_state=0, **settings), T, y)
    assert model.loss_ == pytest.approx(np.mean((model.predict(T) - y) ** 2), rel=1e-6)
    assert model.loss_ < np.mean((true_model.predict(T) - y) ** 2)

    lowest = fit_quietly(curve(**settings), T, y).loss_
    assert model.loss_ >= lowest * (1 - 1e-6)
    if space == "auto" and len(curve.parameters) <= 2:
        assert model.loss_ < 1.05 * lowest
    # A fit has stopped short if its RMSE is 0.1% too high.
    if not 1.0019 < model.loss_ / lowest < 1.003:
        assert (model.status_ == "stopped short") == (model.loss_ > 1.003 * lowest)
