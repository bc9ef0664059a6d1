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
def test_a_run_fits_well_and_says_if_it_stopped_short(curve, optimizer, space):
    truth = {"a": 200, **TRUTHS[curve.__name__]}
    true_model = known(curve, **truth)
    y = true_model.sample(T, random_state=0).y
    # The papers give a raw search a box around the answer.
    bounds = {name: (value / 3, value * 3) for name, value in truth.items()}
    settings = {"search_space": space, "bounds": bounds if space == "raw" else None}
    model = fit_quietly(curve(optimizer, random_state=0, **settings), T, y)
    assert model.loss_ == pytest.approx(np.mean((model.predict(T) - y) ** 2), rel=1e-6)

    excess = model.loss_ / fit_quietly(curve(**settings), T, y).loss_ - 1
    assert excess > -1e-6
    # The line is drawn at 0.1% of the RMSE.
    assert excess > 0.0019 if model.status_ == "stopped short" else excess < 0.003

    # A single run may end in one of a larger curve's local optima.
    assert model.score(T, y) > 0.9
    if len(curve.parameters) <= 2:
        assert model.loss_ < np.mean((true_model.predict(T) - y) ** 2)
        assert space == "raw" or excess < 0.1
