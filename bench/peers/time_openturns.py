"""Times OpenTURNS. main.go has the protocol."""

import os
import sys
import time
from collections.abc import Callable

try:
    import numpy as np
    import openturns as ot  # type: ignore
except ImportError:
    print("absent")
    sys.exit()

Call = tuple[str, Callable[[ot.Sample], object]]
FAMILIES = {"gumbel": ot.GumbelCopula, "clayton": ot.ClaytonCopula, "frank": ot.FrankCopula}


def kendall_function(sample: ot.Sample) -> object:
    """Without ties, only the row itself separates the empirical CDF's count from that of K_n."""
    n = sample.getSize()
    below = np.rint([n * sample.computeEmpiricalCDF(row) for row in sample]) - 1
    return np.searchsorted(np.sort(below / (n - 1)), (np.arange(100) + 0.5) / 100, side="right") / n


def calls_for(task: str, family: str, theta: float, rows: int, columns: int) -> list[Call]:
    if task == "kn":
        return [("computeEmpiricalCDF of each row", kendall_function)]
    if task == "tau":
        return [("computeKendallTau", lambda sample: sample.computeKendallTau()[0, 1])]
    if columns != 2 or task not in ("logdensity", "draw"):
        return []
    model = FAMILIES[family](theta)
    if task == "draw":
        return [("getSample", lambda _: model.getSample(rows))]
    return [
        ("computeLogPDF", model.computeLogPDF),
        ("log of computePDF", lambda sample: np.log(np.asarray(model.computePDF(sample)))),
    ]


def serve(request: str) -> str:
    task, family, theta, *counts = request.split()
    rows, columns, _, index = map(int, counts)
    calls = calls_for(task, family, float(theta), rows, columns)
    if index >= len(calls):
        return "none"
    name, call = calls[index]
    sample = ot.Sample() if task == "draw" else ot.Sample(np.fromfile("input.f64", "<f8").reshape(rows, columns))
    start = time.perf_counter()
    answer = call(sample)
    seconds = time.perf_counter() - start
    np.asarray(answer, "<f8").tofile("answer.f64")
    return f"{seconds} {name}"


def main() -> None:
    threads = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    ot.TBB.SetThreadsNumber(threads)
    print(f"{ot.__version__}, {ot.TBB.GetThreadsNumber()} threads", flush=True)
    for request in sys.stdin:
        print(serve(request), flush=True)


if __name__ == "__main__":
    main()
