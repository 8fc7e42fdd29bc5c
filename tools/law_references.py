"""Writes the reference values for the tests of distributions.

Usage: python3 tools/law_references.py   (needs mpmath and SciPy)

Quantiles come from bisecting each law's CDF in mpmath, which shares nothing with the library's formulas.
P(X + Z <= y), for a standard normal Z, and its derivatives come from SciPy's laws by quadrature or summation.
"""

from pathlib import Path

import mpmath as mp
import numpy as np
from scipy import integrate, stats

TARGET = Path(__file__).resolve().parent.parent / "tests/GlrSensitivity.Tests/Modeling/LawReferences.cs"
LEVELS = [1e-15, 1e-6, 0.2, 0.7, 1 - 1e-6, 1 - 1e-15]
INF = float("inf")
mp.mp.dps = 90


def bent(x, location, scale, shape):
    z = (x - location) / scale
    if shape == 0:
        return mp.exp(-z)
    return (1 + shape * z) ** (-1 / shape) if 1 + shape * z > 0 else (mp.inf if shape > 0 else mp.mpf(0))


def moments(mean, deviation):
    variance = mp.log1p((deviation / mean) ** 2)
    return mp.log(mean) - variance / 2, mp.sqrt(variance)


def student(x, freedom):
    tail = mp.betainc(freedom / 2, 0.5, 0, freedom / (freedom + x * x), regularized=True) / 2
    return tail if x < 0 else 1 - tail


CDFS = {
    "Gumbel": lambda x, a, b: mp.exp(-bent(x, a, b, 0)),
    "Gev": lambda x, a, b, c: mp.exp(-bent(x, a, b, c)),
    "Gpd": lambda x, a, b, c: 1 - bent(x, a, b, c) if x > a else 0,
    "Moments": lambda x, a, b: mp.ncdf(mp.log(x), *moments(a, b)) if x > 0 else 0,
    "Normal": mp.ncdf,
    "Exponential": lambda x, a: -mp.expm1(-a * x) if x > 0 else 0,
    "Weibull": lambda x, a, b: -mp.expm1(-((x / b) ** a)) if x > 0 else 0,
    "Gamma": lambda x, a, b: mp.gammainc(a, 0, b * x, regularized=True) if x > 0 else 0,
    "Beta": lambda x, a, b: mp.betainc(a, b, 0, min(max(x, 0), 1), regularized=True),
    "Student": student,
    "Logistic": lambda x, a: 1 / (1 + mp.exp(-x / a)),
}

# The ratio of each mass to the one before, and the first.
COUNTS = {
    "Poisson": lambda m: (lambda k: m / k, mp.exp(-m)),
    "Binomial": lambda n, p: (lambda k: (n - k + 1) * p / (k * (1 - p)), (1 - p) ** n),
    "NegativeBinomial": lambda r, m: (lambda k: (r + k - 1) * m / (k * (r + m)), (r / (r + m)) ** r),
}

SCIPY = {
    "Gumbel": stats.gumbel_r,
    "Gev": lambda a, b, c: stats.genextreme(-c, a, b),
    "Gpd": lambda a, b, c: stats.genpareto(c, a, b),
    "Moments": lambda a, b: stats.lognorm(float(moments(a, b)[1]), scale=np.exp(float(moments(a, b)[0]))),
    "Normal": stats.norm,
    "Gamma": lambda a, b: stats.gamma(a, scale=1 / b),
    "Logistic": lambda a: stats.logistic(0, a),
    "Poisson": stats.poisson,
    "Binomial": lambda n, p: stats.binom(round(n), p),
    "NegativeBinomial": lambda r, m: stats.nbinom(r, r / (r + m)),
    "Categorical": lambda *p: stats.rv_discrete(values=(range(len(p)), np.array(p) / sum(p))),
}

# A law, its bounds and its arguments.
QUANTILES = [
    ("Gumbel", -INF, INF, 1013, 558),
    ("Gev", -INF, INF, 10, 2, 0.3),
    ("Gev", -INF, INF, 10, 2, -0.4),
    ("Gev", -INF, INF, 10, 2, 1e-9),
    ("Gpd", -INF, INF, 0, 2, 0.7),
    ("Gpd", -INF, INF, 0, 2, 0),
    ("Gpd", -INF, INF, 0, 2, -1e-7),
    ("Moments", -INF, INF, 120, 300),
    ("Moments", -INF, INF, 1, 1e-7),
    ("Binomial", -INF, INF, 12, 0.3),
    ("Binomial", -INF, INF, 5000, 0.999),
    ("Binomial", -INF, INF, 1e6, 0.02),
    ("NegativeBinomial", -INF, INF, 0.05, 3),
    ("NegativeBinomial", -INF, INF, 20, 10000),
    ("Normal", 11, 13, 0, 1),
    ("Normal", -13, -11, 0, 1),
    ("Normal", -40, 30, 2, 3),
    ("Normal", 5, INF, 30, 7.5),
    ("Exponential", 50, INF, 2),
    ("Weibull", -INF, 1e-6, 3, 2),
    ("Gamma", 60, 200, 2.5, 1),
    ("Beta", 0.4, 1, 2, 150),
    ("Student", 1e5, INF, 4),
    ("Gumbel", 90, INF, 1, 2),
    ("Gpd", 3, 1e6, 0, 2, 0.5),
    ("Logistic", 80, 95, 2),
    ("Poisson", 1, INF, 0.01),
    ("Poisson", 40, 45, 3),
    ("Poisson", 0, 300, 800),
    ("NegativeBinomial", 2.5, 400, 2, 90),
]

