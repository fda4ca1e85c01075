"""Builds a release, offline and reproducibly: archives of the command, wheels, the R package and their checksums."""
import argparse
import hashlib
import os
import re
import shutil
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import archives
import checkout
import notices
from archives import File
from checkout import Failure, run
from platforms import CHECKSUMS, PLATFORMS, Platform, r_package

AT_ONCE = 2  # Go compiles on all cores, but linking and packing take one each


def go_environment(platform: Platform) -> dict[str, str]:
    """Keeps the user's caches, and no other setting of Go, since most of them change the command's bytes."""
    build_cache, module_cache = run("go", "env", "GOCACHE", "GOMODCACHE").splitlines()
    return {name: value for name, value in os.environ.items() if not name.startswith(("GO", "CGO_"))} | {
        "GOCACHE": build_cache, "GOMODCACHE": module_cache,
        "GOENV": "off", "GOWORK": "off", "GOPROXY": "off", "GOTOOLCHAIN": "local",
        "GOFLAGS": "-trimpath -buildvcs=false", "CGO_ENABLED": "0",
        "GOOS": platform.system, "GOARCH": platform.processor,
    }


@dataclass(frozen=True)
class Release:
    version: str
    epoch: int
    scratch: Path
    out: Path

    @property
    def source(self) -> Path:
        return self.scratch / "source"

    @property
    def licences(self) -> Path:
        return self.scratch / "licences"

    def gather_licences(self) -> None:
        shutil.copytree(self.source / "licences", self.licences)
        shutil.copy(self.source / "LICENSE", self.licences)
        third_party = notices.collect(self.source, map(go_environment, PLATFORMS.values()))
        (self.licences / "THIRD-PARTY.txt").write_bytes(third_party)

    def build_platform(self, platform: Platform) -> None:
        command = self.scratch / platform.name / platform.command
        run("go", "build", "-ldflags=-s -w", "-o", command, "./cmd/fitcop",
            cwd=self.source, env=go_environment(platform))
        self.pack_archive(platform, command)
        self.pack_wheel(platform, command)

    def pack_archive(self, platform: Platform, command: Path) -> None:
        pages = [self.source / "LICENSE", self.source / "README.md", *self.source.glob("docs/**/*")]
        files = {str(page.relative_to(self.source)): File(page.read_bytes()) for page in pages if page.is_file()}
        files |= {f"licences/{file.name}": File(file.read_bytes()) for file in self.licences.iterdir()}
        files[platform.command] = File(command.read_bytes(), executable=True)
        in_folder = {f"{platform.folder(self.version)}/{name}": file for name, file in files.items()}
        archives.write(self.out / platform.archive(self.version), in_folder, self.epoch)

    def pack_wheel(self, platform: Platform, command: Path) -> None:
        # Debian's hatchling lacks a dependency that only editable installs use.
        run(sys.executable, "-B", "-m", "build", "--wheel", "--no-isolation", "--skip-dependency-check",
            "--outdir", self.out, "python", cwd=self.source, env=os.environ | {
                "FITCOP_BINARY": str(command), "FITCOP_WHEEL_PLATFORM": platform.wheel_tag,
                "FITCOP_LICENCES": str(self.licences), "SOURCE_DATE_EPOCH": str(self.epoch),
            })
        self.expect(self.out / platform.wheel(self.version), "python")

    def pack_r_package(self) -> None:
        shutil.copytree(self.licences, self.source / "r/inst/licences", dirs_exist_ok=True)
        run("R", "CMD", "build", "--no-manual", self.source / "r",
            cwd=self.scratch, env=os.environ | {"LC_ALL": "C.UTF-8"})
        name = r_package(self.version)
        self.expect(self.scratch / name, "r")
        # R stamps the package and its entries with the time and the user.
        files = archives.read(self.scratch / name)
        stamp = time.strftime("Packaged: %Y-%m-%d %H:%M:%S UTC; fitcop", time.gmtime(self.epoch)).encode()
        files["fitcop/DESCRIPTION"] = File(re.sub(rb"(?m)^Packaged: .*", stamp, files["fitcop/DESCRIPTION"].content))
        archives.write(self.out / name, files, self.epoch)

    def expect(self, package: Path, folder: str) -> None:
        if not package.exists():
            raise Failure(f"{folder}/ did not give {package.name}: is its version that of the command?")

    def write_checksums(self) -> None:
        files = sorted(self.out.iterdir())
        lines = [f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}\n" for file in files]
        (self.out / CHECKSUMS).write_text("".join(lines), encoding="utf-8")


def build(folder: Path, platforms: list[Platform]) -> None:
    """Moves the files into the folder only when all are made, so that a failure leaves an earlier release whole."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryDirectory(prefix=".release-", dir=folder) as out:
        release = Release(checkout.version(), checkout.commit_time(), Path(scratch), Path(out))
        checkout.copy_to(release.source)
        release.gather_licences()
        release.pack_r_package()
        with ThreadPoolExecutor(AT_ONCE) as pool:
            list(pool.map(release.build_platform, platforms))
        release.write_checksums()
        for file in sorted(release.out.iterdir()):
            file.chmod(0o644)
            print(file.replace(folder / file.name))


def main() -> None:
    parser = argparse.ArgumentParser(prog=".ci/release", description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path, help="where the files go; others in it are left alone")
    parser.add_argument("--only", action="append", choices=PLATFORMS, help="a platform to build (default: all)")
    arguments = parser.parse_args()
    platforms = [platform for name, platform in PLATFORMS.items() if name in (arguments.only or PLATFORMS)]
    try:
        build(arguments.folder.resolve(), platforms)
    except (Failure, OSError) as fault:
        sys.exit(f"release: {fault}")


if __name__ == "__main__":
    main()
