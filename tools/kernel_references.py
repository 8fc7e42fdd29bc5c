"""Writes the reference tables that the kernel tests read, from mpmath at 36 digits.

Takes half a minute. Run from anywhere: python3 tools/kernel_references.py
"""
import math
from pathlib import Path

import mpmath as mp
from scipy import stats

mp.mp.dps = 36
TARGET = Path(__file__).resolve().parents[1] / "tests/GlrSensitivity.Tests/Kernels/References.cs"
HALF = mp.mpf(0.5)


def table(name, header, rows):
    lines = [",".join(c if isinstance(c, str) else repr(float(c)) for c in row) for row in rows]
    body = "".join(f"        {line}\n" for line in [header, *lines])
    return f'    public const string {name} = """\n{body}        """;\n'


def normal_quantile(p):
    if p > 0.5:
        return -normal_quantile(1 - p)
    return mp.findroot(lambda z: mp.log(mp.ncdf(z) / p), stats.norm.ppf(float(p)))


def unary_rows():
    points = [-37.4, -37.0471, -30.1, -21.7, -13.3, -8.2, -5.1, -2.9, -1.3, -0.4, -1e-9, 0.2, 1.7, 4.4, 8.1]
    levels = [5e-324, 1e-300, 1e-200, 1e-90, 1e-40, 1e-17, 1e-9, 3e-5, 3.2e-5, 0.003, 0.1, 0.29, 0.3, 0.5 - 2**-54,
              0.5 + 1e-9, 0.7, 0.975, 1 - 1e-6, 1 - 2**-53]
    sizes = [1e-300, 1e-17, 1e-6, 0.01, 0.34, 0.35, 0.7, 1.2, 2.5, 9.9, 10, 36, 1e6]
    for name, f, xs in [("NormalCdf", mp.ncdf, points), ("NormalPdf", mp.npdf, points),
                        ("NormalQuantile", normal_quantile, levels),
                        ("ExponentialQuantile", lambda u: -mp.log1p(-u), levels[1:]),
                        ("ExponentialCdf", lambda x: -mp.expm1(-x), sizes),
                        ("LogGamma", mp.loggamma, sizes), ("Digamma", mp.digamma, sizes)]:
        yield from ((name, x, f(mp.mpf(x))) for x in xs)


class Law:
    """A law as a log density in s = log x or logit x. Tails are integrals, so they share nothing with the library."""

    def __init__(self, log_density, scores, mode, width):
        self.log_density, self.scores, self.mode, self.width = log_density, scores, mode, min(width, 1)

    def tail(self, s, weight=lambda s: 1):
        """The integral of weight * density over the side of s away from the mode, over the density at s."""
        base, side = self.log_density(s), 1 if s > self.mode else -1
        step = 1 / (abs(mp.diff(self.log_density, s)) + 1 / self.width)
        knots = [s]
        while self.log_density(knots[-1]) > base - 80:
            knots.append(knots[-1] + side * step)
            step *= 1.5
        return side * mp.quad(lambda r: weight(r) * mp.exp(self.log_density(r) - base), knots, method="gauss-legendre")

    def cdf(self, s):
        tail = self.tail(s) * mp.exp(self.log_density(s))
        return 1 - tail if s > self.mode else tail

    def shifts(self, s):
        """ds/dshape at a fixed probability, for each shape."""
        return [(1 if s > self.mode else -1) * self.tail(s, score) for score in self.scores]

    def solve(self, u, s):
        for _ in range(60):
            cdf = self.cdf(s)
            miss = cdf * mp.log(cdf / u) if u < 0.5 else (cdf - 1) * mp.log((1 - cdf) / (1 - u))
            step = miss / mp.exp(self.log_density(s))
            s -= step
            if abs(step) < 1e-13:
                return s
        raise ArithmeticError(f"no convergence at {u}")


def gamma_law(a):
    constant, psi = mp.loggamma(a), mp.digamma(a)
    return Law(lambda s: a * s - mp.exp(s) - constant, [lambda s: s - psi], mp.log(a), 1 / mp.sqrt(a))


