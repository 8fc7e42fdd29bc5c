#!/usr/bin/python3
"""The least expected shortfall of 50 assets, as Rockafellar and Uryasev's linear program on scenarios.

Usage: highs_peer.py FREEDOM SEED, where FREEDOM is that of Student returns, or 0 for normal ones.
Prints one JSON object: the market, its exact optimum, and the weights and processor time of SciPy's HiGHS.
"""
import json
import os
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
from scipy import sparse, stats
from scipy.optimize import linprog, minimize

ASSETS = 50
SCENARIOS = 10_000
LEVEL = 0.95


def market(random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The mean and scale matrix of daily returns in per cent: a market factor, two others and each asset's own noise."""
    loadings = random.normal([1, 0, 0], [0.3, 0.4, 0.4], (ASSETS, 3))
    return random.uniform(0, 0.1, ASSETS), loadings @ loadings.T + np.diag(random.uniform(1, 3, ASSETS) ** 2)


def standard_shortfall(freedom: float) -> float:
    if freedom == 0:
        return float(stats.norm.pdf(stats.norm.ppf(LEVEL)) / (1 - LEVEL))
    quantile = stats.t.ppf(LEVEL, freedom)
    return float(stats.t.pdf(quantile, freedom) / (1 - LEVEL) * (freedom + quantile**2) / (freedom - 1))


def least_shortfall(mean: np.ndarray, scale: np.ndarray, factor: float) -> float:
    """Returns are elliptical, so the shortfall is factor * sqrt(w' scale w) - mean' w."""
    def shortfall(weights: np.ndarray) -> tuple[float, np.ndarray]:
        spread = np.sqrt(weights @ scale @ weights)
        return factor * spread - mean @ weights, factor * scale @ weights / spread - mean

    best = minimize(shortfall, np.full(ASSETS, 1 / ASSETS), jac=True, method="SLSQP", bounds=[(0, 1)] * ASSETS,
                    constraints={"type": "eq", "fun": lambda w: w.sum() - 1}, options={"ftol": 1e-14, "maxiter": 1000})
    if not best.success:
        raise RuntimeError(best.message)
    return float(best.fun)


def solve(returns: np.ndarray, method: str) -> tuple[float, list[float]]:
    """Minimises t + mean(u) / (1 - level) over (w, t, u), with u >= loss - t and u >= 0."""
    cost = np.r_[np.zeros(ASSETS), 1, np.full(SCENARIOS, 1 / SCENARIOS / (1 - LEVEL))]
    excesses = sparse.hstack([-returns, -np.ones((SCENARIOS, 1)), -sparse.eye(SCENARIOS)], format="csr")
    budget = np.r_[np.ones(ASSETS), np.zeros(SCENARIOS + 1)][None]
    bounds = [(0, 1)] * ASSETS + [(None, None)] + [(0, None)] * SCENARIOS
    start = time.process_time()
    result = linprog(cost, excesses, np.zeros(SCENARIOS), budget, [1], bounds, method=method)
    if not result.success:
        raise RuntimeError(result.message)
    return time.process_time() - start, result.x[:ASSETS].tolist()


def main(freedom: float, seed: int) -> None:
    random = np.random.default_rng(seed)
    mean, scale = market(random)
    noise = random.multivariate_normal(np.zeros(ASSETS), scale, SCENARIOS)
    if freedom > 0:
        noise /= np.sqrt(random.chisquare(freedom, (SCENARIOS, 1)) / freedom)
    factor = standard_shortfall(freedom)

    # The faster of its simplex and interior-point methods counts.
    seconds, weights = min(solve(mean + noise, method) for method in ("highs-ds", "highs-ipm"))
    print(json.dumps({"level": LEVEL, "mean": mean.tolist(), "scale": scale.tolist(), "factor": factor,
                      "optimum": least_shortfall(mean, scale, factor), "seconds": seconds, "weights": weights}))


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]))
