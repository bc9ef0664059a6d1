"""How a model that is built on a base curve takes over that curve's settings."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

from sklearn.base import clone

from sksrgm.models.curves import GoelOkumoto, GrowthModel


def base_curve(estimator: Any) -> GrowthModel:
    """Return an unfitted copy of `estimator`, which must be a single curve."""
    if estimator is None:
        return GoelOkumoto()
    if not isinstance(estimator, GrowthModel):
        raise ValueError(
            f"{estimator!r} cannot serve as a base curve. Give an instance of one, such as "
            "GoelOkumoto()."
        )
    return clone(estimator)


def merged_settings(wrapper: Any, base: GrowthModel) -> SimpleNamespace:
    """Return the wrapper's settings, with the base curve's wherever it leaves them None."""
    settings = {}
    for name in GoelOkumoto().get_params():
        own, inherited = getattr(wrapper, name), getattr(base, name)
        if isinstance(own, dict) and isinstance(inherited, dict):
            own = inherited | own
        settings[name] = inherited if own is None else own
    return SimpleNamespace(**settings)


def time_column_of_either(wrapper: Any) -> int | str | None:
    """Return the wrapper's time column, or else its base curve's."""
    own = wrapper.time_column
    return getattr(wrapper.estimator, "time_column", None) if own is None else own
