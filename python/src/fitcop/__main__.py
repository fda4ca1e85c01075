"""Runs the command, for `python -m fitcop` and the console script."""
import os
import signal
import subprocess
import sys

from ._command import find
from ._messages import FitcopError


def main() -> None:
    try:
        words = [find(), *sys.argv[1:]]
        if os.name == "nt":  # which has no exec
            signal.signal(signal.SIGINT, lambda number, frame: None)  # Ctrl-C reaches the command too
            sys.exit(subprocess.call(words))
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # the command would inherit that Python ignores it
        os.execv(words[0], words)
    except (FitcopError, OSError) as error:
        sys.exit(f"fitcop: {error}")


if __name__ == "__main__":
    main()
