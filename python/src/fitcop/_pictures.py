"""Collects the command's pictures, and shows them."""
from __future__ import annotations

import base64
import html
import io
import math
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from ._messages import FitcopError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Pictures = dict[str, bytes]  # by the name of the file
Stamp = tuple[str, int]

SHOWN_IN_HTML = {".png": "image/png", ".svg": "image/svg+xml"}
SUFFIXES = {*SHOWN_IN_HTML, ".pdf"}
PANEL_INCHES = 6  # keeps the labels legible


def stamps(folder: Path) -> set[Stamp]:
    """Identifies the pictures that a folder has now."""
    return {(path.name, path.stat().st_mtime_ns) for path in folder.glob("*") if path.suffix in SUFFIXES}


def read(folder: Path, earlier: Collection[Stamp] = ()) -> Pictures:
    return {name: (folder / name).read_bytes() for name, _ in sorted(stamps(folder).difference(earlier))}


def as_html(pictures: Pictures) -> str:
    return "".join(
        f'<img alt="{html.escape(name)}" style="display:inline-block;width:30em;max-width:100%" '
        f'src="data:{SHOWN_IN_HTML[Path(name).suffix]};base64,{base64.b64encode(content).decode()}">'
        for name, content in pictures.items() if Path(name).suffix in SHOWN_IN_HTML
    )


def as_figure(pictures: list[bytes]) -> Figure:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise FitcopError("plot() needs matplotlib; without it, `out` writes the pictures as files") from error
    images = [plt.imread(io.BytesIO(content)) for content in pictures]
    across = math.ceil(math.sqrt(len(images)))
    down = math.ceil(len(images) / across)
    aspect = max(image.shape[0] / image.shape[1] for image in images)
    figure = plt.figure(figsize=(PANEL_INCHES * across, PANEL_INCHES * aspect * down))
    for number, image in enumerate(images):
        row, column = divmod(number, across)
        axes = figure.add_axes((column / across, 1 - (row + 1) / down, 1 / across, 1 / down))
        axes.imshow(image)
        axes.set_axis_off()
    return figure
