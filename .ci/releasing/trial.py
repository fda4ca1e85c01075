"""Builds a release, checks its files, and installs and runs them in empty folders without Go."""
import csv
import json
import math
import os
import platform
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

import checkout
import contents
from checkout import ROOT, Failure, require, run
from platforms import CHECKSUMS, PLATFORMS, r_package

Json: TypeAlias = "dict[str, Json] | list[Json] | str | float | None"

# The README's main job, with fewer replicates. It needs at least 19 for a test to reject at 5%.
DATA = ["dataset:loss", "--censored", "loss=censored", "--bootstrap", "19"]
SELECT = ["select", *DATA]
RISK = ["risk", *DATA, "--layer", "500000xs500000"]
# arm64 rounds differently, and a minimum is located only to about the square root of the rounding error.
ARM64_TOLERANCE = 1e-6
# A figure's numerical error is the difference of two nearly equal sums, so few of its digits mean anything.
ARM64_TOLERANCE_OF_ERRORS = 1e-2

# Each prints, for both jobs, the best family and then one column of the table.
PYTHON_USER = """
import sys, fitcop, pandas
assert fitcop.__file__.startswith(sys.prefix), fitcop.__file__
frame = pandas.read_csv("claims.csv")
options = dict(columns=["loss", "alae"], censored={"loss": "censored"}, bootstrap=19)
ranking = fitcop.select(frame, **options)
risk = fitcop.risk(frame, layer="500000xs500000", **options)
print(ranking.best, *sorted(ranking.table["loglik"]))
print(risk.best, *risk.table["value"])
"""
R_USER = """
frame <- read.csv("claims.csv")
options <- list(frame, columns = c("loss", "alae"), censored = c(loss = "censored"), bootstrap = 19)
ranking <- do.call(fitcop::fc_select, options)
risk <- do.call(fitcop::fc_risk, c(options, layer = "500000xs500000"))
cat(ranking$best, sprintf("%.17g", sort(ranking$table$loglik)), "\\n")
cat(risk$best, sprintf("%.17g", risk$table$value), "\\n")
"""


