"""Collects the terms of all that is linked into the command: Go, the modules and their fonts."""
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from checkout import Failure, run

LICENCE = re.compile(r"licen[cs]e|copying", re.IGNORECASE)
NOTICE = re.compile(r"^(notice|patents|copyright|authors)", re.IGNORECASE)
FONT = re.compile(r"\.(ttf|ttc|otf|woff2?|pfb)\b", re.IGNORECASE)
# A font's terms need not be its module's, and their file may have any name. Keys are prefixes of import paths.
FONT_TERMS = {
    "codeberg.org/go-fonts/liberation/": "LICENSE-SIL",
    "golang.org/x/image/font/gofont/": "font/gofont/ttfs/README",
}
# One line for each package that is not ours.
LISTING = (
    "{{if or .Standard (not .Module.Main)}}{{.ImportPath}}\t{{.Dir}}\t{{.EmbedFiles}}\t"
    "{{if .Standard}}Go\t{{context.GOROOT}}{{else}}{{.Module.Path}} {{.Module.Version}}\t{{.Module.Dir}}{{end}}{{end}}"
)
RULE = "=" * 80


def terms_in(folder: Path) -> Iterator[Path]:
    """Yields a folder's licences and notices, and those in a subfolder with a name such as licenses."""
    for path in folder.iterdir():
        if LICENCE.search(path.name) or NOTICE.search(path.name):
            yield from (file for file in [path, *path.rglob("*")] if file.is_file() and file.suffix != ".go")


def terms_of(package: str, folder: Path, embedded: str, root: Path) -> set[Path]:
    """Returns the files that bear on a package, from its own folder up to the root of its module."""
    files = {file for above in [folder, *folder.parents] if above.is_relative_to(root) for file in terms_in(above)}
    if not any(LICENCE.search(str(file.relative_to(root))) for file in files):
        raise Failure(f"{package} is linked into the command, but has no licence file in {root}")
    font_terms = {root / name for prefix, name in FONT_TERMS.items() if package.startswith(prefix)}
    if FONT.search(embedded) and not font_terms:
        raise Failure(f"{package} embeds a font: name the file with its terms in FONT_TERMS, in {__file__}")
    return files | font_terms


def collect(source: Path, environments: Iterable[Mapping[str, str]]) -> bytes:
    """Returns one text for the command as it is built in any of the environments."""
    packages = {
        line for env in environments
        for line in run("go", "list", "-deps", "-f", LISTING, "./cmd/fitcop", cwd=source, env=env).splitlines() if line
    }
    modules: dict[str, dict[str, Path]] = defaultdict(dict)
    for line in sorted(packages):
        package, folder, embedded, module, root = line.split("\t")
        for file in terms_of(package, Path(folder), embedded, Path(root)):
            modules[module][file.relative_to(root).as_posix()] = file

    names = sorted(modules)
    parts = ["The command fitcop includes code or fonts from these works. Their terms follow.\n\n".encode()]
    parts += [f"  {module}\n".encode() for module in names]
    for module in names:
        for name, file in sorted(modules[module].items()):
            parts += [f"\n{RULE}\n{module}: {name}\n{RULE}\n\n".encode(), file.read_bytes()]
    return b"".join(parts)
