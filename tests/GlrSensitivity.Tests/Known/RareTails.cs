using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using static GlrSensitivity.Tests.Known.KnownAnswer;

namespace GlrSensitivity.Tests.Known;

/// <summary>Events that plain sampling would not meet. Figures are from tools/tail_truth.py.</summary>
internal static class RareTails
{
    public static IStochasticModel TwoNormals { get; } =
        StochasticModel.Define(m => m.Normal("a", 0, 1) + (m.Parameter("weight", 1.5) * m.Normal("b", 0, 1)));

    public static IStochasticModel EightExponentials { get; } = StochasticModel.Define(m =>
    {
        Real rate = m.Parameter("rate", 2);
        return Real.Sum(Enumerable.Range(0, 8).Select(i => m.Exponential($"x{i}", rate)));
    });

    /// <summary>It fails above zero, by a load of 4.5 deviations or by two that sum to 4.3 of theirs.</summary>
    public static IStochasticModel TwoModes { get; } = StochasticModel.Define(m => Real.Max(
        m.Normal("wind", 10, 2) - m.Parameter("bracing", 19),
        (0.6 * m.Normal("snow", 0, 1)) + (0.8 * m.Normal("crowd", 0, 1)) - m.Parameter("beam", 4.3)));

    public static KnownAnswer[] All { get; } =
    [
        new("two normals above 12", TwoNormals, RiskMeasure.ProbabilityAbove(12), WithGradient(t => Tail(12 / double.Hypot(1, t[0])), 1.5)),
        new("eight exponentials above 20", EightExponentials, RiskMeasure.ProbabilityAbove(20),
            WithGradient(t => SpecialFunctions.GammaUpperRegularized(8, 20 * t[0]), 2)),
        new("eight exponentials below 0.2", EightExponentials, RiskMeasure.ProbabilityBelow(0.2),
            WithGradient(t => SpecialFunctions.GammaLowerRegularized(8, 0.2 * t[0]), 2)),
        OfEight("eight exponentials, quantile 1 − 1e-9", RiskMeasure.Quantile(1 - 1e-9), GammaQuantile(8, 1 - 1e-9)),
        OfEight("eight exponentials, shortfall 1 − 1e-6", RiskMeasure.ExpectedShortfall(1 - 1e-6), GammaShortfall(8, 1 - 1e-6)),
        new("two failure modes", TwoModes, RiskMeasure.ProbabilityAbove(0),
            WithGradient(t => Either(Tail((t[0] - 10) / 2), Tail(t[1])), 19, 4.3)),
        new("three claims and a rare shock above 20", StochasticModel.Define(ClaimsAndShock), RiskMeasure.ProbabilityAbove(20), WithGradient(
            t => (Tail(t[0]) * SpecialFunctions.GammaUpperRegularized(3, 20 - t[1])) + (Tail(-t[0]) * SpecialFunctions.GammaUpperRegularized(3, 20)), 4, 10)),
        new("a count and a normal above 19", StochasticModel.Define(m => m.Poisson("n", m.Parameter("mean", 3)) + m.Normal("x", 0, 1)),
            RiskMeasure.ProbabilityAbove(19), WithGradient(t => Enumerable.Range(0, 60).Sum(n => Poisson.PMF(t[0], n) * Tail(19 - n)), 3)),
        new("ten of twenty coins", StochasticModel.Define(Coins), RiskMeasure.ProbabilityAbove(9.5),
            WithGradient(t => Enumerable.Range(10, 11).Sum(n => Binomial.PMF(t[0], 20, n)), 0.05)),
        new("a rare default's mean", StochasticModel.Define(m => m.Exponential("x", 1) + (m.Bernoulli("d", m.Parameter("p", 1e-7)) * m.Exponential("loss", 1e-7))),
            RiskMeasure.Mean, [2, 1e7]),
        new("ten equal Paretos", StochasticModel.Define(EqualParetos), RiskMeasure.ProbabilityAbove(1e5),
            [3.163558751e-7, 4.746596732e-7, -3.64226404e-6], 1e-7),
        new("five unequal Paretos", StochasticModel.Define(UnequalParetos), RiskMeasure.ProbabilityAbove(3000),
            [1.823841904e-6, 1.011195671e-6, -4.484603009e-6], 1e-7),
    ];

    /// <summary>Of a standard normal.</summary>
    public static double Tail(double z) => Normal.CDF(0, 1, -z);

    /// <summary>Of two independent events, without the cancellation of 1 − (1 − p)(1 − q).</summary>
    public static double Either(double p, double q) => p + q - (p * q);

    /// <summary>At rate 1, solved in the nearer tail.</summary>
    public static double GammaQuantile(double shape, double level) => Brent.FindRoot(
        x => level > 0.5
            ? Math.Log(SpecialFunctions.GammaUpperRegularized(shape, x) / (1 - level))
            : Math.Log(SpecialFunctions.GammaLowerRegularized(shape, x) / level),
        0.05,
        100,
        1e-13);

    public static double GammaShortfall(double shape, double level) =>
        shape * SpecialFunctions.GammaUpperRegularized(shape + 1, GammaQuantile(shape, level)) / (1 - level);

    private static KnownAnswer OfEight(string name, RiskMeasure measure, double atRateOne) =>
        new(name, EightExponentials, measure, [atRateOne / 2, -atRateOne / 4]);

    /// <summary>A sixth of the tail needs both the shock and large claims, and neither is enough alone.</summary>
    private static Real ClaimsAndShock(ModelBuilder m)
    {
        Condition strikes = (0.6 * m.Normal("v", 0, 1)) + (0.8 * m.Normal("w", 0, 1)) > m.Parameter("trigger", 4);
        return Real.If(strikes, m.Parameter("shock", 10), 0) + m.Exponential("a", 1) + m.Exponential("b", 1) + m.Exponential("c", 1);
    }

    private static Real Coins(ModelBuilder m)
    {
        Real p = m.Parameter("p", 0.05);
        return Real.Sum(Enumerable.Range(0, 20).Select(i => m.Bernoulli($"c{i}", p)));
    }

    private static Real EqualParetos(ModelBuilder m)
    {
        (Real scale, Real shape) = (m.Parameter("scale", 1), m.Parameter("shape", 1.5));
        return Real.Sum(Enumerable.Range(0, 10).Select(i => m.Pareto($"x{i}", scale, shape)));
    }

    private static Real UnequalParetos(ModelBuilder m) => m.Pareto("a", m.Parameter("scale", 1), m.Parameter("shape", 1.8))
        + m.Pareto("b", 3, 2.2) + m.Pareto("c", 3, 2.2) + m.Pareto("d", 10, 2.6) + m.Pareto("e", 0.5, 1.7);
}
