#!/usr/bin/python3
"""Writes values.csv or more_values.csv beside this file.

Values come from the generators' definitions alone, by power-series arithmetic in mpmath
(Debian: python3-mpmath, python3-gmpy2), at rising precision until two runs agree to 20 digits.
"""
from __future__ import annotations

import argparse
import csv
import itertools
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

import mpmath as mp

Real: TypeAlias = mp.mpf
Floats: TypeAlias = tuple[float, ...]
Dims: TypeAlias = tuple[int, ...]
Table: TypeAlias = Sequence[tuple[str, Sequence[float | Floats], Dims]]  # family, its members, their dimensions

RADIAL = ("gamma-simplex", "pareto-simplex", "reciprocal-uniform")
SINGULAR = ("nelsen2", "lower-bound")


class Case(NamedTuple):
    function: str
    family: str
    params: Floats
    dim: int
    at: Floats


class Series:
    """A truncated power series."""

    def __init__(self, c: list[Real]) -> None:
        self.c = c

    def __add__(self, a: Real) -> Series:
        return Series([self.c[0] + a] + self.c[1:])

    def __mul__(self, a: Real) -> Series:
        return Series([x * a for x in self.c])

    def __neg__(self) -> Series:
        return self * -1

    def __sub__(self, a: Real) -> Series:
        return self + -a

    def __rsub__(self, a: Real) -> Series:
        return -self + a

    def __pow__(self, p: Real) -> Series:
        a, b = self.c, [self.c[0] ** p]
        for k in range(1, len(a)):
            b.append(mp.fsum((p * j - (k - j)) * a[j] * b[k - j] for j in range(1, k + 1)) / (k * a[0]))
        return Series(b)

    def exp(self) -> Series:
        a, b = self.c, [mp.exp(self.c[0])]
        for k in range(1, len(a)):
            b.append(mp.fsum(j * a[j] * b[k - j] for j in range(1, k + 1)) / k)
        return Series(b)

    def log(self) -> Series:
        a, b = self.c, [mp.log(self.c[0])]
        for k in range(1, len(a)):
            b.append((a[k] - mp.fsum(j * b[j] * a[k - j] for j in range(1, k)) / k) / a[0])
        return Series(b)


class ClosedForm(NamedTuple):
    psi: Callable[[Series], Series]
    inverse: Callable[[Real], Real]
    end: Real = mp.inf  # of the support

    def derivative_terms(self, x: Real, order: int) -> list[Real]:
        """(-1)^k psi^(k)(x) / k! for k = 0..order."""
        if x >= self.end:
            return [mp.mpf(0)] * (order + 1)
        s = self.psi(Series(([x, mp.mpf(1)] + [mp.mpf(0)] * order)[:order + 1]))
        return [(-1) ** k * c for k, c in enumerate(s.c)]


def closed_form(family: str, p: list[Real], d: int) -> ClosedForm:
    t, e = (p[0], p[-1]) if p else (mp.nan, mp.nan)
    joe = ClosedForm(lambda x: 1 - (1 - (-x).exp()) ** (1 / t), lambda u: -mp.log(1 - (1 - u) ** t))
    if family == "clayton":
        return ClosedForm(lambda x: (x * t + 1) ** (-1 / t), lambda u: (u ** -t - 1) / t, -1 / t if t < 0 else mp.inf)
    if family == "bb8":
        eta = 1 - (1 - e) ** t
        return ClosedForm(lambda x: (1 - (1 - (-x).exp() * eta) ** (1 / t)) * (1 / e),
                          lambda u: -mp.log((1 - (1 - e * u) ** t) / eta))
    return {
        "independence": ClosedForm(lambda x: (-x).exp(), lambda u: -mp.log(u)),
        "gumbel": ClosedForm(lambda x: (-(x ** (1 / t))).exp(), lambda u: (-mp.log(u)) ** t),
        "frank": ClosedForm(lambda x: ((-x).exp() * mp.expm1(-t) + 1).log() * (-1 / t),
                            lambda u: -mp.log(mp.expm1(-t * u) / mp.expm1(-t))),
        "joe": joe,
        "amh": ClosedForm(lambda x: (x.exp() - t) ** -1 * (1 - t), lambda u: mp.log((1 - t) / u + t)),
        "bb1": ClosedForm(lambda x: (x ** (1 / e) + 1) ** (-1 / t), lambda u: (u ** -t - 1) ** e),
        "bb6": ClosedForm(lambda x: joe.psi(x ** (1 / e)), lambda u: joe.inverse(u) ** e),
        "bb7": ClosedForm(lambda x: 1 - (1 - (x + 1) ** (-1 / e)) ** (1 / t),
                          lambda u: (1 - (1 - u) ** t) ** -e - 1),
        "lower-bound": ClosedForm(lambda x: (1 - x) ** (d - 1), lambda u: 1 - mp.root(u, d - 1), 1),
        "nelsen2": ClosedForm(lambda x: 1 - x ** (1 / t), lambda u: (1 - u) ** t, 1),
    }[family]


