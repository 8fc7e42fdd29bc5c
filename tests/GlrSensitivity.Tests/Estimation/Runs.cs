using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Tests.Estimation;

/// <summary>Small seeded runs, and the comparisons that the tests make of them.</summary>
internal static class Runs
{
    /// <summary>With 32 replicates, a miss of five standard errors has a chance of 2 in 100,000.</summary>
    public static EstimatorOptions Small { get; } = new() { SampleSize = 1024, Replicates = 32, MaxDegreeOfParallelism = 1 };

    public static EstimatorOptions By(IDerivativeMethod method, int size = 1024) =>
        Small with { Method = method, SampleSize = size };

    public static IStochasticModel Model(Func<ModelBuilder, Real> simulate) => StochasticModel.Define(simulate);

    public static SensitivityReport Quantiles(IStochasticModel model, EstimatorOptions options, params double[] levels) =>
        new QuantileSensitivityEstimator(options).Estimate(model, levels);

    public static SensitivityReport Risks(IStochasticModel model, EstimatorOptions options, params RiskMeasure[] measures) =>
        new RiskSensitivityEstimator(options).Estimate(model, measures);

    public static DistributionReport Curve(IStochasticModel model, EstimatorOptions options, params double[] points) =>
        new DistributionEstimator(options).Estimate(model, points);

    public static double Z(double level) => Normal.InvCDF(0, 1, level);

    public static double Phi(double x) => Normal.CDF(0, 1, x);

    public static double Pdf(double x) => Normal.PDF(0, 1, x);

    /// <summary>The derivative of a closed form, good to about nine digits.</summary>
    public static double Slope(Func<double, double> f, double x) => (f(x + 1e-5) - f(x - 1e-5)) / 2e-5;

    public static Estimate[] Entries(this SensitivityReport report) =>
        [.. report.SelectMany(row => row.Gradient.Values.Prepend(row.Risk))];

    /// <summary>Within five standard errors of the truth, with a standard error that is itself bounded.</summary>
    public static void ShouldMatch(this Estimate estimate, double truth, double largestError, double truthError = 0)
    {
        double tolerance = (5 * double.Hypot(estimate.StandardError, truthError)) + (1e-12 * Math.Abs(truth));
        estimate.Value.Should().BeApproximately(truth, tolerance, "its standard error is {0}", estimate.StandardError);
        estimate.StandardError.Should().BeLessThanOrEqualTo(largestError);
    }

    /// <summary>The call throws, and the message has each of these parts.</summary>
    public static string Refused<TException>(Func<object> call, params string[] parts)
        where TException : Exception
    {
        string message = call.Should().Throw<TException>().Which.Message;
        message.Should().ContainAll(parts);
        return message;
    }
}
