"""Usage: code_cells.py FOLDER NOTEBOOK...   Writes each notebook's code as one script in FOLDER."""
import json
import sys
from pathlib import Path


def main(folder: Path, *notebooks: Path) -> None:
    for notebook in notebooks:
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        (folder / f"{notebook.stem}.py").write_text("\n\n\n".join(code) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