class Williamson(NamedTuple):
    """The Williamson d-transform of a radial law with parameter t."""

    family: str
    t: Real
    d: int

    def moments(self, x: Real) -> list[Real]:
        """E[R^-k; R > x] for k = 0..d-1. A gamma shape must not be a whole number below d."""
        t, orders = self.t, range(self.d)
        if self.family == "pareto-simplex":
            return [t / (t + k) * max(x, 1) ** (-t - k) for k in orders]
        if self.family == "reciprocal-uniform":
            return [t / (t - 1) * (max(x, 1) ** (-k - 1) - t ** (-k - 1)) / (k + 1) if x < t else 0 for k in orders]
        moments, edge = [mp.gammainc(t, x, regularized=True)], mp.exp(-x) / mp.gamma(t)
        for k in orders[1:]:
            moments.append((moments[-1] - x ** (t - k) * edge) / (t - k))
        return moments

    def density(self, x: Real) -> Real:
        t = self.t
        if self.family == "pareto-simplex":
            return t * x ** (-t - 1) if x > 1 else 0
        if self.family == "reciprocal-uniform":
            return t / (t - 1) / x ** 2 if 1 < x < t else 0
        return x ** (t - 1) * mp.exp(-x) / mp.gamma(t)

    def derivative_terms(self, x: Real, order: int) -> list[Real]:
        """(-1)^k psi^(k)(x) / k! for k = 0..order."""
        d, m = self.d, self.moments(x)
        terms = [mp.fsum(mp.binomial(d - 1, k) * mp.binomial(k, j) * (-x) ** (k - j) * m[k] for k in range(j, d))
                 for j in range(min(order, d - 1) + 1)]
        return terms + [self.density(x) / x ** (d - 1) / d] * (order == d)

    def inverse(self, u: Real) -> Real:
        """Bisects cheaply, then lets Newton's method reach the working precision, which inclusion-exclusion needs."""
        with mp.workdps(60):
            lo, hi = mp.mpf(-1), mp.mpf(1)
            while self.derivative_terms(mp.exp(lo), 0)[0] <= u:
                lo *= 2
            while self.derivative_terms(mp.exp(hi), 0)[0] > u:
                hi += 1
            while hi - lo > 1e-10:
                mid = (lo + hi) / 2
                lo, hi = (mid, hi) if self.derivative_terms(mp.exp(mid), 0)[0] > u else (lo, mid)
        x = mp.exp(lo)
        for _ in range(30):
            value, slope = self.derivative_terms(x, 1)
            step = (value - u) / slope
            x += step
            if abs(step) < x * mp.sqrt(mp.eps):
                return x
        raise ArithmeticError((self, u))


Generator: TypeAlias = ClosedForm | Williamson


def kendall(g: Generator, w: Real, d: int) -> Real:
    x = g.inverse(w)
    return mp.fsum(c * x ** k for k, c in enumerate(g.derivative_terms(x, d - 1)))


def tau(g: Generator) -> Real:
    eps = mp.mpf(10) ** -14  # K is at most 1, so the cut ends are worth under 1e-13
    cuts = [eps, 1e-6, 1e-3, .01, .1, .5, .9, .99, .999, 1 - mp.mpf(1e-6), 1 - eps]
    return 3 - 4 * mp.quad(lambda w: kendall(g, w, 2), cuts, method="gauss-legendre", maxdegree=5)


def cdf(g: Generator, kept: list[Real], flipped: list[Real]) -> Real:
    """P(X_i > x_i in the kept columns, X_j <= x_j in the flipped ones), by inclusion and exclusion."""
    subsets = (s for size in range(len(flipped) + 1) for s in itertools.combinations(flipped, size))
    return mp.fsum((-1) ** len(s) * (g.derivative_terms(mp.fsum([*kept, *s]), 0)[0] if kept or s else 1)
                   for s in subsets)


def logpdf(g: Generator, xs: list[Real]) -> Real:
    d = len(xs)
    top = g.derivative_terms(mp.fsum(xs), d)[d] * mp.factorial(d)
    return mp.log(top) - mp.fsum(mp.log(g.derivative_terms(x, 1)[1]) for x in xs)


def split_rotation(name: str, d: int) -> tuple[str, Sequence[int]]:
    """Returns the unrotated family and the columns that the rotation flips."""
    for suffix, columns in (("-90", range(1)), ("-180", range(d)), ("-270", range(1, 2))):
        if name.endswith(suffix):
            return name.removesuffix(suffix), columns
    return name, ()


