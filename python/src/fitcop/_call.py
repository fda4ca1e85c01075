"""One run of the command: its data, model and flags go in, through a scratch folder."""
from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from . import _command, _flags, _frames, _messages
from ._messages import FitcopUsageError
from ._model import Model
from ._names import Names, by_name, group_of, name_of
from ._result import Result


@dataclass
class Outcome:
    status: int
    stdout: Path
    stderr: str
    names: Names

    def report(self, partly_done: bool = False) -> None:
        """Shows the notes, issues the warnings and raises the error, which is a warning too if other parts are done."""
        for note in _messages.lines_of("note", self.stderr):
            if str(self.stdout.parent) not in note:  # the temporary folder is of no interest
                print("note:", note, file=sys.stderr)
        _messages.warn(_messages.lines_of("warning", self.stderr))
        if self.status == 1 and partly_done:
            _messages.warn(_messages.lines_of("fitcop", self.stderr))
        elif self.status != 0:
            raise _messages.error_of(self.status, self.stderr)


def paths_in(data: object) -> list[str] | None:
    """Returns the paths, or None if the data is in memory."""
    items = data if isinstance(data, (list, tuple)) and data else [data]
    return [os.fspath(item) for item in items] if all(isinstance(item, (str, os.PathLike)) for item in items) else None


def read_labels(frame: pd.DataFrame, options: Mapping[str, object], names: Names) -> list[str]:
    """Adds the labels of groups, and of the long layout's columns, to names. Returns the columns that hold labels."""
    # The command also takes a position, or another letter case. It reports a column that does not exist.
    positions = {str(j + 1): j for j in range(len(names.order))}
    positions |= {name.lower(): j for j, name in enumerate(names.order)}
    long = options.get("long", [])
    roles = dict(zip(("rows", "columns"), _flags.listed(long.split(",") if isinstance(long, str) else long)))
    for group in _flags.values("by", options["by"], names) if "by" in options else []:
        roles["groups"] = group

    labelling = []
    for role, column in roles.items():
        name = name_of(column)
        j = names.order.index(name) if name in names.order else positions.get(name.lower())
        if j is None:
            continue
        labelling.append(names.order[j])
        labels = frame.iloc[:, j].dropna().drop_duplicates().tolist()
        if role == "columns":
            names.columns |= by_name(labels, role, name_of)
        elif role == "groups":
            names.groups = by_name(labels, role, group_of)
    return labelling


def rename_entries(options: dict[str, object], names: Names) -> None:
    """Renames each column of entries whose name the command would take for an amount, or cut at an "="."""
    truncated = options.get("truncated")
    if not isinstance(truncated, Mapping):
        return
    renamed: dict[str, str] = {}
    for entry in truncated.values():
        name = name_of(entry)
        is_awkward = "=" in name or pd.notna(pd.to_numeric(name, errors="coerce"))
        if isinstance(entry, str) and is_awkward and name in names.order:
            alias = "entry"
            while alias in map(str.lower, names.columns):
                alias += "'"
            renamed[entry] = names.order[names.order.index(name)] = alias
            names.columns[alias] = names.columns[name]
    options["truncated"] = {column: renamed.get(entry, entry) for column, entry in truncated.items()}


def write_data(data: object, options: dict[str, object], path: Path) -> Names:
    """Writes data from memory, and adds the options that read it back."""
    for option in options.keys() & {*_frames.LAYOUT, "range", "sheet", "skip"}:
        raise FitcopUsageError(f"`{option}` is for reading a file, and this data is in memory")
    frame = _frames.as_frame(data)
    columns = by_name(frame.columns, "columns", name_of)
    if "" in columns:
        raise FitcopUsageError(f"the column {columns['']!r} has no name: give it one")
    names = Names(columns=columns, order=list(columns))
    labelling = read_labels(frame, options, names)
    rename_entries(options, names)
    _frames.write(frame, names.order, labelling, path)
    options.update(_frames.LAYOUT)
    return names


def call(words: list[str], data: object, options: Mapping[str, object], scratch: Path) -> Outcome:
    """Runs `fitcop WORDS`. Data is DATA, unless the option `margins` or `points` has it."""
    options, names, stdin = dict(options), Names(), None
    model = options.get("model")
    if isinstance(model, Result):
        model = model.model
    if isinstance(model, Model):
        options["model"] = path = scratch / "given-model.json"
        model.save(path)
        names = model._names

    holder = next((option for option in ("margins", "points") if option in options), None)
    data = options[holder] if holder else data
    paths = [] if data is None else paths_in(data)
    if paths is None:
        stdin, paths, of_model = scratch / "data.csv", ["-"], names
        names = write_data(data, options, stdin)
        names.columns = of_model.columns | names.columns
    if holder:
        options[holder], paths = paths, []

    stdout = scratch / "stdout"
    status, stderr = _command.run([words[0], *_flags.flags(options, names), "--", *words[1:], *paths], stdin, stdout)
    return Outcome(status, stdout, stderr, names)
