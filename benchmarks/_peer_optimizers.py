"""Time one peer's optimizer. It runs as its own process, since mealpy needs an old NumPy.

Reads a job as JSON from standard input; prints seconds per evaluation, or null.
"""

import json
import sys
import time

import numpy as np

NIAPY = {
    "gwo": "GreyWolfOptimizer",
    "pso": "ParticleSwarmAlgorithm",
    "abc": "ArtificialBeeColonyAlgorithm",
    "fa": "FireflyAlgorithm",
    "mfo": "MothFlameOptimizer",
    "ga": "GeneticAlgorithm",
    "de": "DifferentialEvolution",
}
MEALPY = {
    "gwo": "GWO.OriginalGWO",
    "woa": "WOA.OriginalWOA",
    "pso": "PSO.OriginalPSO",
    "abc": "ABC.OriginalABC",
    "fa": "FFA.OriginalFFA",
    "sso": "SSpiderO.OriginalSSpiderO",
    "mfo": "MFO.OriginalMFO",
    "ga": "GA.BaseGA",
    "de": "DE.OriginalDE",
}


def with_niapy(name, objective, low, high, size, budget):
    from niapy.algorithms import basic
    from niapy.problems import Problem
    from niapy.task import Task

    class Fit(Problem):
        def _evaluate(self, x):
            return objective(x)

    algorithm = getattr(basic, NIAPY[name])
    return lambda: algorithm(size, seed=0).run(Task(Fit(2, low, high), max_evals=budget))


def with_mealpy(name, objective, low, high, size, budget):
    import mealpy

    module, cls = MEALPY[name].split(".")
    algorithm = getattr(getattr(mealpy, module), cls)
    problem = {"obj_func": objective, "bounds": mealpy.FloatVar(low, high), "log_to": None}
    return lambda: algorithm(budget // size, size).solve(
        problem, termination={"max_fe": budget}, seed=0
    )


def main():
    job = json.load(sys.stdin)
    t, y, calls = np.array(job.pop("t")), np.array(job.pop("y")), [0]

    def objective(x):
        calls[0] += 1
        residuals = x[0] * -np.expm1(-x[1] * t) - y
        return residuals @ residuals

    known, prepare = {"niapy": (NIAPY, with_niapy), "mealpy": (MEALPY, with_mealpy)}[
        job.pop("peer")
    ]
    costs = []
    for _ in range(3 if job["name"] in known else 0):
        run, calls[0] = prepare(objective=objective, **job), 0
        began = time.perf_counter()
        run()
        costs.append((time.perf_counter() - began) / calls[0])
    print(json.dumps(min(costs, default=None)))


if __name__ == "__main__":
    main()
