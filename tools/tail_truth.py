"""True values for the tests of heavy sums, random sums, a credit book and a stopped walk.

    python3 tools/tail_truth.py

Needs NumPy, SciPy and mpmath. Each line has a value and then its gradient. Where a grid is used, the
line ends with the largest relative change from one half as fine.
"""
import mpmath as mp
import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri
from scipy.stats import binom


def with_gradient(measures, theta, step=1e-4):
    """Indexed by measure, then value or derivative."""
    theta = np.array(theta, float)
    moves = step * np.diag(theta)
    slopes = [(measures(*(theta + h)) - measures(*(theta - h))) / (2 * h.sum()) for h in moves]
    return np.column_stack([measures(*theta), *slopes])


def show(name, fine, coarse=None):
    change = "" if coarse is None else f"{np.max(np.abs(coarse / fine - 1)):.1e}"
    print(name, *(f"[{', '.join(f'{x:.10g}' for x in row)}]" for row in fine), change, flush=True)


def pareto_tail(terms, y):
    """P(sum > y) for (scale, shape, how many), by Talbot's inversion of the Laplace transform."""
    def transform(s):
        parts = ((a * (s * m) ** a * mp.exp(s * m) * mp.gammainc(-a, s * m)) ** n for m, a, n in terms)
        return (1 - mp.fprod(parts)) / s

    terms = [(mp.mpf(m), mp.mpf(a), n) for m, a, n in terms]
    return np.array([float(mp.invertlaplace(transform, y - sum(m * n for m, _, n in terms)))])


def compound(mean, stop_loss, top, cells, level=0.999):
    """Quantile and shortfall of a Poisson sum: a lattice that keeps the mean, and a tilted FFT."""
    h = top / cells
    x = h * np.arange(cells)
    claim = np.diff(np.r_[stop_loss(1e-300) + h, stop_loss(1e-300), stop_loss(x + h)], 2) / h
    tilt = np.exp(-14 * x / top)
    cdf = np.cumsum(np.fft.irfft(np.exp(mean * (np.fft.rfft(claim * tilt) - 1))) / tilt)[:cells // 2]
    q = np.interp(level, cdf, x[:cells // 2] + h / 2)
    below = np.interp(q, x[:cells // 2] + h, h * np.cumsum(1 - cdf))
    return np.array([q, q + (mean * stop_loss(1e-300) - below) / (1 - level)])


def exponential(rate):
    return lambda x: np.exp(-rate * x) / rate


def lognormal(sigma):
    return lambda x: np.exp(sigma**2 / 2) * ndtr(sigma - np.log(x) / sigma) - x * ndtr(-np.log(x) / sigma)


def normal_mixture(weights, means, deviations, level):
    """Its quantile and shortfall."""
    q = brentq(lambda y: weights @ ndtr((means - y) / deviations) - (1 - level), -50, 50, xtol=1e-13)
    d = (means - q) / deviations
    excess = weights @ (deviations * (d * ndtr(d) + density(d)))
    return np.array([q, q + excess / (1 - level)])


def density(z):
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


def credit(small, large):
    """Ten obligors of each exposure, a default chance of 0.02, a loading of 0.5 and normal severities."""
    z = np.arange(-9, 9, 0.05)
    counts = binom.pmf(np.arange(11)[:, None], 10, ndtr((ndtri(0.02) - 0.5 * z) / np.sqrt(0.75)))
    weights = ((counts * 0.05 * density(z)) @ counts.T).ravel()
    i, j = np.divmod(np.arange(121), 11)
    deviations = 0.15 * np.sqrt(i * small**2 + j * large**2) + 1e-9
    return normal_mixture(weights, 0.5 * (i * small + j * large), deviations, 0.999)


def stopped_walk(drift, stop, nodes, steps=30):
    """The mean and the 0.9-quantile of a normal walk that stays put once it is under -stop."""
    x, w = np.polynomial.legendre.leggauss(nodes)
    x, w = (x + 1) * (45 + stop) / 2 - stop, w * (45 + stop) / 2
    at, mass, mean = np.zeros(1), np.ones(1), drift
    for _ in range(steps - 1):
        at, mass = x, w * (density(x[:, None] - at - drift) @ mass)
        mean += drift * mass.sum()
    return np.array([mean, brentq(lambda y: mass @ ndtr(at + drift - y) - 0.1, 0, 40, xtol=1e-13)])


show("equal Paretos", with_gradient(lambda m, a: pareto_tail([(m, a, 10)], 1e5), [1, 1.5], 1e-5))
unequal = lambda m, a: pareto_tail([(m, a, 1), (3, 2.2, 2), (10, 2.6, 1), (0.5, 1.7, 1)], 3000)
show("unequal Paretos", with_gradient(unequal, [1, 1.8], 1e-5))
show("credit", with_gradient(credit, [1, 3]))
show("stopped walk", *(with_gradient(lambda d, s: stopped_walk(d, s, n), [0.1, 3]) for n in (240, 120)))
for law, theta, tops in [(exponential, 2, [6, 150, 2000]), (lognormal, 2, [60, 20000, 80000])]:
    for count, top in zip([0.01, 40, 800], tops):
        grids = (with_gradient(lambda n, t: compound(n, law(t), top, cells), [count, theta], 1e-3) for cells in (2**17, 2**16))
        show(f"{law.__name__} {count}", *grids)
