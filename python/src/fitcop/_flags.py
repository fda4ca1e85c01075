"""Turns keyword arguments into the command's flags."""
from __future__ import annotations

import os
from collections.abc import Iterable, Mapping

from ._frames import quoted
from ._messages import FitcopUsageError
from ._names import Names, name_of, text_of

SWITCHES = {"annual", "exact", "fixed", "keep_total", "pairs", "quiet", "resume", "simulate", "unpaired"}
NUMBER_LISTS = {"at", "levels", "params"}
CSV_LISTS = {"above", "censored", "columns", "event", "families", "given", "kind", "long", "truncated"}
REPEATED = {"cover", "layer", "margin", "na", "pro_rata", "tail", "treaty"}
TAKE_COLUMNS = {"by", "columns", "date", "long"}
MAP_TO_COLUMNS = {"censored", "event", "pro_rata", "truncated"}


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and getattr(value, "ndim", 1) > 0


def listed(value: object) -> list[object]:
    return list(value) if isinstance(value, Iterable) and is_list(value) else [value]


def word(value: object) -> str:
    return os.fsdecode(value) if isinstance(value, (bytes, os.PathLike)) else text_of(value)


def setting(option: str, key: object, value: object, names: Names) -> str:
    """Returns COLUMN=VALUE. The command cuts that at the last "=", and cuts margins and tails at commas too."""
    column = name_of(key)
    if "," in column and option in ("margin", "tail"):
        column = names.position(column)
    if option in MAP_TO_COLUMNS:
        other = name_of(value)
        return f"{column}={names.position(other) if '=' in other else other}"
    return f"{column}={','.join(map(word, listed(value)))}"


def span(years: list[object]) -> str:
    """Returns FIRST-LAST for the two ends, or for all the years from one to the other."""
    texts = [word(year) for year in years]
    first = int(texts[0]) if texts and texts[0].isdecimal() else 0
    if len(texts) != 2 and (not texts or texts != [str(first + k) for k in range(len(texts))]):
        raise FitcopUsageError("`years` takes the first year and the last, or all from one to the other without a gap")
    return f"{texts[0]}-{texts[-1]}"


def values(option: str, value: object, names: Names) -> list[str]:
    """Returns what follows the flag, once for each time that it is to be given."""
    if option in TAKE_COLUMNS and isinstance(value, (str, tuple)) and name_of(value) in names.columns:
        value = [value]  # one label, though it may have commas
    if option == "header" and isinstance(value, bool):
        return ["yes" if value else "no"]
    if option == "tree" and isinstance(value, str):
        return [name_of(value)]  # the names in it must be spaced as the reader spaces them
    if not is_list(value):
        return [word(value)]
    if option == "years":
        return [span(listed(value))]
    if isinstance(value, Mapping):
        items = [setting(option, key, each, names) for key, each in value.items()]
        if not items:
            return []
    elif option in TAKE_COLUMNS:
        items = [name_of(each) for each in listed(value)]
    elif any(map(is_list, value := listed(value))):
        raise FitcopUsageError(f"`{option}` takes a flat list" + "; give rows as `points`" * (option == "at"))
    else:
        items = [word(each) for each in value]

    if option in REPEATED:
        return items
    if not items:
        raise FitcopUsageError(f"`{option}` is empty")
    if option in CSV_LISTS:
        return [",".join(quoted(item) if "," in item or '"' in item else item for item in items)]
    if len(items) > 1 and option not in NUMBER_LISTS:
        raise FitcopUsageError(f"`{option}` takes one value, not {len(items)}")
    return [",".join(items)]


def flags(options: Mapping[str, object], names: Names) -> list[str]:
    """Joins each value to its flag with "=", so that none can be taken for a flag."""
    return [f"--{option.replace('_', '-')}={text}" for option, value in options.items()
            for text in values(option, value, names)]


def given(options: Mapping[str, object]) -> dict[str, object]:
    """Leaves out what is None, and the switches that are off."""
    for option in ("format", "help"):
        if option in options:
            raise FitcopUsageError(f"unknown argument `{option}`")
    return {option: value for option, value in options.items()
            if value is not None and (option not in SWITCHES or value)}
