"""Write values.csv: each family's functions at 60 digits, from mpmath.

    python3 make_values.py > values.csv

The limited and excess means are integrals of the survival function, so they
share no formula with the package.
"""

from collections.abc import Callable

import mpmath as mp

mp.mp.dps = 60

Function = Callable[[mp.mpf], mp.mpf]

CASES: list[tuple[str, list[float]]] = [
    ("exponential", [3e5]),
    ("gamma", [0.5, 8e4]), ("gamma", [300, 0.01]), ("gamma", [1e-8, 5]),
    ("lognormal", [9.4, 1.7]), ("lognormal", [-1, 0.2]),
    ("weibull", [0.13, 5e-8]), ("weibull", [9, 80]),
    ("lomax", [2.2, 15000]), ("lomax", [1, 2]), ("lomax", [0.5, 2]), ("lomax", [1.000001, 2]),
    ("loglogistic", [1.3, 5000]), ("loglogistic", [0.8, 1]),
    ("burr", [0.31, 4.6, 0.9]), ("burr", [0.25, 2, 3]), ("burr", [1e6, 0.7, 1e9]),
    ("gb2", [2.9, 0.55, 2.8, 12000]), ("gb2", [1.5, 0.4, 7, 1]), ("gb2", [0.045, 31.8, 1e-8, 1.5]),
    ("gb2", [60, 0.3, 40, 100]),
    ("normal", [10, 3]),
    ("gompertz", [86, 10]), ("gompertz", [-50, 20]),
]
TAILS = ["1e-15", "1e-4", "0.4"]


def survival(family: str, p: list[mp.mpf]) -> Function:
    """Return P(X > x)."""
    def gb2(x: mp.mpf) -> mp.mpf:
        y = (x / p[3]) ** p[1]
        if y < 1:
            return 1 - mp.betainc(p[2], p[0], 0, y / (1 + y), regularized=True)
        return mp.betainc(p[0], p[2], 0, 1 / (1 + y), regularized=True)

    def decay(hazard: mp.mpf) -> mp.mpf:
        return mp.exp(-min(hazard, 10000))

    laws: dict[str, Function] = {
        "exponential": lambda x: decay(x / p[0]),
        "gamma": lambda x: (1 - mp.gammainc(p[0], 0, x / p[1], regularized=True) if x < p[1]
                            else mp.gammainc(p[0], min(x / p[1], 10000), regularized=True)),
        "lognormal": lambda x: mp.ncdf((p[0] - mp.log(x)) / p[1]),
        "weibull": lambda x: decay((x / p[1]) ** p[0]),
        "lomax": lambda x: (1 + x / p[1]) ** -p[0],
        "loglogistic": lambda x: 1 / (1 + (x / p[1]) ** p[0]),
        "burr": lambda x: (1 + (x / p[2]) ** p[1]) ** -p[0],
        "gb2": gb2,
        "normal": lambda x: mp.ncdf(max((p[0] - x) / p[1], -1000)),
        "gompertz": lambda x: decay(mp.exp(-p[0] / p[1]) * mp.expm1(min(x / p[1], 1000))),
    }
    return laws[family]


def point(s: Function, level: mp.mpf, signed: bool) -> float:
    """Return a short number near which s equals level, or 0 if that underflows."""
    lo, hi = mp.mpf(-600), mp.mpf(600)
    place: Function = mp.mpf if signed else mp.exp
    for _ in range(36):
        middle = (lo + hi) / 2
        lo, hi = (middle, hi) if s(place(middle)) > level else (lo, middle)
    return float(mp.nstr(place(lo), 6)) if lo > -599 else 0.0


def integral(f: Function, cuts: list[mp.mpf]) -> mp.mpf:
    """Integrate a function whose values are of the order of 1 somewhere."""
    with mp.workdps(32):
        return mp.quad(f, sorted(set(cuts)), method="gauss-legendre", maxdegree=6)


def means(family: str, p: list[mp.mpf], x: mp.mpf, marks: list[float]) -> tuple[mp.mpf, mp.mpf]:
    """Return E min(X, x) and E (X - x)+."""
    s = survival(family, p)
    if family == "normal":
        excess = integral(s, [x + p[1] * k / 2 for k in range(50)])
        return p[0] - excess, excess
    index = {"lomax": p[0], "loglogistic": p[0], "burr": mp.fprod(p[:2]), "gb2": mp.fprod(p[:2])}.get(family, 9)
    t = mp.log(x)
    cuts = [mp.log(m) for m in marks] + [mp.log(abs(p[-1])) + k / 8 for k in (-4, -1, 0, 1, 4)]

    def part(u: mp.mpf) -> mp.mpf:
        return s(mp.exp(u)) * mp.exp(u - t)

    limited = x * integral(part, [t] + [t - 2.0 ** k for k in range(-3, 8)] + [c for c in cuts if c < t])
    if index <= 1:
        return limited, mp.inf
    reach = 28 if index < 1.01 else 10
    return limited, x * integral(part, [t] + [t + 2.0 ** k for k in range(-7, reach)] + [c for c in cuts if c > t])


def main() -> None:
    """Print the table."""
    print("family,params,x,cdf,survival,log_density,limited_mean,excess_mean")
    for family, params in CASES:
        p = [mp.mpf(v) for v in params]
        s = survival(family, p)
        levels = [1 - mp.mpf(q) for q in TAILS] + [mp.mpf(q) for q in ("0.05", "1e-4", "3e-9", "1e-15")]
        marks = [x for x in (point(s, level, family == "normal") for level in levels) if x != 0]
        for mark in marks:
            x = mp.mpf(mark)
            step = x * mp.mpf("1e-15")
            density = (s(x - step) - s(x + step)) / (2 * step)
            values = [1 - s(x), s(x), mp.log(density), *means(family, p, x, marks)]
            texts = [mp.nstr(v, 17) for v in values]
            print(",".join([family, " ".join(map(str, params)), repr(mark), *texts]), flush=True)


if __name__ == "__main__":
    main()
