"""True quantiles, expected shortfalls and gradients for the coverage study, by quadrature.

    python3 tools/coverage_truth.py > benchmarks/Coverage/truth.json

Needs NumPy and SciPy. Each model is solved on two grids; the largest relative change between
them, which overstates the finer one's error, goes to standard error.
"""
import json
import sys

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.signal import fftconvolve
from scipy.special import ndtr
from scipy.stats import norm, poisson

LEVELS = [0.5, 0.9, 0.99]


def with_slope(measures, theta, step):
    """Indexed by level, measure, and value or derivative."""
    slope = (measures(theta + step) - measures(theta - step)) / (2 * step)
    return np.stack([measures(theta), slope], axis=-1)


def lognormal_lattice(mu, sigma, x):
    """Masses on the lattice x that keep the mean: second differences of the stop-loss function."""
    ahead = x + x[1]
    d = (mu - np.log(ahead)) / sigma
    mean = np.exp(mu + sigma**2 / 2)
    stop_loss = np.r_[mean + x[1], mean, mean * ndtr(d + sigma) - ahead * ndtr(d)]
    return np.diff(stop_loss, 2) / x[1]


def queue(sigma, fineness):
    """Lindley's recursion as a convolution on a lattice."""
    h = 0.01 / fineness
    x = h * np.arange(round(1000 / h))
    n, near = len(x), round(60 / h)

    def measures(theta):
        step = fftconvolve(lognormal_lattice(theta, sigma, x), lognormal_lattice(0, 1, x)[::-1])
        wait = np.ones(1)
        for _ in range(9):
            moved = fftconvolve(wait, step)
            wait = np.r_[moved[:n].sum(), moved[n:2 * n - 1]]
        cdf = CubicSpline(x[:near] + h / 2, np.cumsum(wait)[:near])
        stop_loss = CubicSpline(x[:near], h * np.cumsum(np.cumsum(wait[:0:-1]))[::-1][:near])
        quantiles = [brentq(lambda y: cdf(y) - level, h, 59) for level in LEVELS]
        return np.array([[q, q + stop_loss(q) / (1 - level)] for q, level in zip(quantiles, LEVELS)])

    return with_slope(measures, 0, 1e-3 / fineness)


def barrier_option(fineness):
    """Carries the density of the surviving log price through the ten dates."""
    rate, strike, barrier = 0.001, 100, 120

    def nodes(low, high, count):
        x, w = np.polynomial.legendre.leggauss(count)
        return low + (high - low) * (x + 1) / 2, w * (high - low) / 2

    def step(to, start):
        move = np.subtract.outer(to, start)
        return sum(poisson.pmf(k, 1) * norm.pdf(move, rate - 0.5, np.sqrt(1 + k * 0.01**2)) for k in range(18))

    x, w = nodes(np.log(barrier) - 30, np.log(barrier), 100 * fineness)
    paid, paid_w = nodes(np.log(strike), np.log(barrier), 10 * fineness)
    onward = step(paid, x) * w @ np.linalg.matrix_power(step(x, x) * w, 8)

    def measures(price):
        mass = paid_w * (onward @ step(x, np.log(price)))
        assert mass.sum() < 1 - max(LEVELS), "every quantile must lie in the atom at zero"
        mean = np.exp(-10 * rate) * mass @ (np.exp(paid) - strike)
        return np.array([[0, mean / (1 - level)] for level in LEVELS])

    return with_slope(measures, 100, 0.01 / fineness)


def fifty_assets(fineness):
    """Given their common factor the assets are independent, so characteristic functions multiply.

    With prices A and value V = sum 2 A, the loss is 100 - V. The quantile's derivative in a holding is
    1 - E[A | V = v], and the shortfall's is 1 - E[A | V <= v]. Both come from cosine series.
    """
    volatility, correlation, width = np.linspace(0.1, 0.4, 50), 0.3, 400
    t = np.pi / width * np.arange(100 + 40 * fineness)

    def normal_nodes(count):
        z = np.linspace(-7.5, 7.5, count)
        return z, norm.pdf(z) * (z[1] - z[0])

    own, own_w = normal_nodes(30 + 15 * fineness)
    transforms = np.zeros((51, len(t)), complex)
    for factor, weight in zip(*normal_nodes(70 + 30 * fineness)):
        shock = np.sqrt(correlation) * factor + np.sqrt(1 - correlation) * own
        price = np.exp(np.outer(volatility, shock) - volatility[:, None]**2 / 2)
        wave = np.exp(2j * price[:, None, :] * t[:, None])
        each = wave @ own_w
        tilted = np.einsum("ate,ae->at", wave, price * own_w)
        transforms += weight * each.prod(axis=0) * np.vstack([np.ones(len(t)), tilted / each])
    series = 2 / width * transforms.real
    series[:, 0] /= 2

    def below(v):
        return series @ (v * np.sinc(t * v / np.pi))

    rows = []
    for level in LEVELS:
        v = brentq(lambda v: below(v)[0] - (1 - level), 50, 150, xtol=1e-13)
        gradients = [1 - moments[1:] / moments[0] for moments in (series @ np.cos(t * v), below(v))]
        rows.append([np.r_[2 * gradient.sum(), gradient] for gradient in gradients])
    return np.array(rows)


def main():
    models = {
        "queue": lambda fineness: queue(1, fineness),
        "queueSigmaHalf": lambda fineness: queue(0.5, fineness),
        "barrierOption": barrier_option,
        "fiftyAssets": fifty_assets,
    }
    blocks = []
    for name, solve in models.items():
        coarse, fine = solve(1), solve(2)
        change = np.abs(fine - coarse) / np.where(fine == 0, 1, np.abs(fine))
        print(f"{name}: {change.max():.1e}", file=sys.stderr)
        rows = [json.dumps({"level": level, "quantile": q.tolist(), "shortfall": s.tolist()})
                for level, (q, s) in zip(LEVELS, fine)]
        blocks.append(f'  "{name}": [\n    ' + ",\n    ".join(rows) + "\n  ]")
    print("{\n" + ",\n".join(blocks) + "\n}")


if __name__ == "__main__":
    main()
