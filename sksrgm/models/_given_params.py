"""A fitted model with other values of its parameters, on the same data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from sklearn.base import clone

from sksrgm.fitting import OK, Run, Sample, Search
from sksrgm.models._parametric import ParametricSRGM
from sksrgm.models._rows import Rows
from sksrgm.models.staged import ChangePoint, CovariateModel, MultiStage
from sksrgm.optimizers import GridNewton


def movable_params(model: ParametricSRGM) -> dict[str, float]:
    """Return the parameters that can take any value nearby; a stage's break is always at a row."""
    params = model.params_
    if isinstance(model, MultiStage):
        return {name: value for name, value in params.items() if not name.startswith("break_")}
    return dict(params)


def with_params(model: ParametricSRGM, params: Mapping[str, float]) -> ParametricSRGM:
    """Return a fitted copy that has these `movable_params`, whatever its bounds were.

    It takes them as known, as with ``fixed=params``. Values that it cannot take raise ValueError.
    """
    copy = clone(model).set_params(bounds=None, optimizer=None, n_runs=1)
    if isinstance(model, MultiStage):
        _take_stages(copy, model, params)
    else:
        copy.set_params(fixed=dict(params))
        if getattr(copy, "estimator", None) is not None:
            copy.set_params(estimator__bounds=None, estimator__optimizer=None)
        if isinstance(model, ChangePoint):
            copy.set_params(change_points=None, n_changes=len(model.change_points_))
        with np.errstate(all="ignore"):
            copy._fit_sample(_rows_of(model))
    for name in ("n_features_in_", "feature_names_in_"):
        if hasattr(model, name):
            setattr(copy, name, getattr(model, name))
    return copy


def _rows_of(model: ParametricSRGM) -> Sample:
    """Return the rows as the model's `fit` takes them, which is more than a stored fit keeps."""
    sample = model._process.sample
    if isinstance(model, CovariateModel):
        curve = model._process.curve
        return Rows(*sample.rows, curve.table[curve.row_of(sample.t)], curve.names, in_order=False)
    if type(sample) is Sample:
        return Rows(*sample.rows, np.empty((len(sample.t), 0)), (), in_order=False)
    return sample


def _take_stages(copy: MultiStage, model: MultiStage, params: Mapping[str, float]) -> None:
    """Give `copy` the breaks of `model`, and stages with the `params`."""
    stages: list[Any] = [
        with_params(stage, {name: params[f"{name}_{number}"] for name in stage.params_})
        for number, stage in enumerate(model.stages_, 1)
    ]
    fitted = model._process
    process = type(fitted)(fitted.problem, [stage._process.solution for stage in stages])
    weights = [stage.sample.weights.sum() for stage in process.stages]
    loss = float(np.average([stage.loss_ for stage in stages], weights=weights))
    run = Run({**model.params_, **params}, loss, 1, 1, np.array([loss]))
    copy._record(process, Search(GridNewton()), [run], run, OK)
    copy.stages_, copy.breakpoints_ = stages, model.breakpoints_.copy()