def beta_law(a, b):
    constant, psi_a, psi_b = mp.log(mp.beta(a, b)), mp.digamma(a + b) - mp.digamma(a), mp.digamma(a + b) - mp.digamma(b)
    scores = [lambda s: psi_a - mp.log1p(mp.exp(-s)), lambda s: psi_b - mp.log1p(mp.exp(s))]
    return Law(lambda s: a * s - (a + b) * mp.log1p(mp.exp(s)) - constant, scores, mp.log(a / b), mp.sqrt(1 / a + 1 / b))


def shape_rows():
    """Each row has the quantile at u with its derivatives, then the CDF at that quantile as rounded with its own."""
    levels = [1e-100, 1e-6, 0.03, 0.45, 0.8, 1 - 1e-6, 1 - 1e-15]
    for a in map(mp.mpf, [0.01, 0.1, 1, 2.5, 30, 1e3, 1e6]):
        law = gamma_law(a)
        for u in map(mp.mpf, levels):
            guess = stats.gamma.ppf(float(u), float(a))
            if guess > 1e-290:
                s = law.solve(u, mp.log(guess))
                x = mp.mpf(float(mp.exp(s)))
                r = mp.log(x)
                yield "Gamma", a, 0, u, x, x * law.shifts(s)[0], 0, law.cdf(r), \
                    -law.shifts(r)[0] * mp.exp(law.log_density(r)), 0
    for a, b in [(0.01, 0.01), (0.5, 0.5), (2, 1), (1.7, 4.3), (3, 3), (40, 0.2), (0.01, 1e6), (1e6, 3), (300, 2e4), (1e6, 1e6)]:
        law = beta_law(mp.mpf(a), mp.mpf(b))
        for u in map(mp.mpf, levels):
            guess = stats.beta.ppf(float(u), a, b)
            if 1e-290 < guess < 1 - 1e-15:
                s = law.solve(u, mp.mpf(math.log(guess / (1 - guess))))
                x = mp.mpf(float(1 / (1 + mp.exp(-s))))
                r = mp.log(x / (1 - x))
                yield "Beta", a, b, u, x, *[d / (2 + 2 * mp.cosh(s)) for d in law.shifts(s)], law.cdf(r), \
                    *[-d * mp.exp(law.log_density(r)) for d in law.shifts(r)]
    for n in map(mp.mpf, [0.01, 0.3, 1, 5, 299, 301, 1e4, 1e6]):
        law = beta_law(n / 2, HALF)
        for u in map(mp.mpf, [*levels, 0.5 + 1e-9]):
            tail, sign = 2 * min(u, 1 - u), mp.sign(u - HALF)
            if mp.log(tail) / n > -300:
                guess = mp.log(n / mp.mpf(stats.t.ppf(float(tail / 2), float(n)))**2)
                s = law.solve(tail, guess if mp.isfinite(guess) else 2 * mp.log(tail) / n)
                x = mp.mpf(float(sign * mp.sqrt(n) * mp.exp(-s / 2)))
                r = mp.log(n / x**2)
                slope = 1 / (2 * n) - law.shifts(r)[0] / 4
                yield "Student", n, 0, u, x, x * slope, 0, law.cdf(r) / 2 if x < 0 else 1 - law.cdf(r) / 2, \
                    -sign * slope * mp.exp(law.log_density(r)), 0


def poisson_rows():
    for mean in [1e-9, 0.3, 7, 23.9, 24, 150.5, 1e4, 1e9]:
        for u in [2**-53, 1e-5, 0.2, 0.5, 0.93, 1 - 1e-7, 1 - 2**-53]:
            def reaches(k):
                return k >= 0 and 1 - gamma_law(mp.mpf(k + 1)).cdf(mp.log(mean)) >= u
            z = stats.norm.ppf(u)
            k = max(0, int(mean + z * math.sqrt(mean) + (z * z + 2) / 6))
            while not reaches(k):
                k += 1
            while reaches(k - 1):
                k -= 1
            yield "Poisson", u, mean, k


TABLES = [
    table("Unary", "function,x,value", unary_rows()),
    table("Shapes", "law,a,b,u,quantile,quantileByA,quantileByB,cdf,cdfByA,cdfByB", shape_rows()),
    table("Poisson", "law,u,mean,quantile", poisson_rows()),
]

TARGET.write_text("""// Written by tools/kernel_references.py: change that script, not this file.
namespace GlrSensitivity.Tests.Kernels;

internal static class References
{
""" + "\n".join(TABLES) + "}\n")
