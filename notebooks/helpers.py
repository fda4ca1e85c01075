"""What the notebooks share: two views of a selection's table, and a style for figures."""
import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes

import fitcop

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, ORANGE, BLACK = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#000000"
TESTS = ["kendall", "radial", "simplex", "independence", "combined"]


def ranking(selection: fitcop.Result) -> pd.DataFrame:
    table = selection.table.set_index("family")
    return pd.DataFrame({
        "parameters": [", ".join(f"{value:.4g}" for value in params) for params in table["params"]],
        "τ": table["tau"].round(3),
        "lower tail": table["tail_lower"].round(3),
        "upper tail": table["tail_upper"].round(3),
        "BIC": table["bic"].round(1),
    })


def p_values(selection: fitcop.Result) -> pd.DataFrame:
    """Has a row for each Archimedean model that was tested."""
    table = selection.table.set_index("family").loc[[fit["family"] for fit in selection.models]]
    return pd.DataFrame({test: table[f"p_{test}"] for test in TESTS}).dropna(subset="combined")


def use_style() -> None:
    plt.rcParams.update({
        "axes.prop_cycle": plt.cycler(color=[BLUE, VERMILION, GREEN, ORANGE, BLACK]),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 11,
        "figure.constrained_layout.use": True,
        "figure.dpi": 100,
        "figure.facecolor": "white",
        "legend.frameon": False,
    })


def unit_scatter(axes: Axes, points: pd.DataFrame, title: str = "") -> None:
    """Draws the first two columns on the unit square."""
    across, up = points.columns[:2]
    axes.scatter(points[across], points[up], s=4, color=BLUE, alpha=0.7, linewidths=0)
    axes.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02), xticks=[0, 0.5, 1], yticks=[0, 0.5, 1], aspect="equal")
    axes.set(xlabel=across, ylabel=up, title=title)
