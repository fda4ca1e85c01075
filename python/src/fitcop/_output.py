"""Reads the command's JSON and CSV, exactly, with the user's labels in place of its names."""
from __future__ import annotations

import csv
import io
import math
from pathlib import Path
from typing import Any

import pandas as pd

from ._names import Names, labels_of_cells

Document = dict[str, Any]  # a JSON object

TESTS = ["kendall", "radial", "simplex", "independence", "rival", "symmetry", "direction", "pairs", "combined"]
RANKED_NUMBERS = ["tau", "tail_lower", "tail_upper", "distance", "loglik", "aic", "bic", "score"]
NAME_KEYS = {"column", "columns", "entry", "members"}
TEXT_KEYS = {"folder", "group"}
# Where null stands for an object, a list or a text. Elsewhere it stands for a number.
OPTIONAL_KEYS = {"annual", "columns", "data", "dispersion", "exchangeable", "fit", "gof", "intervals", "likeliest",
                 "net", "nodes", "of_sum", "rate_on_line", "recorded", "rival_family", "same_as", "tail", "tree",
                 "trend", *TESTS}
EXACT_INTEGERS = 2**53  # digits beyond it are a float's, rounded

TEXT_COLUMNS = {"column", "error", "family", "group", "line", "measure", "method", "model"}
COUNT_COLUMNS = {"dim", "exceedances", "n", "rank", "year"}


def restored(value: Any, names: Names, key: str = "") -> Any:
    if isinstance(value, dict):
        fields = {name: restored(each, names, name) for name, each in value.items()}
        if "params" in value and "family" in value and value.get("se", []) is None:
            fields["se"] = [math.nan] * len(value["params"] or [])
        return fields
    if isinstance(value, list):
        return [restored(each, names, key) for each in value]
    if value is None:
        return None if key in OPTIONAL_KEYS else math.nan
    if key in NAME_KEYS:
        return names.columns.get(value, value)
    if key not in TEXT_KEYS and value in ("Inf", "-Inf") or isinstance(value, int) and abs(value) > EXACT_INTEGERS:
        return float(value)
    return value


def typed(name: str, cells: list[str], names: Names) -> pd.Series:
    """Converts one column of CSV, in which an empty cell is missing."""
    if name in ("group", "column", "line"):
        labels = labels_of_cells(cells, names.groups if name == "group" else names.columns)
        return pd.Series([label if cell else None for cell, label in zip(cells, labels)], dtype=object)
    if any(cells) and set(cells) <= {"true", "false", ""}:
        return pd.Series([cell == "true" if cell else None for cell in cells], dtype="boolean")
    if name not in TEXT_COLUMNS:
        try:
            numbers = [float(cell or "nan") for cell in cells]
        except ValueError:
            pass  # a column of text
        else:
            return pd.Series(numbers, dtype="Int64" if name in COUNT_COLUMNS else float)
    return pd.Series([cell or None for cell in cells], dtype=object)


def table(text: str, names: Names) -> pd.DataFrame:
    """Reads the CSV of a result."""
    if not text:
        return pd.DataFrame()
    cells = pd.read_csv(io.StringIO(text), dtype=object, na_filter=False, skip_blank_lines=False)
    return pd.DataFrame({name: typed(name, cells[name].tolist(), names) for name in cells})


def numbers(path: Path, names: Names, is_batch: bool = False) -> pd.DataFrame:
    """Reads draws, ranks or a data set. A batch has the group before them, and the error after."""
    with path.open(encoding="utf-8", newline="") as file:
        header: list[str] = next(csv.reader(file), [])
    if not header:
        return pd.DataFrame()
    texts = (0, len(header) - 1) if is_batch else ()
    frame = pd.read_csv(path, header=0, names=range(len(header)), float_precision="round_trip", skip_blank_lines=False,
                        dtype={j: object if j in texts else float for j in range(len(header))},
                        keep_default_na=False, na_values=[""])
    if is_batch:
        frame[0] = pd.Series(labels_of_cells(frame[0], names.groups), dtype=object)
    frame.columns = pd.Index(labels_of_cells(header, names.columns), tupleize_cols=False)
    return frame


def ranking(selection: Document) -> list[Document]:
    """Returns a row for each model of any kind, in the order in which the command prints them."""
    fits = sorted(selection["models"] + selection["others"],
                  key=lambda fit: (fit["family"] != selection["best"], fit["score"]))
    return [ranked(rank, fit) for rank, fit in enumerate(fits, start=1)]


def ranked(rank: int, fit: Document) -> Document:
    tests = fit["gof"] or {}
    return {
        "rank": rank,
        **{key: fit[key] for key in ["family", "method", "params", "se"]},
        **{key: float(fit[key]) for key in RANKED_NUMBERS},
        **{f"p_{test}": float(tests[test]["p"]) if tests.get(test) else math.nan for test in TESTS},
        **{key: fit[key] for key in ["converged", "boundary", "rough", "same_as"]},
    }
