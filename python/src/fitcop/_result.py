"""What the functions return."""
from __future__ import annotations

import contextlib
import html
import os
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _pictures
from ._messages import FitcopError, FitcopUsageError
from ._model import Model
from ._output import Document
from ._pictures import Pictures

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result:
    """The result of one run. Each key of the command's JSON is an attribute, and `json` has them all.

    `table` is its main table, `text` what the command prints, and `notes` what it says of how it read the data.
    """

    def __init__(self, json: Document, table: pd.DataFrame, text: str, notes: list[str]) -> None:
        self.json, self.table, self.text, self.notes = json, table, text, notes
        self._model: Model | None = None
        self._pictures: Pictures | Callable[[], Pictures] = {}

    def __getattr__(self, key: str) -> Any:
        json = vars(self).get("json", {})  # which pickle has not yet set when it first asks
        if key not in json:
            failure = f", as the group failed: {json['error']}" if "error" in json else ""
            raise AttributeError(f"this result has no {key!r}{failure}")
        return json[key]

    def __getitem__(self, key: Hashable) -> Any:
        return self.json[str(key)]

    __iter__: Any = None  # or Python would iterate by __getitem__(0), …

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self.json]

    def __repr__(self) -> str:
        return self.text.rstrip("\n")

    def _repr_html_(self) -> str:
        page = f"<pre>{html.escape(repr(self))}</pre>"
        with contextlib.suppress(FitcopError):  # plot() says why there are none
            page += _pictures.as_html(self.pictures)
        return page

    @property
    def best(self) -> Any:
        """The best or only family; from `margins`, a dict with each column's. None if nothing was fitted."""
        if "margins" in self.json and "family" not in self.json:
            return {each["column"]: each["fits"][0]["family"] if each["fits"] else None for each in self.margins}
        return self.json.get("best") or (self.json.get("fit") or self.json).get("family")

    @property
    def verdict(self) -> Any:
        """The conclusion in words, or why the group failed. None if the command draws none."""
        if "margins" in self.json and "family" not in self.json:
            return "\n".join(f"{each['column']}: {each['verdict']}" for each in self.margins)
        return self.json.get("verdict") or self.json.get("summary") or self.json.get("error")

    @property
    def model(self) -> Model:
        """The best or only model."""
        if self._model is None:
            raise FitcopUsageError("this result has no model: select, fit, gof and risk give one, "
                                   "but not under `by` or `pairs`; run it on one group's rows alone")
        return self._model

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model to a file, for `fitcop.load` or the command's --model."""
        self.model.save(path)

    @property
    def pictures(self) -> Pictures:
        """The content of each picture's file, by its name."""
        if callable(self._pictures):
            self._pictures = self._pictures()
        return self._pictures

    def plot(self, *names: str) -> Figure:
        """Shows the pictures with these names, such as "scatter", or else all, in a matplotlib figure."""
        pictures = {name.removesuffix(".png"): png for name, png in self.pictures.items() if name.endswith(".png")}
        if not pictures:
            raise FitcopUsageError("this result has no PNG pictures: select, fit, gof, margins and risk draw them, but "
                                   'not with method="ml" or `fixed`, and for the groups of a batch only under `out`')
        for name in names:
            if name not in pictures:
                raise FitcopUsageError(f"there is no picture {name!r}; choose from {', '.join(pictures)}")
        return _pictures.as_figure([pictures[name] for name in names or pictures])


class Group(Result):
    """One group of a batch. The command prints no text for it alone, so it shows its table and verdict."""

    def __repr__(self) -> str:
        table = self.table.dropna(axis="columns", how="all")
        parts = [f"== {self.group}", None if table.empty else table.to_string(index=False), self.verdict]
        return "\n".join(filter(None, parts))


class Batch(Result):
    """The results of several groups: `groups` has each by its name, and so has `batch[name]`."""

    def __init__(self, groups: dict[Hashable, Result], table: pd.DataFrame, text: str, notes: list[str]) -> None:
        super().__init__({}, table, text, notes)
        self.groups = groups

    def __getitem__(self, key: Hashable) -> Result:
        if key not in self.groups:
            raise KeyError(f"there is no group {key!r}; choose from {list(self.groups)}")
        return self.groups[key]

    def plot(self, *names: str) -> Figure:
        """Raises an error, as only the groups have pictures."""
        raise FitcopUsageError("a batch has no pictures of its own: plot one of its groups, as in result[name].plot()")

    @property
    def best(self) -> dict[Hashable, Any]:
        """Each group's best."""
        return {name: group.best for name, group in self.groups.items()}

    @property
    def verdict(self) -> dict[Hashable, Any]:
        """Each group's verdict."""
        return {name: group.verdict for name, group in self.groups.items()}
