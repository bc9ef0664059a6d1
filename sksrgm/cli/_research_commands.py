"""The subcommands that compare models and optimizers."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import joblib

from sksrgm import models
from sksrgm._common import check_choice, check_count, import_extra
from sksrgm._files import write_atomically
from sksrgm.cli._output import Output
from sksrgm.cli._paths import check_outputs, read_logs
from sksrgm.cli._research_statistics import StudyTests
from sksrgm.io import FailureData
from sksrgm.model_selection import (
    compare_models,
    compare_optimizers,
    labelled,
    rank_covariates,
)
from sksrgm.report import (
    COVARIATE_LEGEND,
    CRITERIA_LEGEND,
    MODEL_LEGEND,
    about_data,
    as_csv,
    as_json,
    covariate_table,
    criteria_table,
    model_notes,
    model_table,
    table_of,
    wrapped,
)

_ALL_ALIKE = (
    "Every optimizer's mean loss is within 0.01% of the best known, so any difference between them "
    "is of no practical weight. For a harder search, give --search-space raw or fewer evaluations."
)


def compare(arguments: Namespace) -> Output:
    """Rank models."""
    check_outputs(arguments.files, arguments.csv)
    by_forecast = arguments.covariates is None
    if arguments.criteria and not by_forecast:
        raise ValueError("--criteria is not available with --covariates. Leave one of them out.")
    (data,) = read_logs(arguments)
    loss = _loss(arguments.loss or data.loss, [data])
    estimators = None
    if arguments.models:
        with_gaps = by_forecast and loss == "poisson_times"
        estimators = _models(_expand_all(arguments.models, with_gaps), [data])
    workers: dict[str, Any] = {"n_jobs": arguments.jobs, "progress": None}
    if by_forecast:
        table = compare_models(
            data.t, data.y, estimators, loss=loss, criteria=arguments.criteria, **workers
        )
        legend, main_table = MODEL_LEGEND, model_table
    elif loss == data.loss:
        table = rank_covariates(data, arguments.covariates, estimators, **workers)
        legend, main_table = COVARIATE_LEGEND, covariate_table
    else:
        raise ValueError(f"--covariates ranks by AIC, which needs {data.loss}. Leave --loss out.")
    if table["rank"].isna().all():
        raise ValueError(f"No model could be ranked. {table['model'][0]} {table['status'][0]}")
    if arguments.csv:
        write_atomically(arguments.csv, as_csv(table))
    if arguments.json:
        return Output(as_json({"data": about_data(data), "loss": loss, "models": table}))
    legend = wrapped(f"The loss is {loss}. {legend}")
    blocks = [_introduction(data), legend, main_table(table).to_text()]
    if notes := model_notes(table):
        blocks.append("\n".join(map(wrapped, notes)))
    if arguments.criteria:
        blocks += [wrapped(CRITERIA_LEGEND), criteria_table(table).to_text()]
    return Output("\n\n".join(blocks))


def study(arguments: Namespace) -> Output:
    """Compare optimizers."""
    check_outputs(arguments.files, arguments.csv)
    check_count("--runs", arguments.runs)
    check_count("--max-evaluations", arguments.max_evaluations)
    check_count("--seed", arguments.seed, 0)
    logs = read_logs(arguments)
    names = arguments.models or ["GoelOkumoto", "PowerLaw", "DelayedSShaped"]
    estimators = _models(_expand_all(names, with_gaps=arguments.loss == "poisson_times"), logs)
    default_loss = "poisson_times" if any(map(_needs_times, estimators)) else "squared_error"
    loss = _loss(arguments.loss or default_loss, logs)
    if any(isinstance(estimator, models.AutoSRGM) for estimator in estimators):
        raise ValueError("AutoSRGM uses no optimizer. Leave it out of --models.")
    with _backend(arguments.scheduler):
        result = compare_optimizers(
            [e.set_params(loss=loss, search_space=arguments.search_space) for e in estimators],
            arguments.optimizers,
            labelled(logs, lambda data: data.name, "FILE"),
            n_runs=arguments.runs,
            max_evaluations=arguments.max_evaluations,
            n_jobs=arguments.jobs or (-1 if arguments.scheduler else None),
            random_state=arguments.seed,
        )
    if arguments.csv:
        write_atomically(arguments.csv, as_csv(result.runs))
    summary, tests = result.summary().reset_index(), StudyTests.of(result)
    if arguments.json:
        tables = {"summary": summary, **tests._asdict(), "runs": result.runs}
        return Output(as_json({"data": [*map(about_data, logs)], "loss": loss, **tables}))
    blocks = [*map(_introduction, logs)]
    blocks.append(
        f"{arguments.runs} runs of {arguments.max_evaluations:,} evaluations; the loss is {loss}."
    )
    main_columns = summary.drop(columns=["loss_best", "rmse_std", "n_evaluations"])
    blocks.append(table_of(main_columns).to_text())
    if (summary["gap_mean"] <= 1e-4 * summary["loss_mean"].abs()).all():
        blocks.append(wrapped(_ALL_ALIKE))
    return Output("\n\n".join([*blocks, *tests.paragraphs(arguments.runs)]))


def _introduction(data: FailureData) -> str:
    return wrapped(f"{data.name}: {data.y[-1]:,.0f} failures. {data.description}")


def _loss(loss: str, logs: list[FailureData]) -> str:
    for data in logs:
        if loss == "poisson_times" and data.loss != "poisson_times":
            raise ValueError(
                f"{data.name} holds counts, not failure times. Give --loss {data.loss}."
            )
    return loss


def _expand_all(names: list[str], with_gaps: bool) -> list[str]:
    """Replace the name "all" with every curve, and if `with_gaps` the models of gaps too."""
    given = {name.casefold() for name in names}
    if "all" not in given:
        return names
    classes: list[type] = [*models.all_curves()]
    if with_gaps:
        classes += models.INTERFAILURE_MODELS
    implied = [cls.__name__ for cls in classes if cls.__name__.casefold() not in given]
    return [*implied, *(name for name in names if name.casefold() != "all")]


def _models(names: list[str], logs: list[FailureData]) -> list[Any]:
    classes = [*models.all_curves(), models.ChangePoint, models.MultiStage, models.AutoSRGM]
    known = {cls.__name__: cls for cls in [*classes, *models.INTERFAILURE_MODELS]}
    spelled = {name.casefold(): name for name in known}
    chosen = [spelled.get(name.casefold(), name) for name in names]
    for name in chosen:
        check_choice("model", name, known)
    estimators = [known[name]() for name in chosen]
    counts = [data.name for data in logs if data.kind == "counts"]
    gap_models = [type(estimator).__name__ for estimator in estimators if _needs_times(estimator)]
    if counts and gap_models:
        raise ValueError(
            f"{gap_models[0]} needs the time of each failure, since its rate steps down at each "
            f"one, but {counts[0]} holds counts. Leave it out of --models."
        )
    return estimators


def _needs_times(estimator: Any) -> bool:
    return type(estimator) in models.INTERFAILURE_MODELS


@contextmanager
def _backend(scheduler: str | None) -> Iterator[None]:
    if scheduler is None:
        yield
        return
    distributed = import_extra("distributed", "--scheduler", "dask")
    try:
        client = distributed.Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise ValueError(
            f"No Dask scheduler answers at {scheduler!r} ({error}). Start one, or use --jobs."
        ) from None
    with client, joblib.parallel_config(backend="dask"):
        yield
