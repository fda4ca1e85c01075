"""Archives whose bytes depend only on their files and on one given time."""
import gzip
import io
import stat
import tarfile
import time
import zipfile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

GZIP_LEVEL = 6  # as in a zip; the highest level is far slower for almost nothing
UNIX = 3  # the zip format's code for entries that have Unix modes


class File(NamedTuple):
    content: bytes
    executable: bool = False

    @property
    def mode(self) -> int:
        return 0o755 if self.executable else 0o644


def write(path: Path, files: dict[str, File], epoch: int) -> None:
    (write_zip if path.suffix == ".zip" else write_tar)(path, files, epoch)


def write_zip(path: Path, files: dict[str, File], epoch: int) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in sorted(files.items()):
            entry = zipfile.ZipInfo(name, time.gmtime(epoch)[:6])
            entry.create_system, entry.external_attr = UNIX, (stat.S_IFREG | file.mode) << 16
            archive.writestr(entry, file.content, zipfile.ZIP_DEFLATED)


def write_tar(path: Path, files: dict[str, File], epoch: int) -> None:
    folders = {str(folder) for name in files for folder in PurePosixPath(name).parents} - {"."}
    plain = io.BytesIO()
    with tarfile.open(fileobj=plain, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name in sorted(folders | files.keys()):
            entry = tarfile.TarInfo(name)  # owned by user and group 0, without names
            entry.mtime = epoch
            if name in folders:
                entry.type, entry.mode = tarfile.DIRTYPE, 0o755
                archive.addfile(entry)
            else:
                entry.size, entry.mode = len(files[name].content), files[name].mode
                archive.addfile(entry, io.BytesIO(files[name].content))
    path.write_bytes(gzip.compress(plain.getvalue(), GZIP_LEVEL, mtime=epoch))


def read(path: Path) -> dict[str, File]:
    """Returns the files of a tar.gz, a zip or a wheel."""
    if not path.name.endswith(".tar.gz"):
        with zipfile.ZipFile(path) as zipped:
            return {
                entry.filename: File(zipped.read(entry), bool(entry.external_attr >> 16 & stat.S_IXUSR))
                for entry in zipped.infolist() if not entry.is_dir()
            }
    with tarfile.open(path) as archive:
        return {
            entry.name: File(content.read(), bool(entry.mode & stat.S_IXUSR))
            for entry in archive if (content := archive.extractfile(entry))
        }
