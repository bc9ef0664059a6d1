"""Comparing models, optimizers and forecasts."""

from sksrgm._storage import publish
from sksrgm.model_selection._backtest import Backtest, TooShort, backtest
from sksrgm.model_selection._batch import labelled, run_all
from sksrgm.model_selection._compare_models import compare_models
from sksrgm.model_selection._compare_optimizers import compare_optimizers
from sksrgm.model_selection._evaluations import evaluations_by_iteration
from sksrgm.model_selection._pairwise import SIGNIFICANCE_LEVEL
from sksrgm.model_selection._rank_covariates import MOST_COVARIATES_RANKED, rank_covariates
from sksrgm.model_selection._ranking import cv_ranks
from sksrgm.model_selection._study import OptimizerStudy, two_way_anova

__all__ = [
    "Backtest",
    "OptimizerStudy",
    "backtest",
    "compare_models",
    "compare_optimizers",
    "two_way_anova",
]
publish(__name__)
