"""Runs notebooks from top to bottom, and stores them with their outputs in a folder."""
import argparse
import time
from pathlib import Path

import nbformat
from nbclient.client import NotebookClient

LARGEST_BYTES = 1_000_000


def execute(source: Path, folder: Path) -> None:
    notebook = nbformat.read(source, as_version=4)
    # Without timings, a second run changes the file only if a result changed.
    NotebookClient(notebook, timeout=600, record_timing=False).execute(cwd=source.parent)
    for cell in notebook.cells:
        # A line can arrive in pieces. Notes, such as which columns are used, share the stream with warnings.
        messages = "".join(output.text for output in cell.get("outputs", []) if output.get("name") == "stderr")
        if not all(line.startswith("note: ") for line in messages.splitlines()):
            raise SystemExit(f"{source.name} printed a warning:\n{messages}")
    text = nbformat.writes(notebook) + "\n"
    if len(text.encode()) > LARGEST_BYTES:
        raise SystemExit(f"{source.name} is larger than {LARGEST_BYTES:,} bytes")
    (folder / source.name).write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("notebooks", type=Path, nargs="+")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for source in arguments.notebooks:
        start = time.monotonic()
        execute(source, arguments.folder)
        print(f"{source.name}: {time.monotonic() - start:.0f} s", flush=True)


if __name__ == "__main__":
    main()
