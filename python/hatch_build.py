"""Puts the command and the licences into the wheel.

FITCOP_BINARY is a built command, FITCOP_WHEEL_PLATFORM its platform tag, and FITCOP_LICENCES a folder of notices.
Without them, Go builds the command for this platform from the surrounding repository.
"""
from __future__ import annotations

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

REPOSITORY = Path(__file__).resolve().parent.parent


def build_command(target: Path) -> None:
    go = shutil.which("go")
    if go is None:
        raise RuntimeError("building fitcop from source needs Go on the PATH; a wheel needs none")
    # Without cgo, GOOS or GOARCH, the command runs on this platform and needs no library.
    environment = {**os.environ, "CGO_ENABLED": "0", "GOOS": "", "GOARCH": ""}
    subprocess.run([go, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", target, "./cmd/fitcop"],
                   cwd=REPOSITORY, env=environment, check=True)


def licences() -> dict[Path, str]:
    """Returns each file to carry, with its name in the wheel's folder of licences."""
    given = os.environ.get("FITCOP_LICENCES")
    folder = Path(given).resolve() if given else REPOSITORY / "licences"
    files = {path: path.relative_to(folder).as_posix() for path in sorted(folder.rglob("*")) if path.is_file()}
    if given and not files:
        raise RuntimeError(f"FITCOP_LICENCES is {given}, which holds no file")
    return files if "LICENSE" in files.values() else {REPOSITORY / "LICENSE": "LICENSE", **files}


class CommandHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return  # It takes the command from FITCOP or the PATH.
        binary, platform = os.environ.get("FITCOP_BINARY"), os.environ.get("FITCOP_WHEEL_PLATFORM")
        if platform and not binary:
            raise RuntimeError("FITCOP_WHEEL_PLATFORM needs FITCOP_BINARY, the command built for that platform")
        platform = platform or sysconfig.get_platform().replace("-", "_").replace(".", "_")

        # The wheel records the mode of the file, so a copy is made executable.
        self.scratch = tempfile.TemporaryDirectory()
        command = Path(self.scratch.name, "fitcop.exe" if platform.startswith("win") else "fitcop")
        if binary:
            shutil.copyfile(binary, command)
        else:
            build_command(command)
        command.chmod(0o755)

        build_data["tag"] = f"py3-none-{platform}"
        build_data["pure_python"] = False
        build_data["force_include"][str(command)] = f"fitcop/bin/{command.name}"
        build_data["force_include"].update({str(path): f"fitcop/licences/{name}" for path, name in licences().items()})

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            self.scratch.cleanup()
