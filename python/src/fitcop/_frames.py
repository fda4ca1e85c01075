"""Writes data for the command, exactly."""
from __future__ import annotations

from collections.abc import Collection, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from ._messages import FitcopUsageError
from ._names import text_of

# How write lays a file out. With these, the reader guesses nothing.
LAYOUT = {"header": "yes", "delimiter": "comma", "decimal": "point", "encoding": "utf-8", "keep_total": True}
CELLS_AT_ONCE = 1 << 18  # bounds the memory that the text takes


def as_frame(data: object) -> pd.DataFrame:
    """Makes a frame of any table. Columns without names become V1, V2, …, as in a file without a header."""
    if isinstance(data, pd.DataFrame):
        return data
    rows = data if isinstance(data, (list, tuple)) else []
    if len({len(row) for row in rows if isinstance(row, (list, tuple, np.ndarray))}) > 1:
        raise FitcopUsageError("the rows of the data differ in length")
    try:
        # As objects, an integer beside a float or a None keeps all its digits.
        frame = pd.DataFrame(data, dtype=object if rows else None)
    except (TypeError, ValueError) as error:
        raise FitcopUsageError(f"this {type(data).__name__} is not a table: {error}") from error
    if hasattr(data, "columns") and list(frame.columns) != list(data.columns):  # another library's frame
        raise FitcopUsageError(f"convert this {type(data).__name__} to a pandas frame")
    if isinstance(frame.columns, pd.RangeIndex) and not isinstance(data, Mapping):
        frame.columns = [f"V{position + 1}" for position in frame.columns]
    return frame


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def cell(value: object) -> str:
    if type(value) is float:  # nearly every cell, so worth a short cut
        return repr(value).removesuffix(".0")
    return text_of(value) if isinstance(value, (int, np.number, np.bool_)) else quoted(text_of(value))


def cells(column: pd.Series, missing: str) -> list[str]:
    return [missing if absent else cell(value) for value, absent in zip(column.tolist(), column.isna().tolist())]


def write(frame: pd.DataFrame, header: list[str], labelling: Collection[str], path: Path) -> None:
    """Writes CSV. The columns in `labelling` name groups or rows, so there "NA" is a name.

    In the others a missing value is NA, because the reader would pass over a row of empty cells uncounted.
    """
    if frame.empty:
        raise FitcopUsageError(f"the data is empty: it has {len(frame)} rows and {len(header)} columns")
    missing = ["" if name in labelling else "NA" for name in header]
    step = max(1, CELLS_AT_ONCE // len(header))
    with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        file.write(",".join(map(quoted, header)) + "\n")
        for start in range(0, len(frame), step):
            columns = [cells(frame.iloc[start:start + step, j], word) for j, word in enumerate(missing)]
            file.writelines(",".join(row) + "\n" for row in zip(*columns))
