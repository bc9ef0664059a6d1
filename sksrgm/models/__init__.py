"""The estimators."""

from sksrgm.models._auto import AutoSRGM
from sksrgm.models._base import BaseSRGM
from sksrgm.models._change_point import ChangePoint
from sksrgm.models._classic import (
    DelayedSShaped,
    GoelOkumoto,
    InflectionSShaped,
    MusaOkumoto,
    PowerLaw,
    Rayleigh,
)
from sksrgm.models._growth_model import DistributionModel, GrowthModel
from sksrgm.models._imperfect import PhamNordmannZhang, YamadaImperfect
from sksrgm.models._lifetimes import Frechet, Gamma, LogLogistic, LogNormal, Pareto, Weibull
from sksrgm.models._multi_stage import MultiStage
from sksrgm.models._truncated import TruncatedGumbelMax, TruncatedGumbelMin, TruncatedNormal

__all__ = [
    "AutoSRGM",
    "BaseSRGM",
    "ChangePoint",
    "DelayedSShaped",
    "DistributionModel",
    "Frechet",
    "Gamma",
    "GoelOkumoto",
    "GrowthModel",
    "InflectionSShaped",
    "LogLogistic",
    "LogNormal",
    "MultiStage",
    "MusaOkumoto",
    "Pareto",
    "PhamNordmannZhang",
    "PowerLaw",
    "Rayleigh",
    "TruncatedGumbelMax",
    "TruncatedGumbelMin",
    "TruncatedNormal",
    "Weibull",
    "YamadaImperfect",
    "all_curves",
]


def all_curves() -> list[type[GrowthModel]]:
    """Return the library's growth curves.

    Returns
    -------
    list of type
        The exported subclasses of `GrowthModel` that declare parameters, by name.
    """
    exported = (globals()[name] for name in __all__)
    return [
        c for c in exported if isinstance(c, type) and issubclass(c, GrowthModel) and c.parameters
    ]
