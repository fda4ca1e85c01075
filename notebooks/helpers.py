"""What the notebooks share: calls to the fitcop on PATH, two tables and a style for figures."""
import io
import json
import subprocess
from collections.abc import Iterable
from typing import Any, TypeAlias

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

Result: TypeAlias = dict[str, Any]
Floats: TypeAlias = NDArray[np.float64]

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, ORANGE, BLACK = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#000000"
TESTS = ["kendall", "radial", "simplex", "independence", "combined"]


def run(command: str, stdin: str = "") -> str:
    """Returns what `fitcop command` prints. Arguments are separated by spaces and cannot hold any."""
    done = subprocess.run(["fitcop", *command.split()], input=stdin, capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        raise RuntimeError(f"fitcop {command}\n{done.stderr}")
    return done.stdout


def run_json(command: str, stdin: str = "") -> Result:
    result: Result = json.loads(run(f"{command} --format json", stdin))
    return result


def run_batch(command: str, stdin: str = "") -> dict[str, Result]:
    """Returns the result of each group, by its name."""
    results = map(json.loads, run(f"{command} --format json", stdin).splitlines())
    return {result["group"]: result for result in results}


def run_csv(command: str, stdin: str = "") -> pd.DataFrame:
    return pd.read_csv(io.StringIO(run(command, stdin)))


def evaluate(function: str, model: str, at: ArrayLike) -> Floats:
    """Evaluates a function of one number at each element of `at`."""
    points = "x\n" + "\n".join(map(str, np.ravel(at).tolist()))
    return np.array(run_json(f"eval {function} {model} --points -", points)["values"], dtype=float)


def ranking(fits: Iterable[Result]) -> pd.DataFrame:
    table = pd.DataFrame({
        fit["family"]: {
            "parameters": ", ".join(f"{value:.4g}" for value in fit["params"]),
            "τ": round(fit["tau"], 3),
            "lower tail": round(fit["tail_lower"], 3),
            "upper tail": round(fit["tail_upper"], 3),
            "BIC": round(float(fit["bic"]), 1),
        }
        for fit in fits
    })
    return table.T


def p_values(fits: Iterable[Result]) -> pd.DataFrame:
    """Has a row for each of the fits that was tested."""
    tested = {fit["family"]: [fit["gof"][test]["p"] for test in TESTS] for fit in fits if fit["gof"]}
    return pd.DataFrame(tested, index=TESTS).T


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
