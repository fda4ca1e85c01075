"""Checks what the files of a release hold."""
import os
import re
from pathlib import Path

import archives
import checkout
from archives import File
from checkout import ROOT, require, run
from platforms import CHECKSUMS, PLATFORMS, Platform, r_package

# Phrases of terms that lie apart from their module's main licence: two fonts, FreeType, and Arrow's NOTICE.
EASILY_MISSED = [b"SIL OPEN FONT LICENSE", b"Bigelow & Holmes", b"The FreeType Project LICENSE", b": NOTICE.txt"]


def check_licences(artefact: Path, files: dict[str, File], folder: str) -> bytes:
    """Returns the notices of the dependencies."""
    for licence in [ROOT / "LICENSE", *(ROOT / "licences").iterdir()]:
        require(files.get(f"{folder}/{licence.name}") == File(licence.read_bytes()), f"{artefact} lacks {licence.name}")
    third_party = files[f"{folder}/THIRD-PARTY.txt"].content
    for phrase in [b"Go: LICENSE", *EASILY_MISSED]:
        require(phrase in third_party, f"the notices in {artefact} lack {phrase!r}")
    return third_party


def check_no_path(artefact: Path, files: dict[str, File], folders: list[str]) -> None:
    for name, file in files.items():
        for folder in folders:
            require(os.fsencode(folder + "/") not in file.content, f"{name} in {artefact} holds the path {folder}")


def check_command(command: Path, platform: Platform, third_party: bytes) -> None:
    """Takes the platform and the modules from the command itself, not from the listing that made the notices."""
    record = run("go", "version", "-m", command)
    for setting in [f"GOOS={platform.system}", f"GOARCH={platform.processor}", "CGO_ENABLED=0", "-trimpath=true"]:
        require(f"\tbuild\t{setting}\n" in record, f"the command for {platform.name} was not built with {setting}")
    modules = re.findall(r"^\tdep\t(\S+)\t(\S+)", record, re.MULTILINE)
    require(bool(modules), f"the command for {platform.name} lists no module")
    for module, version in modules:
        require(f"\n{module} {version}: ".encode() in third_party, f"the notices lack {module}")


def check(release: Path, scratch: Path) -> None:
    version = checkout.version()
    names = {name for each in PLATFORMS.values() for name in [each.archive(version), each.wheel(version)]}
    names.add(r_package(version))
    verified = {line.removesuffix(": OK") for line in run(
        "sha256sum", "--strict", "-c", CHECKSUMS, cwd=release, env=os.environ | {"LC_ALL": "C"}).splitlines()}
    require(verified == names, f"{CHECKSUMS} lists {sorted(verified)}, not {sorted(names)}")

    # The folder of a build is not known here, but it would differ between two builds, which are compared.
    local = [str(ROOT), *run("go", "env", "GOROOT", "GOMODCACHE").splitlines()]
    package = release / r_package(version)
    check_licences(package, archives.read(package), "fitcop/inst/licences")
    check_no_path(package, archives.read(package), local)

    for platform in PLATFORMS.values():
        archive, wheel = release / platform.archive(version), release / platform.wheel(version)
        archived, wheeled, folder = archives.read(archive), archives.read(wheel), platform.folder(version)
        command = archived[f"{folder}/{platform.command}"]
        require(command.executable, f"the command in {archive} is not executable")
        require(wheeled.pop(f"fitcop/bin/{platform.command}", None) == command, f"{wheel} lacks the archive's command")
        third_party = check_licences(archive, archived, f"{folder}/licences")
        require(check_licences(wheel, wheeled, "fitcop/licences") == third_party, f"{wheel} has other notices")
        check_no_path(archive, archived, local)
        check_no_path(wheel, wheeled, local)
        (scratch / "command").write_bytes(command.content)
        (scratch / "command").chmod(command.mode)
        check_command(scratch / "command", platform, third_party)
