#!/usr/bin/python3
"""Writes radial_terms.csv beside this file: log t_k(x) of the radial families.

The values are alternating sums of the partial moments E[R^-j; R > x], in mpmath at
rising precision until two runs agree.
"""
import csv
import math
from collections.abc import Iterator
from pathlib import Path

import mpmath as mp


def moments(family: str, p: mp.mpf, d: int, x: mp.mpf) -> list[mp.mpf]:
    if family == "pareto-simplex":
        return [p / (p + j) * max(x, 1) ** (-p - j) for j in range(d)]
    if family == "reciprocal-uniform":
        return [p / (p - 1) * (max(x, 1) ** (-j - 1) - p ** (-j - 1)) / (j + 1) for j in range(d)]
    upper, decay = [upper_gamma(p, x)], mp.exp(-x)
    for a in (p - j for j in range(1, d)):
        upper.append((upper[-1] - x ** a * decay) / a if a else mp.e1(x))
    total = mp.gamma(p)
    return [v / total for v in upper]


def upper_gamma(a: mp.mpf, x: mp.mpf) -> mp.mpf:
    if x < 1.1 * a + 20:  # gammainc stalls here
        return mp.gamma(a) - x ** a * mp.exp(-x) / a * mp.hyp1f1(1, a + 1, x, maxterms=10 ** 6)
    return mp.gammainc(a, x)


def log_terms(family: str, p: float, d: int, log_x: float, orders: list[int]) -> list[mp.mpf]:
    x = mp.exp(log_x)
    m = moments(family, mp.mpf(p), d, x)
    return [mp.log(abs(mp.fsum(math.comb(d - 1, j) * math.comb(j, k) * (-1) ** (j - k) * x ** j * m[j]
                               for j in range(k, d)))) for k in orders]


def settled(family: str, p: float, d: int, log_x: float, orders: list[int]) -> list[mp.mpf]:
    last: list[mp.mpf] = []
    digits = 40
    while True:
        with mp.workdps(digits):
            values = log_terms(family, p, d, log_x, orders)
        if last and all(v and mp.isfinite(v) and abs(v - w) <= 1e-18 * abs(v) for v, w in zip(values, last)):
            return values
        last, digits = values, 2 * digits


def cases() -> Iterator[tuple[str, float, int, float]]:
    for d in (2, 3, 10, 100):
        for p in (1e-7, .4, .75, 1, 1 + 1e-9, 2, 3.5, 10, 60.3, 150, 1e6):
            near = math.log(max(p, 2))
            points = [-35, -5, -2.1, .3, near - .002, near + .003] + ([6.5] if p < 1e3 else [9])
            if p < 1e-3:
                points.append(-1e7)
            yield from (("gamma-simplex", p, d, round(z, 4)) for z in points)
        for p in (1e-7, 1, 3.5, 1e6):
            yield from (("pareto-simplex", p, d, z) for z in (-35, -3, -1e-5, 2))
        for p in (1 + 1e-7, 2, 1e6):
            yield from (("reciprocal-uniform", p, d, z) for z in (-35, -3, -1e-5, math.log(p) * .9))


with open(Path(__file__).with_name("radial_terms.csv"), "w", newline="") as f:
    out = csv.writer(f, lineterminator="\n")
    out.writerow(["family", "param", "dim", "log_x", "orders", "log_terms"])
    for family, p, d, log_x in cases():
        orders = sorted({0, 1, d // 2, d - 1})
        values = settled(family, p, d, log_x, orders)
        out.writerow([family, p, d, log_x, " ".join(map(str, orders)), " ".join(repr(float(v)) for v in values)])
