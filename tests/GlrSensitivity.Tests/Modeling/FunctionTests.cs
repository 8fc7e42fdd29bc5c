using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using MathNet.Numerics;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Modeling;

/// <summary>Waves, bounded functions, floors and tables, against closed forms.</summary>
public class FunctionTests
{
    private const double Mu = 0.4;

    /// <summary>Each is a function of a normal with mean μ and standard deviation 1, beside its mean as a function of μ.</summary>
    private static readonly Dictionary<string, (Func<Real, Real> Function, Func<double, double> Mean)> Means = new()
    {
        ["Sin"] = (Real.Sin, mu => Math.Sin(mu) * Math.Exp(-0.5)),
        ["Cos"] = (Real.Cos, mu => Math.Cos(mu) * Math.Exp(-0.5)),
        ["Tanh"] = (Real.Tanh, mu => Average(mu, Math.Tanh, -12, 12)),
        ["Atan"] = (Real.Atan, mu => Average(mu, Math.Atan, -12, 12)),
        ["Interpolate"] = (
            x => Real.Interpolate(x, [-1, 0, 2], [1, 0, 6]),
            mu => Phi(-1 - mu) + Average(mu, x => -x, -1, 0) + Average(mu, x => 3 * x, 0, 2) + (6 * Phi(mu - 2))),
        ["Floor"] = (x => Real.Floor(0.3 * x), mu => Steps(mu, 0.3, (k, _) => k)),
        ["fine Floor"] = (x => Real.Floor(40 * x), mu => (40 * mu) - 0.5),
        ["remainder"] = (x => (0.2 * x) - Real.Floor(0.2 * x), mu => Steps(mu, 0.2, (k, x) => (0.2 * x) - k)),
        ["two Floors"] = (
            x => (Real.Floor(x) * Real.Floor(2 * x)) + Real.If(x < 1, 0, Real.Floor(x)),
            mu => Steps(mu, 2, (k, _) => (Math.Floor(k / 2) * k) + (k < 2 ? 0 : Math.Floor(k / 2)))),
        ["Choose"] = (
            x => Real.Choose(Real.Floor(2.5 * Real.NormalCdf(x)), [1, x, 5]),
            mu => Phi(Z(0.4) - mu) + Average(mu, x => x, Z(0.4), Z(0.8)) + (5 * Phi(mu - Z(0.8)))),
        ["long Choose"] = (
            x => Real.Choose(Real.Min(Real.Floor(Real.Abs(x) * 10), 49), [.. Enumerable.Range(0, 50).Select(k => k * k)]),
            mu => Steps(mu, 10, (_, x) => Math.Pow(Math.Min(Math.Floor(Math.Abs(x) * 10), 49), 2))),
    };

    /// <summary>Each is a function of a uniform on (0, 1) plus μ, beside a value y and the CDF there as a function of μ.</summary>
    private static readonly Dictionary<string, (Func<Real, Real> Function, double Y, Func<double, double> Cdf)> Cdfs = new()
    {
        ["Sin"] = (x => Real.Sin(2 * x), 0.6, mu => 1 + mu - ((Math.PI - Math.Asin(0.6)) / 2)),
        ["Cos"] = (x => Real.Cos(7 * x), -0.2, _ => 1 - (2 * Math.Acos(-0.2) / 7)),
        ["Tanh"] = (Real.Tanh, 0.7, mu => Math.Atanh(0.7) - mu),
        ["Atan"] = (Real.Atan, 0.7, mu => Math.Tan(0.7) - mu),
        ["Interpolate"] = (x => Real.Interpolate(x, [0, 1, 2], [0, 1, 5]), 1.4, mu => 1.1 - mu),
    };

    private static readonly EstimatorOptions OverU = By(new ConditionalMethod(new ConditionalSmoother("u")));

    public static TheoryData<string> MeanNames => [.. Means.Keys];

    public static TheoryData<string> CdfNames => [.. Cdfs.Keys];

