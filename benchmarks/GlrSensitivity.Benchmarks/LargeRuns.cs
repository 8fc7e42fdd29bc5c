using System.Diagnostics;
using System.Text.Json;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Benchmarks;

/// <summary>One call in a process of its own, so that its peak memory and its first-call cost are its own too.</summary>
internal static class LargeRuns
{
    public const string Command = "large-run";

    private static readonly EstimatorOptions Many = new() { SampleSize = 1 << 22 };

    private static readonly IStochasticModel EightExponentials = StochasticModel.Define(m =>
    {
        Real rate = m.Parameter("rate", 2);
        return Real.Sum(Enumerable.Range(0, 8).Select(i => m.Exponential($"x{i}", rate)));
    });

    private static readonly OrderedDictionary<string, Func<Call>> Calls = new()
    {
        ["5,000 lognormal activities"] = () => Quantile(Schedule.Generate(5000).LogNormal(), 0.9),
        ["5,000 triangular activities"] = () => Quantile(Schedule.Generate(5000).ThreePoint(pert: false), 0.9),
        ["5,000 PERT activities"] = () => Quantile(Schedule.Generate(5000).ThreePoint(pert: true), 0.9),
        ["500 assets"] = () => Quantile(Models.Portfolio(500), 0.99),
        ["default method, toy"] = () => Quantile(Models.Toy, 0.9) with { Options = Many },
        ["CGLRQ-1, network"] = () => Quantile(Models.Network, 0.9) with { Options = Many with { Method = Workloads.Cglr } },
        ["a quantile at 1 − 1e-9"] = () => Quantile(EightExponentials, 1 - 1e-9) with { Options = Many },
        ["1,000 obligors"] = () => Capital(FieldModels.OneFactorBook(1000, contributions: true)),
        ["10,000 obligors with every contribution"] = () => Capital(FieldModels.OneFactorBook(10_000, contributions: true)),
        ["1,000 claims"] = () => Capital(FieldModels.Claims(1000)),
        ["10,000 expected claims"] = () => Capital(FieldModels.Claims(10_000)),
        ["250 steps"] = () => Quantile(FieldModels.StopLoss(250), 0.99),
        ["2,500 steps of a stop-loss"] = () => Quantile(FieldModels.StopLoss(2500), 0.99),
    };

    public static IEnumerable<string> AtDefaults => Calls.Keys.Take(4);

    public static IEnumerable<string> ManySamples => Calls.Keys.Skip(4).Take(3);

    /// <summary>In pairs: a model, and one of ten times its size.</summary>
    public static IEnumerable<string> Growing => Calls.Keys.Skip(7);

    public static void Child(string name)
    {
        (IStochasticModel model, RiskMeasure[] measures, EstimatorOptions options) = Calls[name]();
        var clock = Stopwatch.StartNew();

        // The choice runs from the end of tracing to the main run's first points, so it includes compiling that run.
        double traced = 0;
        double? choice = null;
        IStochasticModel timed = StochasticModel.Define(m =>
        {
            Real output = model.Simulate(m);
            traced = clock.Elapsed.TotalSeconds;
            return output;
        });
        var points = new WatchedSobol(() => choice ??= clock.Elapsed.TotalSeconds - traced);
        _ = new RiskSensitivityEstimator(options with { Points = points }).Estimate(timed, measures);

        double seconds = clock.Elapsed.TotalSeconds;
        double megabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        Console.WriteLine(JsonSerializer.Serialize(new { seconds, choice, megabytes }));
    }

    private static Call Quantile(IStochasticModel model, double level) => new(model, [RiskMeasure.Quantile(level)], new());

    private static Call Capital(IStochasticModel model) => new(model, FieldModels.Capital, new());

    private sealed record Call(IStochasticModel Model, RiskMeasure[] Measures, EstimatorOptions Options);
}
