"""A fitted model."""
from __future__ import annotations

import json
import os
from collections.abc import Hashable, Mapping
from pathlib import Path

from ._names import Names


class Model:
    """The content of a model file, from a result or from `fitcop.load`."""

    def __init__(self, content: bytes, labels: Mapping[str, Hashable]) -> None:
        self._content = content
        order = json.loads(content).get("columns") or []
        self._names = Names(columns={name: labels.get(name, name) for name in order}, order=order)

    @property
    def columns(self) -> list[Hashable]:
        """The columns that it was fitted to."""
        return list(self._names.columns.values())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file that the command's --save writes."""
        Path(path).write_bytes(self._content)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    def __repr__(self) -> str:
        file = json.loads(self._content)
        copula = file.get("copula", file)
        kind = f"{copula.get('family') or copula.get('kind')}{' with margins' * ('margins' in file)}"
        if len(file.get("margins", [])) == 1:
            kind = "one margin"
        return f"<fitcop.Model: {kind}, columns {self.columns}>"
