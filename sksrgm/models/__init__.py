"""The estimators."""

from sksrgm._storage import publish
from sksrgm.models._base import BaseSRGM
from sksrgm.models._bootstrap import bootstrap, in_tasks
from sksrgm.models._given_params import movable_params, with_params
from sksrgm.models._parametric import ParametricSRGM
from sksrgm.models._process import Process
from sksrgm.models._targets import (
    crossing,
    time_to_reliability,
    times_ahead,
)
from sksrgm.models._tool_interface import (
    contradiction_of,
    fit_copy,
    fit_quietly,
    fit_together,
    forecast_quietly,
    kind_of,
    mean_at,
    process_of,
    refit,
    seconds_of_best_run,
    times_of,
    warn_if_contradicted,
)
from sksrgm.models.auto import AutoSRGM
from sksrgm.models.correction import DetectionCorrection, totals_at
from sksrgm.models.curves import (
    Burr,
    DelayedSShaped,
    DistributionModel,
    Frechet,
    Gamma,
    GoelOkumoto,
    Gompertz,
    GrowthModel,
    InflectionSShaped,
    Logistic,
    LogLogistic,
    LogNormal,
    MusaOkumoto,
    Pareto,
    PhamNordmannZhang,
    PhamZhang,
    PowerLaw,
    Rayleigh,
    TruncatedGumbelMax,
    TruncatedGumbelMin,
    TruncatedNormal,
    Vtub,
    Weibull,
    YamadaExponential,
    YamadaImperfect,
    YamadaImperfectLinear,
    YamadaRayleigh,
)
from sksrgm.models.interfailure import JelinskiMoranda, LittlewoodVerrall, MorandaGeometric
from sksrgm.models.releases import MultiRelease
from sksrgm.models.staged import ChangePoint, CovariateModel, MultiStage

__all__ = [
    "AutoSRGM",
    "BaseSRGM",
    "Burr",
    "ChangePoint",
    "CovariateModel",
    "DelayedSShaped",
    "DetectionCorrection",
    "DistributionModel",
    "Frechet",
    "Gamma",
    "GoelOkumoto",
    "Gompertz",
    "GrowthModel",
    "InflectionSShaped",
    "JelinskiMoranda",
    "LittlewoodVerrall",
    "LogLogistic",
    "LogNormal",
    "Logistic",
    "MorandaGeometric",
    "MultiRelease",
    "MultiStage",
    "MusaOkumoto",
    "Pareto",
    "PhamNordmannZhang",
    "PhamZhang",
    "PowerLaw",
    "Rayleigh",
    "TruncatedGumbelMax",
    "TruncatedGumbelMin",
    "TruncatedNormal",
    "Vtub",
    "Weibull",
    "YamadaExponential",
    "YamadaImperfect",
    "YamadaImperfectLinear",
    "YamadaRayleigh",
    "all_curves",
]

INTERFAILURE_MODELS = (JelinskiMoranda, MorandaGeometric, LittlewoodVerrall)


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


publish(__name__)
