"""Fits the approximations behind the vector kernels and writes Kernels/Approximations.cs.

Needs mpmath. Run from anywhere: python3 tools/fit_approximations.py
"""
from pathlib import Path

import mpmath as mp

mp.mp.dps = 80
TARGET = Path(__file__).resolve().parents[1] / "src/GlrSensitivity/Kernels/Approximations.cs"


def horner(coefficients, x):
    return mp.polyval(coefficients[::-1], x)


def fit(f, low, high, top, bottom):
    """Least relative squares on Chebyshev nodes, reweighted by the last denominator (Sanathanan and Koerner)."""
    count = 120
    low, high = mp.mpf(low), mp.mpf(high)
    xs = [low + (high - low) * (1 - mp.cospi((i + 0.5) / mp.mpf(count))) / 2 for i in range(count)]
    ys = [f(x) for x in xs]
    q = [mp.mpf(1)]
    for _ in range(5 if bottom else 1):
        weights = [1 / (y * horner(q, x)) for x, y in zip(xs, ys)]
        rows = mp.matrix([[w * x**k for k in range(top + 1)] + [-w * y * x**k for k in range(1, bottom + 1)]
                          for x, y, w in zip(xs, ys, weights)])
        solution = list(mp.lu_solve(rows.T * rows, rows.T * mp.matrix([w * y for w, y in zip(weights, ys)])))
        p, q = solution[:top + 1], [mp.mpf(1)] + solution[top + 1:]
    p, q = [float(c) for c in p], [float(c) for c in q]
    return p, q, max(abs(horner(p, x) / horner(q, x) / y - 1) for x, y in zip(xs, ys))


def statements(name, coefficients):
    """Horner's rule in x^2 over linear pairs: half the latency of the plain rule for one more product."""
    pairs = [coefficients[i:i + 2] for i in range(0, len(coefficients), 2)]
    terms = [f"T.Fma(x, {p[1]!r}, {p[0]!r})" if len(p) == 2 else repr(p[0]) for p in reversed(pairs)]
    return [f"T {name} = {terms[0]};"] + [f"{name} = T.Fma({name}, square, {term});" for term in terms[1:]]


def method(name, meaning, f, low, high, top, bottom=0):
    p, q, error = fit(f, low, high, top, bottom)
    print(name, mp.nstr(error, 2))
    body = ["T square = x * x;"] + statements("p", p)
    body += statements("q", q) + ["return p / q;"] if bottom else ["return p;"]
    lines = [f"/// <summary>{meaning}, for x in [{low}, {high}]. Relative error {float(error):.0e}.</summary>",
             "[MethodImpl(MethodImplOptions.AggressiveInlining)]",
             f"public static T {name}<T>(T x) where T : struct, ILanes<T>",
             "{", *["    " + line for line in body], "}"]
    return "".join(f"    {line}\n" for line in lines)


def smaller_probability(w):
    y = mp.exp(-w)
    return y / (2 * (1 + mp.sqrt(1 - y)))


def deviate(w):
    log_p = mp.log(smaller_probability(w))
    return mp.findroot(lambda z: mp.log(mp.ncdf(-z)) - log_p, mp.sqrt(1.6 * w))


METHODS = [
    method("ExpRemainder", "(exp(x) - 1 - x) / x^2", lambda x: (mp.expm1(x) - x) / x**2, -0.347, 0.347, 9),
    method("LogRemainder", "(2 atanh(s) - 2s) / s^3 with x = s^2",
           lambda x: 2 * (mp.atanh(mp.sqrt(x)) - mp.sqrt(x)) / x**1.5, 0, 0.0295, 6),
    method("ScaledNormalTail", "Phi(-x) exp(x^2 / 2)", lambda x: mp.ncdf(-x) * mp.exp(x * x / 2), 0, 37.5, 9, 10),
    method("NormalQuantileCentre", "Quantile(p) / (p - 1/2) with x = -log(4p(1 - p))",
           lambda w: deviate(w) / (0.5 - smaller_probability(w)), 0, 9, 9, 9),
    method("NormalQuantileTail", "|Quantile(p)| with x^2 = -log(4p(1 - p))", lambda t: deviate(t * t), 3, 27.3, 11, 10),
]

TARGET.write_text("""// Written by tools/fit_approximations.py: change that script, not this file.
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>Fitted polynomials and rational functions.</summary>
internal static class Approximations
{
""" + "\n".join(METHODS) + "}\n")