def evaluate(case: Case) -> Real:
    d = case.dim
    family, flips = split_rotation(case.family, d)
    params, at = [mp.mpf(v) for v in case.params], [mp.mpf(v) for v in case.at]
    g: Generator = Williamson(family, params[0], d) if family in RADIAL else closed_form(family, params, d)
    if case.function == "kendall":
        return kendall(g, at[0], d)
    if case.function == "tau":
        return tau(g)
    kept = [g.inverse(u) for j, u in enumerate(at) if j not in flips]
    flipped = [g.inverse(1 - at[j]) for j in flips]
    return cdf(g, kept, flipped) if case.function == "cdf" else logpdf(g, kept + flipped)


def settled(case: Case) -> str:
    """Returns the value on which two precisions agree."""
    family, _ = split_rotation(case.family, case.dim)
    digits = 60
    if family in ("frank", "joe", "bb6", "bb7", "bb8"):  # 1 - tiny must not round to 1 in both runs
        digits += int(abs(case.params[0]) * (1 if family == "frank" else 15))
    relative = case.function in ("cdf", "kendall")
    last = None
    for _ in range(6):
        with mp.workdps(digits):
            v = evaluate(case)
        if relative and abs(v) < mp.mpf(10) ** -330:
            if digits > 400:  # with fewer, a difference may have cancelled to nothing in both runs
                return "0.0"
        elif last is not None and (v == last or abs(v - last) <= (1e-20 * abs(v) if mp.isfinite(v) else 0)
                                   or not relative and abs(v - last) < 1e-55):
            return "-Inf" if v == -mp.inf else repr(float(v if relative or abs(v) > 1e-50 else 0))
        last, digits = v, digits * 2
    raise ArithmeticError(case)


def members(table: Table) -> Iterator[tuple[str, Floats, Dims]]:
    return ((family, p if isinstance(p, tuple) else (p,), dims) for family, ps, dims in table for p in ps)


def cases(table: Table, rng: random.Random) -> Iterator[Case]:
    for family, params, dims in members(table):
        if family not in RADIAL and max(abs(p) for p in params) <= 200:
            yield Case("tau", family, params, 2, ())
        for d in dims:
            for w in (1e-6, round(rng.uniform(.01, .2), 3), round(rng.uniform(.3, .8), 3), .999):
                yield Case("kendall", family, params, d, (w,))
            centre = rng.uniform(.2, .8)
            for lo, hi in ((.05, .95), (centre, centre + .01), (1e-4, 2e-3), (.99, .9999)):
                yield from at_point(family, params, tuple(float(f"{rng.uniform(lo, hi):.5g}") for _ in range(d)))


def at_point(family: str, params: Floats, u: Floats) -> Iterator[Case]:
    yield Case("cdf", family, params, len(u), u)
    if not family.startswith(SINGULAR):
        yield Case("logpdf", family, params, len(u), u)


def harsh_point(kind: str, d: int, rng: random.Random) -> Floats:
    gaps = [1e-12] + [float(f"{10 ** rng.uniform(-12, -7):.4g}") for _ in range(d - 1)]
    centre = rng.uniform(.1, .9)
    u = {
        "low": gaps,
        "high": [1 - gap for gap in gaps],
        "both": [1 - gap if j % 2 else gap for j, gap in enumerate(gaps)],
        "low and middle": gaps[:1] + [round(rng.uniform(.1, .95), 4) for _ in gaps[1:]],
        "high and middle": [1 - gap if j % 2 == 0 else round(rng.uniform(.6, .99), 4) for j, gap in enumerate(gaps)],
        "diagonal": [round(centre + rng.uniform(0, 1e-4), 7) for _ in gaps],
    }[kind]
    rng.shuffle(u)
    return tuple(u)


def harsh_cases(table: Table, rng: random.Random) -> Iterator[Case]:
    kinds = ("low", "high", "both", "low and middle", "high and middle", "diagonal")
    for family, params, dims in members(table):
        if family not in RADIAL and params and max(abs(p) for p in params) <= 20 and dims[0] == 2:
            yield Case("tau", family, params, 2, ())
        for d in dims:
            if family != "lower-bound":
                for w in (1e-12, rng.choice((1 - 1e-12, round(rng.uniform(.01, .99), 3)))):
                    yield Case("kendall", family, params, d, (w,))
            for kind in rng.sample(kinds, 2):
                yield from at_point(family, params, harsh_point(kind, d, rng))
            for suffix in ("-180", rng.choice(("-90", "-270")))[:2 if d == 2 else d <= 8]:
                yield from at_point(family + suffix, params, harsh_point(rng.choice(kinds), d, rng))


