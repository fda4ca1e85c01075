"""Finds the command and runs it."""
from __future__ import annotations

import contextlib
import os
import shutil
import subprocess
from pathlib import Path

from ._messages import FitcopError

NAME = "fitcop.exe" if os.name == "nt" else "fitcop"
LAUNCHER_BYTES = 1 << 20  # more than pip's launchers have, and much less than the command
POLL_SECONDS = 0.1  # on Windows, Ctrl-C cannot end a wait that has no timeout
STOP_SECONDS = 5  # the command cleans up within one


def is_launcher(path: Path) -> bool:
    """Says whether this is our own console script, which would start itself for ever."""
    return path.stat().st_size < LAUNCHER_BYTES and b"fitcop.__main__" in path.read_bytes()


def find() -> str:
    """Returns the command that FITCOP names, or else the package's own, or else the one on the PATH."""
    given = os.environ.get("FITCOP")
    if given:
        found = shutil.which(given)
        if found is None or is_launcher(Path(found)):
            raise FitcopError(f"the environment variable FITCOP is {given}, which is not the fitcop command")
        return found
    for folder in [str(Path(__file__).with_name("bin")), *filter(None, os.get_exec_path())]:
        path = Path(folder, NAME).absolute()
        if os.access(path, os.X_OK) and path.is_file() and not is_launcher(path):
            return str(path)
    raise FitcopError("the fitcop command is neither in this package nor on the PATH: "
                      "install the wheel for this platform, or set the environment variable FITCOP to its path")


def run(words: list[str], stdin: Path | None, stdout: Path) -> tuple[int, str]:
    """Returns the exit status and standard error. An exception, such as Ctrl-C's, ends the command first."""
    stderr = stdout.with_name("stderr")
    environment = {**os.environ, "FITCOP_WORDING": "python"}  # its messages then name arguments, and not flags
    with open(stdin or os.devnull, "rb") as source, stdout.open("wb") as output, stderr.open("wb") as messages:
        try:
            process = subprocess.Popen([find(), *words], stdin=source, stdout=output, stderr=messages, env=environment)
        except (OSError, ValueError) as error:
            raise FitcopError(f"the fitcop command could not be started: {error}") from error
        try:
            while process.returncode is None:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(POLL_SECONDS)
        finally:
            stop(process)
    return process.returncode, stderr.read_text(encoding="utf-8", errors="replace")


def stop(process: subprocess.Popen[bytes]) -> None:
    """Gives a running command the time to remove its temporary files, and then kills it."""
    try:
        process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(STOP_SECONDS)
    finally:
        process.kill()
        process.wait()
