using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Known;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static GlrSensitivity.Tests.Known.KnownAnswer;

namespace GlrSensitivity.Coverage;

/// <summary>What the study of intervals asks.</summary>
internal static class Cells
{
    /// <summary>The network's true values come from sampling, with this standard error at level 0.9.</summary>
    private const double NetworkError = 4e-4;

    private static readonly IStochasticModel Sign = StochasticModel.Define(m =>
    {
        Real gap = m.Normal("x", 0, 1) + m.Normal("y", 0, 1) - m.Parameter("c", 1);
        return Real.Max(gap, 0) / gap;
    });

    private static readonly IStochasticModel Race = StochasticModel.Define(m =>
        Real.Max(m.Exponential("a", 1) + m.Exponential("b", 1), m.Exponential("c", m.Parameter("rate", 0.7)) + m.Exponential("d", m.Parameter("other", 1.6))));

    public static IEnumerable<Cell> All =>
    [
        .. Both(Example.Toy, 0.9),
        .. Both(Example.Network, 0.9).Select(cell => cell with { TruthErrors = [NetworkError, NetworkError] }),
        .. Both(Example.Queue, 0.99, 1.2e-5),
        .. Both(Example.BarrierOption, 0.9, 4e-9).Skip(1),
        .. Both(Example.EuropeanCall, 0.9).Skip(1),
        .. Both(Example.NineAssets, 0.99),
        .. Both(Example.FiftyAssets, 0.99).Take(1),
        Scaled("four exponentials", 4, RiskMeasure.Quantile(0.8), RareTails.GammaQuantile(4, 0.8)),
        Cell.Of("a step without If", Sign, RiskMeasure.Mean, WithGradient(t => RareTails.Tail(t[0] / Math.Sqrt(2)), 1)),
        Scaled("one exponential", 1, RiskMeasure.ProportionalHazard(0.8), 1 / 0.8),
        Scaled("four exponentials", 4, RiskMeasure.ProportionalHazard(0.5), Distorted(4, Math.Sqrt)),
        Scaled("four exponentials", 4, RiskMeasure.Wang(0.5), Distorted(4, s => Normal.CDF(0, 1, Normal.InvCDF(0, 1, s) + 0.5))),
        Cell.Of("two normals", RareTails.TwoNormals, RiskMeasure.Wang(1), WithGradient(t => double.Hypot(1, t[0]), 1.5)),
        Cell.OfDensity("four exponentials", Exponentials(4), t => Gamma.PDF(4, 1 / t[1], t[0]), 9, 2),
        Cell.OfDensity("two paths", Race, RaceDensity, 3, 0.7, 1.6),
        .. RareTails.All.Select(Cell.Of),
    ];

    private static Cell[] Both(Example example, double level, double accuracy = 1e-9) =>
    [
        Cell.Of(example.Name, example.Model, RiskMeasure.Quantile(level), example.TruthAt(level).Quantile, accuracy),
        Cell.Of(example.Name, example.Model, RiskMeasure.ExpectedShortfall(level), example.TruthAt(level).Shortfall, accuracy),
    ];

    private static IStochasticModel Exponentials(int count) =>
        StochasticModel.Define(m => m.Parameter("scale", 2) * Real.Sum(Enumerable.Range(0, count).Select(i => m.Exponential($"x{i}", 1))));

    private static Cell Scaled(string name, int count, RiskMeasure measure, double atScaleOne) =>
        Cell.Of(name, Exponentials(count), measure, [2 * atScaleOne, atScaleOne]);

    /// <summary>∫ ω(P(Y &gt; y)) dy for a gamma law.</summary>
    private static double Distorted(int shape, Func<double, double> omega) => Enumerable.Range(0, 400).Sum(k =>
        Integrate.GaussLegendre(y => omega(SpecialFunctions.GammaUpperRegularized(shape, y)), k / 4.0, (k + 1) / 4.0, 16));

    /// <summary>The derivative of the product of the two paths' CDFs.</summary>
    private static double RaceDensity(double[] at)
    {
        (double y, double r, double s) = (at[0], at[1], at[2]);
        double cdf = 1 - (((s * Math.Exp(-r * y)) - (r * Math.Exp(-s * y))) / (s - r));
        double density = r * s * (Math.Exp(-r * y) - Math.Exp(-s * y)) / (s - r);
        return (Gamma.PDF(2, 1, y) * cdf) + (Gamma.CDF(2, 1, y) * density);
    }
}
