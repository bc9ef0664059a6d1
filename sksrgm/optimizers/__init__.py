"""Optimizers that minimise a batched function in a box. They know nothing about failures."""

from __future__ import annotations

from typing import Any

from sklearn.base import clone

from sksrgm._common import check_choice
from sksrgm._storage import publish
from sksrgm.optimizers._base import Optimizer, minimize_in_lockstep, runs_in_lockstep
from sksrgm.optimizers._bee_colony import BeeColony
from sksrgm.optimizers._differential_evolution import DifferentialEvolution
from sksrgm.optimizers._firefly import Firefly
from sksrgm.optimizers._function import FunctionOptimizer, is_function, name_of, parameters_of
from sksrgm.optimizers._genetic import Genetic, ModifiedGenetic
from sksrgm.optimizers._grey_wolf import (
    AugmentedGreyWolf,
    GreyWolf,
    ImprovedGreyWolf,
    ModifiedGreyWolf,
    WeightedGreyWolf,
)
from sksrgm.optimizers._grid_newton import GridNewton
from sksrgm.optimizers._local import MOST_EXACT_STEPS, finish, follow_valleys, refine
from sksrgm.optimizers._moth_flame import MothFlame
from sksrgm.optimizers._multistart import (
    Starts,
    grid_minima,
    grid_points,
    grid_starts,
    points_per_axis,
    search_from,
    shortlisted,
    spread_over,
)
from sksrgm.optimizers._newton import Descent, Points, descend
from sksrgm.optimizers._particle_swarm import ParticleSwarm
from sksrgm.optimizers._problems import Problems, hessian_at
from sksrgm.optimizers._social_spider import SocialSpider
from sksrgm.optimizers._swarm import Swarm, call_objective
from sksrgm.optimizers._whale import ModifiedWhale, Whale

__all__ = [
    "OPTIMIZERS",
    "AugmentedGreyWolf",
    "BeeColony",
    "DifferentialEvolution",
    "Firefly",
    "Genetic",
    "GreyWolf",
    "GridNewton",
    "ImprovedGreyWolf",
    "ModifiedGenetic",
    "ModifiedGreyWolf",
    "ModifiedWhale",
    "MothFlame",
    "Optimizer",
    "ParticleSwarm",
    "SocialSpider",
    "Swarm",
    "WeightedGreyWolf",
    "Whale",
    "make_optimizer",
]

OPTIMIZERS: dict[str, type[Optimizer]] = {
    "gwo": GreyWolf,
    "mgwo": ModifiedGreyWolf,
    "agwo": AugmentedGreyWolf,
    "wgwo": WeightedGreyWolf,
    "igwo": ImprovedGreyWolf,
    "woa": Whale,
    "mwoa": ModifiedWhale,
    "pso": ParticleSwarm,
    "abc": BeeColony,
    "fa": Firefly,
    "sso": SocialSpider,
    "mfo": MothFlame,
    "ga": Genetic,
    "mga": ModifiedGenetic,
    "de": DifferentialEvolution,
}


def make_optimizer(optimizer: Any) -> Any:
    """Return a fresh optimizer for anything that an ``optimizer=`` parameter accepts.

    Parameters
    ----------
    optimizer : None, str, optimizer or callable
        None or ``"default"`` for `GridNewton`, a key of `OPTIMIZERS` in any letter case, an
        object with a ``minimize`` method, which is cloned, or a function of ``(func, bounds)``
        such as `scipy.optimize.dual_annealing`, which is given such a method.

    Returns
    -------
    optimizer
    """
    if optimizer is None:
        return GridNewton()
    if isinstance(optimizer, str):
        choices: dict[str, type] = {"default": GridNewton, **OPTIMIZERS}
        check_choice("optimizer", optimizer.lower(), choices)
        return choices[optimizer.lower()]()
    if is_function(optimizer):
        parameters_of(optimizer)
        return FunctionOptimizer(optimizer)
    if isinstance(optimizer, type) or not hasattr(optimizer, "minimize"):
        raise ValueError(
            f"optimizer={optimizer!r} cannot be used. Give None, a short name such as 'gwo', "
            "an instance such as GreyWolf(), or a function such as scipy.optimize.dual_annealing."
        )
    return clone(optimizer, safe=False)


publish(__name__)