# The same, with the point y last.
SMOOTHED = [
    ("Gumbel", -INF, INF, 1, 2, 5),
    ("Gev", -INF, INF, 1, 2, 0.3, 6),
    ("Gev", -INF, INF, 1, 2, 0, 6),
    ("Gpd", -INF, INF, 1, 2, -0.3, 5),
    ("Gpd", -INF, INF, 1, 2, 0, 6),
    ("Moments", -INF, INF, 3, 2, 7),
    ("Binomial", -INF, INF, 12, 0.3, 5),
    ("Binomial", -INF, INF, 400, 0.8, 325),
    ("NegativeBinomial", -INF, INF, 2, 4, 9),
    ("Categorical", -INF, INF, 0.5, 0.3, 0.2, 1.7),
    ("Normal", -1, 2.5, 0.5, 1.5, 1.5),
    ("Normal", 11, 13, 0, 1, 11.5),
    ("Gamma", 1, 5, 2.5, 1.5, 3),
    ("Logistic", -1, 4, 2, 2),
    ("Poisson", 1, INF, 1.5, 3),
    ("Poisson", 350, 420, 400, 400),
    ("Categorical", 1, 2, 0.4, 0.3, 0.2, 0.1, 1.7),
]


def count_quantiles(name, low, high, arguments):
    ratio, mass = COUNTS[name](*arguments)
    masses, total, k = {}, 0, 0
    while k <= high and mass > total * 1e-45:
        if k >= low:
            masses[k], total = mass, total + mass
        k += 1
        mass *= ratio(k)
    sums = np.cumsum(list(masses.values()))
    return [list(masses)[np.searchsorted(sums, total * level)] for level in LEVELS]


def quantiles(name, low, high, *arguments):
    arguments = [mp.mpf(a) for a in arguments]
    if name in COUNTS:
        return count_quantiles(name, low, high, arguments)

    def cdf(x):
        return (x > 0) * mp.mpf(1) if mp.isinf(x) else CDFS[name](mp.mpf(x), *arguments)

    def invert(level):
        goal = cdf(low) + mp.mpf(level) * (cdf(high) - cdf(low))
        a, b = mp.asinh(max(low, -3000)), mp.asinh(min(high, 1e14))
        for _ in range(120):
            middle = (a + b) / 2
            a, b = (middle, b) if cdf(mp.sinh(middle)) < goal else (a, middle)
        return float(mp.sinh(a))

    return [invert(level) for level in LEVELS]


def smoothed_cdf(name, y, low, high, *arguments):
    law = SCIPY[name](*arguments)
    if name in COUNTS or name == "Categorical":
        k = np.arange(max(0, np.ceil(low - 0.01)), min(high + 0.01, 3000))
        return law.pmf(k) @ stats.norm.cdf(y - k) / law.pmf(k).sum()
    start, end = max(low, law.ppf(1e-16)), min(high, law.support()[1], y + 12)
    mass = law.sf(low) - law.sf(high)
    return integrate.quad(lambda x: law.pdf(x) / mass * stats.norm.cdf(y - x), start, end, epsabs=1e-12, epsrel=1e-12)[0]


def smoothed(name, *row):
    *point, y = row

    def slope(i):
        if np.isinf(point[i]):
            return 0
        up, down = (smoothed_cdf(name, y, *(x + h * (j == i) for j, x in enumerate(point))) for h in (1e-4, -1e-4))
        return (up - down) / 2e-4

    return [smoothed_cdf(name, y, *point), *map(slope, range(len(point)))]


def table(cases, answer, digits):
    def text(values, digits=17):
        return " ".join(repr(float(f"{float(v):.{digits}g}")).removesuffix(".0").replace("inf", "Infinity") for v in values)

    return "\n".join(f"        {name},{text(row)},{text(answer(name, *row), digits)}" for name, *row in cases)


TARGET.write_text(
    f'''namespace GlrSensitivity.Tests.Modeling;

/// <summary>Written by tools/law_references.py. A row has a law, its bounds and arguments, and the answers.</summary>
internal static class LawReferences
{{
    /// <summary>The quantiles at 1e-15, 1e-6, 0.2, 0.7, 1 − 1e-6 and 1 − 1e-15.</summary>
    public const string Quantiles = """
{table(QUANTILES, quantiles, 13)}
        """;

    /// <summary>With y after the arguments: P(X + Z ≤ y), then its derivative in each bound and argument.</summary>
    public const string Smoothed = """
{table(SMOOTHED, smoothed, 8)}
        """;
}}
'''
)
