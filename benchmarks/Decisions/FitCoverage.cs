using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace GlrSensitivity.Benchmarks.Decisions;

/// <summary>How often a fit's 90% intervals cover the parameters that drew its data.</summary>
internal static class FitCoverage
{
    private const int DataSets = 200;
    private const int Observations = 100;

    public static void Measure()
    {
        Run(
            "gamma",
            m => m.Gamma("y", m.Parameter("shape", 1), m.Parameter("rate", 1)),
            random => Gamma.Sample(random, 3, 2),
            (new("shape", 0.1, 50), 3),
            (new("rate", 0.01, 50), 2));
        Run(
            "two parallel tasks, then a third",
            m => Real.Max(m.Exponential("a", m.Parameter("rate", 1)), m.LogNormal("b", 0, 0.5)) + m.LogNormal("c", 0, 0.5),
            random => Math.Max(Exponential.Sample(random, 0.5), LogNormal.Sample(random, 0, 0.5)) + LogNormal.Sample(random, 0, 0.5),
            (new("rate", 0.05, 5), 0.5));
    }

    private static void Run(string name, Func<ModelBuilder, Real> model, Func<Random, double> draw, params (Decision Decision, double Truth)[] unknowns)
    {
        Solution[] fits = [.. Enumerable.Range(0, DataSets).Select(seed =>
        {
            var random = new MersenneTwister(seed);
            return new RiskOptimizer(new EstimatorOptions { SampleSize = 256, Seed = seed }).Fit(
                StochasticModel.Define(model), [.. Enumerable.Range(0, Observations).Select(_ => draw(random))], [.. unknowns.Select(one => one.Decision)]);
        })];
        foreach (((string parameter, _, _), double truth) in unknowns)
        {
            int covered = fits.Count(fit => Math.Abs(fit.Parameters[parameter] - truth) <= Normal.InvCDF(0, 1, 0.95) * fit.StandardErrors[parameter]);
            Console.WriteLine($"{name}, {parameter}: {covered} of {DataSets} cover; {fits.Count(fit => fit.Converged)} converged");
        }
    }
}
