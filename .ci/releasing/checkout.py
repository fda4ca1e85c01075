"""The checkout that is released, and the programs that are run on it."""
import re
import shlex
import subprocess
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Failure(Exception):
    """A fault whose message says all that the reader needs."""


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise Failure(otherwise)


def run(*command: str | Path, cwd: Path = ROOT, env: Mapping[str, str] | None = None) -> str:
    """Returns what a command prints, and shows its messages only if it fails."""
    done = subprocess.run(
        command, cwd=cwd, env=env, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace",
    )
    require(done.returncode == 0, f"{shlex.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def version() -> str:
    source = ROOT / "internal/app/cli/version.go"
    found = re.search(r'^const release = "(.+)"$', source.read_text(encoding="utf-8"), re.MULTILINE)
    if not found:
        raise Failure(f"{source} lacks the constant release")
    return found[1]


def commit_time() -> int:
    return int(run("git", "log", "-1", "--no-show-signature", "--format=%ct"))


def copy_to(destination: Path) -> None:
    """Copies the files that git has or would add, as they are now, so that nothing ignored reaches a release."""
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"):
        source, copy = ROOT / name, destination / name
        if source.is_file():
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(source.read_bytes())
            copy.chmod(0o755 if source.stat().st_mode & 0o100 else 0o644)
