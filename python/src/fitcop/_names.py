"""Takes the labels of columns and groups to the command's names, and back."""
from __future__ import annotations

import datetime
import numbers
import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np

from ._messages import FitcopUsageError

# What the command's reader makes one space of, and what its CSV shows as escapes.
PADDING = re.compile("(?:[^\\S\x1c-\x1f]|[\ufeff\u200b\u200e\u200f\x1a])+")
ENDS = re.compile(rf"^{PADDING.pattern}|{PADDING.pattern}\Z")
CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]")
FORMULA_SIGNS = ("=", "+", "-", "@")


def text_of(value: object) -> str:
    """Writes a value so that the command reads back the same."""
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value)


def name_of(label: object) -> str:
    return PADDING.sub(" ", text_of(label)).strip(" ")


def group_of(label: object) -> str:
    """Returns a group's name, which the command only trims."""
    return ENDS.sub("", text_of(label))


def by_name(labels: Iterable[Hashable], what: str, naming: Callable[[object], str]) -> dict[str, Hashable]:
    """Returns the labels by their names, which must differ."""
    found: dict[str, Hashable] = {}
    for label in labels:
        name = naming(label)
        if name in found:
            raise FitcopUsageError(f"the {what} {found[name]!r} and {label!r} have the same name: rename one")
        found[name] = label
    return found


def escape(control: re.Match[str]) -> str:
    code = ord(control[0])
    if "\a" <= control[0] <= "\r":
        return "\\" + "abtnvfr"[code - ord("\a")]
    return f"\\x{code:02x}" if code < 0x80 else f"\\u{code:04x}"


def cell_of(name: str) -> str:
    """Returns a name as the command's CSV has it, guarded against spreadsheets."""
    return "'" * name.startswith(FORMULA_SIGNS) + CONTROL.sub(escape, name)


def labels_of_cells(cells: Iterable[str], labels: dict[str, Hashable]) -> list[Hashable]:
    known = {cell_of(name): label for name, label in labels.items()}
    return [known.get(cell, cell[1:] if cell[:1] == "'" and cell[1:2] in FORMULA_SIGNS else cell) for cell in cells]


@dataclass
class Names:
    """The user's labels, by the names that the command knows them by."""

    columns: dict[str, Hashable] = field(default_factory=dict)
    groups: dict[str, Hashable] = field(default_factory=dict)
    order: list[str] = field(default_factory=list)  # the names that positions count

    def position(self, name: str) -> str:
        """Refers to a column without its name, for where a flag's syntax has no room for that."""
        if name not in self.order:
            return name
        position = str(self.order.index(name) + 1)
        while position in self.columns:  # a name would win
            position = "0" + position
        return position
