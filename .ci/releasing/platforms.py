"""The platforms of a release, and the names of its files."""
from dataclasses import dataclass

CHECKSUMS = "SHA256SUMS"


@dataclass(frozen=True)
class Platform:
    system: str
    processor: str
    wheel_tag: str

    @property
    def name(self) -> str:
        return f"{self.system}-{self.processor}"

    @property
    def command(self) -> str:
        return "fitcop.exe" if self.system == "windows" else "fitcop"

    def folder(self, version: str) -> str:
        return f"fitcop-{version}-{self.name}"

    def archive(self, version: str) -> str:
        return self.folder(version) + (".zip" if self.system == "windows" else ".tar.gz")

    def wheel(self, version: str) -> str:
        return f"fitcop-{version}-py3-none-{self.wheel_tag}.whl"


# The Linux command is static, so it suits glibc and musl alike. Go 1.26 needs macOS 12.
PLATFORMS = {platform.name: platform for platform in [
    Platform("linux", "amd64", "manylinux2014_x86_64.musllinux_1_1_x86_64"),
    Platform("linux", "arm64", "manylinux2014_aarch64.musllinux_1_1_aarch64"),
    Platform("darwin", "amd64", "macosx_12_0_x86_64"),
    Platform("darwin", "arm64", "macosx_12_0_arm64"),
    Platform("windows", "amd64", "win_amd64"),
    Platform("windows", "arm64", "win_arm64"),
]}


def r_package(version: str) -> str:
    return f"fitcop_{version}.tar.gz"
