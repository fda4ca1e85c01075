"""Fits, ranks and tests copulas, and prices risks with them.

Each function runs the `fitcop` command, and takes its flags as keyword arguments with `_` for `-`:

    claims = fitcop.dataset("loss")
    result = fitcop.select(claims, censored={"loss": "censored"})
    draws = fitcop.sample(result, 1000)
"""
from ._functions import dataset, describe, evaluate, fit, gof, kendall, load, margins, pobs, risk, sample, select
from ._messages import FitcopError, FitcopUsageError, FitcopWarning
from ._model import Model
from ._result import Batch, Result

__all__ = [
    "Batch", "FitcopError", "FitcopUsageError", "FitcopWarning", "Model", "Result",
    "dataset", "describe", "evaluate", "fit", "gof", "kendall", "load", "margins", "pobs", "risk", "sample", "select",
]
