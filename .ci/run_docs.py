"""Usage: run_docs.py [PAGE...]   Runs what the pages show; by default the README and docs/*.md.

A page's `sh` fences run in order as one script, in a scratch copy of the checkout, with a new fitcop on PATH.
A `go` fence that starts with `package main` then runs there too, built as a separate module. No other fence runs.
"""
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import textwrap
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MODULE = "github.com/fitcop/fitcop"
FENCE = re.compile(r"^ *```(\w*)[^\n]*\n(.*?)^ *``` *$", re.MULTILINE | re.DOTALL)
# .ci/run has a step for the tests, and would never end if a page started it again.
RUN_ELSEWHERE = re.compile(r"^(go test \./\.\.\.|(\./)?\.ci/run) *(#.*)?$", re.MULTILINE)


def copy_checkout(destination: Path) -> None:
    """Copies the files that git has or would add, as they are now."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (destination / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, destination / name)


def program_commands(source: str, module: Path, checkout: Path) -> str:
    """Writes a module that imports the library, and returns the commands that build and run it."""
    module.mkdir()
    (module / "main.go").write_text(source, encoding="utf-8")
    shutil.copy(ROOT / "go.sum", module)
    go = f"go -C {shlex.quote(str(module))}"
    return "\n".join([
        f"{go} mod init example",
        f"{go} mod edit -require {MODULE}@v0.0.0 -replace {shlex.quote(f'{MODULE}={checkout}')}",
        f"{go} build -mod=mod -o example .",
        shlex.quote(str(module / "example")),
    ])


def page_passes(page: Path, fitcop: Path, scratch: Path) -> bool:
    checkout, gobin = scratch / "fitcop", scratch / "bin"
    fences = [(kind, textwrap.dedent(body)) for kind, body in FENCE.findall(page.read_text(encoding="utf-8"))]
    commands = [RUN_ELSEWHERE.sub("", body) for kind, body in fences if kind == "sh"]
    for number, (kind, body) in enumerate(fences):
        if kind == "go" and body.startswith("package main"):
            commands.append(program_commands(body, scratch / f"example{number}", checkout))
    if not commands:
        print(f"--   {page.name}: nothing to run", flush=True)
        return True

    copy_checkout(checkout)
    path = os.pathsep.join([str(gobin), str(fitcop.parent), os.environ["PATH"]])
    start = time.monotonic()
    done = subprocess.run(
        ["bash", "-euxo", "pipefail", "-c", "\n".join(commands)],
        cwd=checkout, env={**os.environ, "PATH": path, "GOBIN": str(gobin)},
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", errors="replace",
    )
    if done.returncode != 0:
        print(*done.stdout.splitlines()[-40:], sep="\n")
    print(f"{'FAIL' if done.returncode else 'ok  '} {page.name}: {time.monotonic() - start:.0f} s", flush=True)
    return done.returncode == 0


def main() -> int:
    pages = [Path(name) for name in sys.argv[1:]] or [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    with tempfile.TemporaryDirectory() as scratch:
        fitcop = Path(scratch, "fitcop")
        subprocess.run(["go", "build", "-o", fitcop, "./cmd/fitcop"], cwd=ROOT, check=True)
        passed = [page_passes(page, fitcop, Path(tempfile.mkdtemp(dir=scratch))) for page in pages]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