    public static TheoryData<Func<ModelBuilder, Real>, string[]> Faults => new()
    {
        { m => Real.Choose(m.Poisson("n", 1), [1, 2]), ["Real.Choose", "index is", "'n' =", "from 0 to 1"] },
        { m => Real.Choose(m.Uniform("u", 0, 1), [1, 2]), ["Real.Choose", "index is 0.", "whole number"] },
        { _ => Real.Choose(2, [1, 2]), ["Real.Choose", "index is 2", "from 0 to 1"] },
        { _ => Real.Choose(0, []), ["Real.Choose", "no options"] },
        { _ => Real.Interpolate(0, [1, 2], [1]), ["Real.Interpolate", "2 knots and 1 values"] },
        { _ => Real.Interpolate(0, [1, 1], [1, 2]), ["Real.Interpolate", "knots[1] is 1", "above knots[0] (1)"] },
        { m => Real.Interpolate(0, [1, m.Normal("k", 2, 1)], [1, 2]), ["Real.Interpolate", "knots[1] is", "'k' ="] },
    };

    [Theory]
    [MemberData(nameof(MeanNames))]
    public void Mean_AtDefaultSettings_MatchesTheClosedFormAndItsSlope(string name)
    {
        (Func<Real, Real> function, Func<double, double> mean) = Means[name];
        SensitivityRow row = Risks(Model(m => function(m.Normal("x", m.Parameter("mu", Mu), 1))), new(), RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(mean(Mu), 0.01 * Math.Abs(mean(Mu)), 1e-8);
        row.Gradient["mu"].ShouldMatch(Slope(mean, Mu), 0.03 * Math.Abs(Slope(mean, Mu)), 1e-6);
    }

    [Theory]
    [MemberData(nameof(CdfNames))]
    public void Cdf_ByConditioning_IsExactThroughTurningPoints(string name)
    {
        (Func<Real, Real> function, double y, Func<double, double> cdf) = Cdfs[name];
        IStochasticModel model = Model(m => function(m.Uniform("u", 0, 1) + m.Parameter("mu", Mu)));

        DistributionRow row = Curve(model, OverU, y)[0];

        row.Cdf.ShouldMatch(cdf(Mu), 1e-6, 1e-9);
        row.CdfGradient["mu"].ShouldMatch(Slope(cdf, Mu), 1e-6, 1e-7);
    }

    [Fact]
    public void Cdf_ByConditioningThroughManyTurningPoints_IsRefused() => Refused<ModelException>(
        () => Curve(Model(m => Real.Sin(m.Uniform("u", 0, 100))), OverU, 0.3), "'u'", "AutomaticMethod");

    [Fact]
    public void Interpolate_InAKnotAndAValue_HasTheSlopesOfTheArea()
    {
        IStochasticModel model = Model(m =>
            Real.Interpolate(m.Uniform("x", 0, 4), [1, m.Parameter("knot", 2), 3], [0, m.Parameter("value", 5), 2]));

        SensitivityRow row = Risks(model, Small, RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(2, 1e-3);
        row.Gradient["knot"].ShouldMatch(-0.25, 1e-3);
        row.Gradient["value"].ShouldMatch(0.25, 1e-3);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void Table_Invalid_GivesTheFunctionTheValueAndTheRule(Func<ModelBuilder, Real> simulate, string[] parts) =>
        Refused<ModelException>(() => Risks(Model(simulate), Small, RiskMeasure.Mean), parts);

    private static double Average(double mu, Func<double, double> f, double from, double to) =>
        Integrate.GaussLegendre(x => f(x) * Pdf(x - mu), from, to, 128);

    /// <summary>The mean of f(Floor(scale · x), x).</summary>
    private static double Steps(double mu, double scale, Func<double, double, double> f) =>
        Enumerable.Range(-100, 200).Sum(k => Average(mu, x => f(k, x), k / scale, (k + 1) / scale));
}
