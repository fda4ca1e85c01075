"""Turns what the command says on standard error into Python's errors and warnings."""
from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterable


class FitcopError(Exception):
    """The data is bad, a computation failed, or the command could not be run."""

    __module__ = "fitcop"


class FitcopUsageError(FitcopError, ValueError):
    """An argument is wrong, whatever the data."""

    __module__ = "fitcop"


class FitcopWarning(UserWarning):
    """The work was done, but the result needs care."""

    __module__ = "fitcop"


def lines_of(kind: str, stderr: str) -> list[str]:
    """Returns the messages of one kind: "note", "warning", or "fitcop" for errors."""
    start = f"{kind}: "
    return [line[len(start):] for line in stderr.splitlines() if line.startswith(start)]


def error_of(status: int, stderr: str) -> FitcopError:
    errors = lines_of("fitcop", stderr)
    if not errors:
        return FitcopError(f"the command ended with status {status}\n{stderr}".strip())
    return (FitcopUsageError if status == 2 else FitcopError)("\n".join(errors))


def warn(messages: Iterable[str]) -> None:
    """Issues warnings that point at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, FitcopWarning, stacklevel=level)
