using System.Text.Json.Nodes;
using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Benchmarks.Rows;
using static GlrSensitivity.Estimation.RiskMeasure;
using static GlrSensitivity.Modeling.Real;

namespace GlrSensitivity.Benchmarks;

/// <summary>The default beside what a user would run instead. Time to a given accuracy is seconds × squared relative error.</summary>
internal static class Rivals
{
    private const int Seeds = 10;

    private static readonly (string Case, string Title, IStochasticModel Model, RiskMeasure[] Measures)[] Bumped =
    [
        ("vas200_fixed", "200 obligors, one factor", FieldModels.OneFactorBook(200), FieldModels.Capital),
        ("gl1000", "1,000 obligors, ten factors", FieldModels.TenFactorBook, FieldModels.Capital),
        ("poi100_ln", "Poisson(100) lognormal claims", FieldModels.Claims(100), FieldModels.Capital),
        ("ghs_a1", "Options on ten assets", FieldModels.OptionBook, [Quantile(0.99), ExpectedShortfall(0.975)]),
        ("barrier50", "Knock-out call, 50 dates", FieldModels.KnockOut, [Mean]),
        ("drawdown250", "Drawdown, 250 days", FieldModels.Drawdown, [Quantile(0.95)]),
        ("stop250", "Stop-loss, 250 days", FieldModels.StopLoss(250), [Mean, Quantile(0.99), ExpectedShortfall(0.975)]),
    ];

    /// <summary>Each fails where its margin is negative, with the exact probability.</summary>
    private static readonly (string Case, Func<ModelBuilder, Real> Margin, double Exact)[] Failures =
    [
        ("RP28", m => (m.Normal("a", m.Parameter("t", 78064), 11710) * m.Normal("b", 0.0104, 0.00156)) - 146.14, 1.453294655e-7),
        ("RP107", m => (5 * Math.Sqrt(10)) - Ten(m.Parameter("t", 0), (name, t) => m.Normal(name, t, 1)), 2.86651572e-7),
        ("RP111", m => 12.5 - Abs(m.Normal("a", 0, 1) * m.Normal("b", 0, m.Parameter("t", 1))), 8.03508596e-7),
        ("SharedLoad", m => Min(m.Normal("a", 100, 8), m.Normal("b", m.Parameter("t", 300), 50)) - m.Normal("load", 50, 6), 6.31247956e-7),
        ("pareto10_exceed", m => 1000 - Ten(m.Parameter("t", 2.5), (name, t) => m.Pareto(name, 1, t)), 3.2842973e-7),
    ];

    public static void Bumping()
    {
        var ratios = new List<double>();
        foreach ((string name, string title, IStochasticModel model, RiskMeasure[] measures) in Bumped)
        {
            // Every timed call has a seed of its own, and all count toward the error.
            var runs = new List<Estimate[]>();
            double seconds = Timing.Seconds(() => runs.Add([.. Run(model, measures, runs.Count).SelectMany(row => row.Gradient.Values)]));
            double[] slopes = [.. runs[0].Select((_, k) => runs.Average(run => run[k].Value))];
            double ours = runs.Average(run => run.Zip(slopes, (entry, slope) => Math.Pow(entry.StandardError / slope, 2)).Average());

            JsonNode peer = Children.Peer(name, "bump_peer.py");
            double[] variances = Numbers(peer["variances"]!);
            foreach ((double slope, double other, double variance) in slopes.Zip(Numbers(peer["slopes"]!), variances))
            {
                Agree($"bumping on {name}", [slope], [other], (6 * Math.Sqrt(variance)) + (0.1 * Math.Abs(slope)));
            }

            (double theirs, double theirSeconds) = (variances.Zip(slopes, (variance, slope) => variance / slope / slope).Average(), (double)peer["seconds"]!);
            ratios.Add(theirSeconds * theirs / (seconds * ours));
            Print(title, $"{Math.Sqrt(ours):P2} in {Time(seconds)} against {Math.Sqrt(theirs):P2} in {Time(theirSeconds)}", ratios[^1]);
        }

        Print("Geometric mean", "", Math.Exp(ratios.Average(Math.Log)));
    }

    public static void RareFailures()
    {
        foreach ((string name, Func<ModelBuilder, Real> margin, double exact) in Failures)
        {
            Estimate Failure(int seed) => Run(StochasticModel.Define(margin), [ProbabilityBelow(0)], seed)[0].Risk;
            int next = 0;
            double seconds = Timing.Seconds(() => Failure(next++));
            double ours = Enumerable.Range(0, Seeds).Average(seed => Math.Pow((Failure(seed).Value / exact) - 1, 2));
            Agree($"the exact value of {name}", [Math.Sqrt(ours)], [0], 0.01);

            JsonNode peer = Children.Peer(name, "openturns_peer.py");
            (double theirs, double theirSeconds) = (Math.Pow((double)peer["error"]!, 2), (double)peer["seconds"]!);
            string measured = $"{Math.Sqrt(ours):0.0e0} in {Time(seconds)} against {Math.Sqrt(theirs):0.00} in {Time(theirSeconds)}";
            Print($"{name}, against subset sampling", measured, theirSeconds * theirs / (seconds * ours));
        }
    }

    private static SensitivityReport Run(IStochasticModel model, RiskMeasure[] measures, int seed) =>
        new RiskSensitivityEstimator(Workloads.OneThread with { Seed = seed }).Estimate(model, measures);

    private static Real Ten(Real parameter, Func<string, Real, Real> term) => Sum(Enumerable.Range(0, 10).Select(i => term($"x{i}", parameter)));
}
