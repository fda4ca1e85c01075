"""The functions of the package, one for each command."""
from __future__ import annotations

import copy
import functools
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Union

import pandas as pd
from numpy.typing import ArrayLike

from . import _flags, _run
from ._messages import FitcopUsageError
from ._model import Model
from ._result import Batch, Result

FilePath = Union[str, "os.PathLike[str]"]
Data = Union[pd.DataFrame, ArrayLike, Mapping[str, ArrayLike], Sequence[Sequence[object]], FilePath, Sequence[FilePath]]
AnyModel = Union[Model, Result, FilePath]


def select(data: Data, **options: object) -> Result:
    """Fits many families of copula, ranks them, and tests the best.

    Data is a frame, an array, a list of rows, a path or "dataset:NAME". Each flag of `fitcop select --help` is an
    option, as in censored={"loss": "capped"}, families=["gumbel", "t"], by="line" or bootstrap=0.
    """
    return _run.result(["select"], data, options)


def fit(data: Data, family: str | None = None, **options: object) -> Result:
    """Fits one family, with standard errors. With margin="auto" or the like, it fits the margins too."""
    options["family"] = family
    result = _run.result(["fit"], data, options)
    _draw_on_demand(result, data, options)
    return result


def gof(data: Data, family: str | None = None, **options: object) -> Result:
    """Fits one family and tests it. With model=… and fixed=True, it tests that model as it is."""
    options["family"] = family
    result = _run.result(["gof"], data, options)
    if isinstance(result, Batch):
        return result
    model = options.pop("model", None)
    if options.pop("fixed", None) and isinstance(model, (Model, Result, str, os.PathLike)):
        result._model = model.model if isinstance(model, Result) else model if isinstance(model, Model) else load(model)
        return result
    if model is not None:
        options.update({"tree": result.fit["tree"]} if result.fit.get("tree") else {"family": result.best})
    # The command's gof saves no model, but its fit finds the same one.
    result._model = _run.result(["fit"], data, {**options, "bootstrap": 0, "quiet": True}).model
    _draw_on_demand(result, data, options)
    return result


def _draw_on_demand(result: Result, data: Data, options: Mapping[str, object]) -> None:
    """Keeps what `fitcop plot` needs, since that fits again and few fits are ever looked at."""
    if not isinstance(result, Batch) and options.get("method") != "ml":  # which plot lacks
        of_copula = {option: value for option, value in options.items() if option not in ("margin", "tail", "save")}
        result._pictures = functools.partial(_run.drawn, copy.deepcopy(data), {**of_copula, "quiet": True})


def margins(data: Data, **options: object) -> Result:
    """Fits distributions to each column, ranks them, and tests the best.

    Each column of the result's `margins` also has the `averaged` margin, which is the one to use for capital.
    """
    return _run.result(["margins"], data, options)


def risk(data: Data | Model | Result | None = None, **options: object) -> Result:
    """Computes VaR, TVaR, their allocation and the prices of layers, such as layer="500000xs500000".

    It takes data, of which one column is enough; a model with margins; or a model in the options family, params
    and margin, or dim=1 and margin. With unpaired=True a given copula joins columns whose rows do not belong together.

    With date="COLUMN" or count="poisson(200)", the result's `annual` has next year's figures, gross and net of each
    treaty, such as treaty="30xs20,aad=10,reinstatements=3,rate=1".
    """
    if isinstance(data, (Model, Result)):
        if options.get("model") is not None:
            raise FitcopUsageError("the model is given twice")
        data, options["model"] = None, data
    elif options.get("unpaired") and isinstance(data, Mapping):  # whose columns may differ in length
        data = pd.DataFrame({name: pd.Series(_flags.listed(column)) for name, column in data.items()})
    return _run.result(["risk"], data, options)


def kendall(data: Data, **options: object) -> Result:
    """Computes the empirical Kendall function, and τ-b for each pair of columns."""
    return _run.result(["kendall"], data, options)


def pobs(data: Data, **options: object) -> pd.DataFrame:
    """Returns ranks over n + 1. They keep a frame's index, unless rows are dropped, grouped or reshaped."""
    ranks = _run.frame(["pobs"], data, options)
    same_rows = not _flags.given(options).keys() & {"by", "pairs", "long"}
    if isinstance(data, pd.DataFrame) and same_rows and len(ranks) == len(data):
        ranks.index = data.index
    return ranks


def sample(model: AnyModel | None = None, n: int | None = None, **options: object) -> pd.DataFrame:
    """Returns n draws: amounts if the model has margins or margins=data gives it some, and else uniforms.

    The model is a result, a loaded model or a path; or it is in the options, as family="gumbel", tau=0.5.
    With annual=True, count=… or treaty=…, each row is a year. Both claims and years honour cover and pro_rata.
    """
    if n is None and options.get("rows") is None:
        raise FitcopUsageError("give `n`, the number of draws")
    return _run.frame(["sample"], None, {"model": model, "rows": n, **options})


def evaluate(function: str, model: AnyModel | None = None, **options: object) -> Result:
    """Evaluates a function such as "cdf" at=[…], or at each row of points=data. The result has `values`."""
    if not isinstance(function, str):
        raise FitcopUsageError('the function comes first, as in evaluate("cdf", model, at=[0.5, 0.5])')
    return _run.result(["eval", function], None, {"model": model, **options})


def describe(model: AnyModel | None = None, **options: object) -> Result:
    """Computes a model's τ, ρ, tail coefficients, largest dimension and singular mass."""
    return _run.result(["describe"], None, {"model": model, **options})


def dataset(name: str) -> pd.DataFrame:
    """Returns a built-in data set: "loss" or "danish"."""
    return _run.frame(["datasets", name], None, {})


def load(path: FilePath) -> Model:
    """Reads a model file, and has the command check it."""
    sample(path, 1, quiet=True)  # which every kind of model allows
    return Model(Path(path).read_bytes(), {})
