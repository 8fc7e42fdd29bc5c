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

    public static string[] AtDefaults { get; } =
        ["5,000 lognormal activities", "5,000 triangular activities", "5,000 PERT activities", "500 assets"];

    public static string[] ManySamples { get; } = ["default method, toy", "CGLRQ-1, network"];

    public static void Child(string name)
    {
        var many = new EstimatorOptions { SampleSize = 1 << 22 };
        (IStochasticModel model, EstimatorOptions options) = Array.IndexOf([.. AtDefaults, .. ManySamples], name) switch
        {
            0 => (Schedule.Generate(5000).LogNormal(), new()),
            1 => (Schedule.Generate(5000).ThreePoint(pert: false), new()),
            2 => (Schedule.Generate(5000).ThreePoint(pert: true), new()),
            3 => (Models.Portfolio(500), new()),
            4 => (Models.Toy, many),
            _ => (Models.Network, many with { Method = Workloads.Cglr }),
        };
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
        double level = name == AtDefaults[3] ? 0.99 : 0.9;
        _ = new QuantileSensitivityEstimator(options with { Points = points }).Estimate(timed, [level]);

        double seconds = clock.Elapsed.TotalSeconds;
        double megabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        Console.WriteLine(JsonSerializer.Serialize(new { seconds, choice, megabytes }));
    }
}
