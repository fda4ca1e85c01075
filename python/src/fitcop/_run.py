"""Runs the command, and makes a result or a frame of all that it wrote."""
from __future__ import annotations

import functools
import json
import tempfile
from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import pandas as pd

from . import _flags, _messages, _output, _pictures
from ._call import Outcome, call, paths_in
from ._model import Model
from ._names import Names
from ._output import Document
from ._result import Batch, Group, Result

SAVE_MODELS = {"select", "fit", "risk"}
DRAW_PICTURES = {"select", "margins", "risk", "plot"}


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="fitcop-") as folder:
        yield Path(folder)


def is_batch(data: object, options: Mapping[str, object]) -> bool:
    return "by" in options or "pairs" in options or len(paths_in(data) or []) > 1


def is_partly_done(documents: list[Document]) -> bool:
    """Says whether some groups or columns failed, and others did not."""
    parts = [part for each in documents for part in each.get("margins") or [each]]
    return {bool(part.get("error") or part.get("failed")) for part in parts} == {True, False}


def read_bundle(outcome: Outcome) -> Document:
    bundle: Document = {}
    with suppress(ValueError):  # a run that fails may print nothing
        bundle = json.loads(outcome.stdout.read_bytes())
    outcome.report(is_partly_done(bundle.get("results", [])))
    if not bundle:
        raise _messages.FitcopError("the command gave no result: is it fitcop 0.2 or later?")
    return bundle


def table_of(command: str, documents: list[Document], csv: str, names: Names) -> pd.DataFrame:
    """Returns the command's CSV, except for select, whose CSV has only the Archimedean models."""
    if command != "select":
        return _output.table(csv, names)
    rows = [(each, row) for each in documents for row in ([{}] if "error" in each else _output.ranking(each))]
    table = pd.DataFrame([row for _, row in rows])
    if any("group" in each for each in documents):
        table = table.astype({"rank": "Int64"})  # which a failed group lacks
        table.insert(0, "group", pd.Series([names.groups[each["group"]] for each, _ in rows], dtype=object))
        table["error"] = [each.get("error") for each, _ in rows]
    return table


def batch_of(command: str, bundle: Document, names: Names, notes: list[str]) -> Batch:
    documents = bundle["results"]
    names.groups = {each["group"]: names.groups.get(each["group"], each["group"]) for each in documents}
    table = table_of(command, documents, bundle["csv"], names)
    rows: dict[Hashable, list[int]] = {}
    for row, label in enumerate(table.get("group", [])):
        rows.setdefault(label, []).append(row)
    groups: dict[Hashable, Result] = {}
    for each in documents:
        label = names.groups[each["group"]]
        own = table.iloc[rows.get(label, [])].drop(columns=["group", "error"]).reset_index(drop=True)
        groups[label] = Group(each, own, "", notes)
    return Batch(groups, table, bundle["text"], notes)


def result(words: list[str], data: object, options: Mapping[str, object]) -> Result:
    command, options = words[0], _flags.given(options)
    batch, keeps_files = is_batch(data, options), "out" in options
    with scratch_folder() as scratch:
        if command in SAVE_MODELS and not batch:
            options.setdefault("save", scratch / "model.json")
        # Pictures would take most of a batch's time, so there they must be asked for.
        if command in DRAW_PICTURES and (not batch or "kind" in options) and "resume" not in options:
            options.setdefault("out", scratch / "out")
        out = Path(_flags.word(options.get("out", scratch / "out"))).absolute()
        earlier = set() if "resume" in options else _pictures.stamps(out)

        outcome = call(words, data, {**options, "format": "bundle"}, scratch)
        bundle, names = read_bundle(outcome), outcome.names
        bundle["results"] = _output.restored(bundle["results"], names)
        notes = [note for note in _messages.lines_of("note", outcome.stderr) if str(scratch) not in note]
        if batch:
            whole = batch_of(command, bundle, names, notes)
            for group in whole.groups.values():
                if "folder" in group.json:
                    read = functools.partial(_pictures.read, out / group.folder)
                    group._pictures = read if keeps_files else read()
            return whole

        table = table_of(command, bundle["results"], bundle["csv"], names)
        single = Result(bundle["results"][0], table, bundle["text"], notes)
        single._pictures = _pictures.read(out, earlier)
        if "save" in options:
            single._model = Model(Path(_flags.word(options["save"])).read_bytes(), names.columns)
        return single


def frame(words: list[str], data: object, options: Mapping[str, object]) -> pd.DataFrame:
    options = _flags.given(options)
    batch = is_batch(data, options)
    with scratch_folder() as scratch:
        outcome = call(words, data, options, scratch)
        if not (batch and outcome.status == 1):
            outcome.report()
            return _output.numbers(outcome.stdout, outcome.names, batch)
        ranks = _output.numbers(outcome.stdout, outcome.names, batch)
        outcome.report(partly_done=not ranks.empty and ranks.iloc[:, -1].isna().nunique() == 2)
        return ranks


def drawn(data: object, options: Mapping[str, object]) -> _pictures.Pictures:
    """Returns the pictures of one family's fit."""
    return result(["plot"], data, options).pictures
