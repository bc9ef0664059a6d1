"""Fitting copies of an estimator for tools that report the status themselves."""

from __future__ import annotations

from typing import Any

from sklearn.base import clone

from sksrgm._common import Array
from sksrgm.models._base import BaseSRGM


def fit_copy(estimator: Any, t: Array, y: Array) -> Any:
    """Return a fitted clone of any regressor; one of this library's raises no warnings."""
    model = clone(estimator)
    if isinstance(model, BaseSRGM):
        model._fit_quietly(t, y)
        return model
    return model.fit(t[:, None], y)


def loss_of(estimator: Any) -> str | None:
    """Return the loss that an estimator, or the curve inside it, is set to."""
    if not hasattr(estimator, "get_params"):
        return None
    settings = estimator.get_params()
    losses = [settings[key] for key in sorted(settings, key=len) if key.split("__")[-1] == "loss"]
    return next((loss for loss in losses if isinstance(loss, str)), None)


def kind_of(estimator: Any) -> str:
    """Return the kind of data that an estimator is set up for."""
    return "times" if loss_of(estimator) == "poisson_times" else "counts"