MODELS: Table = [
    ("clayton", (1e-9, .5, 2, 30, 2000), (2, 3, 10, 100)), ("clayton", (-.3,), (2, 3, 4)), ("clayton", (-.9,), (2,)),
    ("gumbel", (1, 1.000001, 1.5, 4, 150), (2, 3, 10, 100)),
    ("frank", (1e-7, 3, 45), (2, 3, 10, 100)), ("frank", (400,), (2, 10)),
    ("frank", (-4, -60), (2,)), ("frank", (-.5,), (3,)),
    ("joe", (1, 2, 9), (2, 3, 10, 100)), ("joe", (120,), (2, 10)),
    ("amh", (.4, .9999), (2, 3, 10, 100)), ("amh", (-1, 1e-8), (2,)), ("amh", (-.2,), (3,)),
    ("bb1", ((.6, 1.3), (5, 4)), (2, 3, 20)), ("bb6", ((1.4, 1.2), (5, 4)), (2, 3, 20)),
    ("bb7", ((1.5, .8), (6, 12)), (2, 3, 20)), ("bb8", ((3, .7), (8, .999), (2, .01)), (2, 3, 20)),
    ("nelsen2", (1.2, 2, 8), (2,)), ("gamma-simplex", (.4, 2.5, 12.5), (2, 3, 6)),
    ("pareto-simplex", (.5, 3.5), (2, 3, 6)), ("reciprocal-uniform", (2, 50), (2, 3, 6)),
]

MORE_MODELS: Table = [
    ("independence", ((),), (2, 8)), ("lower-bound", ((),), (2, 3, 5, 8, 30)),
    ("clayton", (1e-13, 7), (2, 8, 40)), ("clayton", (50000,), (2, 5)),
    ("clayton", (-.999,), (2,)), ("clayton", (-.14,), (8,)), ("clayton", (-1e-10,), (4, 25)),
    ("gumbel", (1 + 1e-11, 2.7), (2, 7, 60)), ("gumbel", (3000,), (2, 4)),
    ("frank", (1e-11, 14), (2, 8, 30)), ("frank", (1500,), (2, 4)), ("frank", (-900, -1e-9), (2,)),
    ("frank", (-.693,), (3,)), ("frank", (-.096,), (5,)),
    ("joe", (1 + 1e-10, 3.3), (2, 6, 50)), ("joe", (250,), (2, 4)),
    ("amh", (.85, 1 - 1e-10), (2, 8, 35)), ("amh", (-.999999,), (2,)),
    ("amh", (-.2679,), (3,)), ("amh", (-.043,), (5,)),
    ("bb1", ((1e-7, 1 + 1e-8), (80, 60)), (2, 7)), ("bb1", ((.02, 25), (300, 1)), (4,)), ("bb1", ((2, 2),), (40,)),
    ("bb6", ((1 + 1e-8, 1 + 1e-9), (40, 50)), (2, 5)), ("bb6", ((1, 7), (15, 1)), (4,)), ("bb6", ((2, 2),), (30,)),
    ("bb7", ((1 + 1e-8, 1e-7), (60, 200)), (2, 6)), ("bb7", ((1, 40), (25, .01)), (4,)), ("bb7", ((2, 2),), (30,)),
    ("bb8", ((1 + 1e-8, .5), (90, 1 - 1e-9)), (2, 5)), ("bb8", ((200, .3), (4, 1e-8), (6, 1)), (4,)),
    ("bb8", ((5, .9),), (30,)), ("nelsen2", (1 + 1e-7, 3.5, 400), (2,)),
    ("gamma-simplex", (.03, 4.000001, 150.5), (2, 5)), ("gamma-simplex", (1.3,), (8, 15)),
    ("pareto-simplex", (.04, 1, 300), (2, 8)), ("pareto-simplex", (2,), (20,)),
    ("reciprocal-uniform", (1.001, 1e7), (2, 8)), ("reciprocal-uniform", (7,), (4, 20)),
]


def write(path: Path, all_cases: Iterable[Case]) -> None:
    rows = [[c.function, c.family, " ".join(map(repr, c.params)), str(c.dim), " ".join(map(repr, c.at)), settled(c)]
            for c in all_cases]
    with path.open("w", newline="") as f:
        out = csv.writer(f, lineterminator="\n")
        out.writerow(["function", "family", "params", "dim", "at", "value"])
        out.writerows(rows)


def main() -> None:
    files = {
        "values.csv": cases(MODELS, random.Random(1)),
        "more_values.csv": harsh_cases(MORE_MODELS, random.Random(2)),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", choices=files, help="the file to write")
    name = parser.parse_args().file
    write(Path(__file__).with_name(name), files[name])


if __name__ == "__main__":
    main()