def leaves(value: Json, path: str = "") -> Iterator[tuple[str, str | float | None]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from leaves(item, f"{path}/{key}")
    elif isinstance(value, list):
        for index, item in enumerate(value):
            yield from leaves(item, f"{path}/{index}")
    else:
        yield path, value


class Trial:
    def __init__(self, scratch: Path) -> None:
        self.scratch, self.release, self.version = scratch, scratch / "release", checkout.version()
        self.native = "linux-arm64" if platform.machine() == "aarch64" else "linux-amd64"
        self.claims = ""
        self.expected: list[tuple[str, list[float]]] = []

        # Go may share a folder with programs that R and pip need, so the PATH is a folder of links to the others.
        programs = self.folder("programs")
        for program in Path("/usr/bin").iterdir():
            if program.name not in ("go", "fitcop"):
                (programs / program.name).symlink_to(program)
        self.without_go = {"PATH": str(programs), "HOME": str(self.folder("home")), "LANG": "C.UTF-8"}

    def folder(self, name: str) -> Path:
        (self.scratch / name).mkdir()
        return self.scratch / name

    def unpack(self, name: str, folder: Path) -> Path:
        run("tar", "-xzf", self.release / PLATFORMS[name].archive(self.version), cwd=folder)
        return folder / PLATFORMS[name].folder(self.version) / "fitcop"

    def build(self) -> None:
        """.ci/release, into a relative folder that holds another's file"""
        other = self.folder("release") / "fitcop-notes.txt"
        other.write_text("mine")
        run(ROOT / ".ci/release", "release", cwd=self.scratch)
        require(other.read_text() == "mine", f"{other.name} was changed")

    def files(self) -> None:
        """the checksums and the contents"""
        contents.check(self.release, self.scratch)

    def rebuild(self) -> None:
        """the same bytes from another folder, time zone, umask and settings of Go (two platforms)"""
        copy = self.folder("copy")
        checkout.copy_to(copy)
        run("sh", "-c", "umask 077 && .ci/release again --only linux-amd64 --only windows-arm64", cwd=copy,
            env=os.environ | {
                "GIT_DIR": run("git", "rev-parse", "--absolute-git-dir").strip(), "GIT_WORK_TREE": str(copy),
                "TZ": "XXX-13", "USER": "other", "LOGNAME": "other", "GOAMD64": "v3", "GOFLAGS": "-tags=purego",
            })
        first, second = (set((at / CHECKSUMS).read_text().splitlines()) for at in [self.release, copy / "again"])
        require(len(second) == 5 and second <= first, f"a second build differs: {sorted(second - first)}")

    def archive(self) -> None:
        """the archive"""
        folder = self.folder("archive")
        command = self.unpack(self.native, folder)
        self.claims = run(command, "datasets", "loss", cwd=folder, env=self.without_go)
        ranking, risk = (
            json.loads(run(command, *job, "--out", job[0], "--format", "bundle", cwd=folder, env=self.without_go))
            for job in [SELECT, RISK]
        )
        ranked, rows = ranking["results"][0], csv.DictReader(risk["csv"].splitlines())
        self.expected = [
            (ranked["best"], sorted(fit["loglik"] for fit in ranked["models"] + ranked["others"])),
            (risk["results"][0]["fit"]["family"], [float(row["value"]) for row in rows]),
        ]
        for file in ["select/kplot.png", "select/radial-qq.png", "select/report.html", "risk/report.html"]:
            require((folder / file).stat().st_size > 0, f"{file} is empty")

    def use(self, folder: Path, script: str, *interpreter: str | Path, **settings: str) -> None:
        """Runs a user's script, which must give the command's numbers to the last digit."""
        (folder / "claims.csv").write_text(self.claims)
        (folder / "script").write_text(script)
        lines = run(*interpreter, "script", cwd=folder, env=self.without_go | settings).splitlines()
        found = [(best, [float(number) for number in numbers]) for best, *numbers in map(str.split, lines)]
        require(found == self.expected, f"the package gives\n{found}\nand the command\n{self.expected}")

    def new_python(self, folder: Path) -> Path:
        """Makes a virtual environment that takes pip, hatchling and pandas from the system."""
        run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv", cwd=folder)
        return folder / "venv/bin/python"

    def wheel(self) -> None:
        """the wheel"""
        folder = self.folder("wheel")
        python = self.new_python(folder)
        run(python, "-m", "pip", "install", "--no-index", "--find-links", self.release, "fitcop",
            cwd=folder, env=self.without_go)
        self.use(folder, PYTHON_USER, python)
        printed = run(python.with_name("fitcop"), "--version", cwd=folder, env=self.without_go)
        require(printed == f"fitcop {self.version}\n", f"the wheel's command calls itself {printed}")

    def git_url(self) -> None:
        """pip install of the last commit from a git URL, with Go"""
        folder = self.folder("git")
        python = self.new_python(folder)
        run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", "--no-cache-dir",
            f"git+{ROOT.as_uri()}#subdirectory=python", cwd=folder)
        self.use(folder, PYTHON_USER, python)

    def r(self) -> None:
        """the R package, with the archive"""
        folder, library = self.folder("r"), self.folder("library")
        command = self.unpack(self.native, folder)
        run("R", "CMD", "INSTALL", "-l", library, self.release / r_package(self.version),
            cwd=folder, env=self.without_go)
        self.use(folder, R_USER, "Rscript", R_LIBS=str(library), FITCOP=str(command))

    def arm64(self) -> None:
        """the Linux arm64 archive under qemu"""
        folder = self.folder("arm64")
        run("qemu-aarch64", self.unpack("linux-arm64", folder), *RISK, "--out", "risk",
            cwd=folder, env=self.without_go)
        found, expected = (
            dict(leaves(json.loads((at / "risk/results.json").read_text(encoding="utf-8"))))
            for at in [folder, self.scratch / "archive"]
        )
        require(found.keys() == expected.keys(), f"only one processor gives {found.keys() ^ expected.keys()}")
        for key, value in expected.items():
            other = found[key]
            if isinstance(value, int | float) and isinstance(other, int | float):
                tolerance = ARM64_TOLERANCE_OF_ERRORS if key.endswith("/error") else ARM64_TOLERANCE
                agree = math.isclose(value, other, rel_tol=tolerance)
            else:
                agree = value == other
            require(agree, f"{key} is {other} on arm64, and {value} on {self.native}")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        trial = Trial(Path(scratch))
        for step in [
            trial.build, trial.files, trial.rebuild, trial.archive, trial.wheel, trial.git_url, trial.r, trial.arm64,
        ]:
            start = time.monotonic()
            try:
                step()
            except Failure as fault:
                sys.exit(f"FAIL {step.__doc__}: {fault}")
            print(f"ok   {step.__doc__}: {time.monotonic() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main()
