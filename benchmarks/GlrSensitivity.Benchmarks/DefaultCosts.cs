using System.Diagnostics;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Execution;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Benchmarks.Rows;

namespace GlrSensitivity.Benchmarks;

/// <summary>What the default method pays for choosing and checking.</summary>
internal static class DefaultCosts
{
    private const int Seeds = 12;

    public static void AgainstCglrq()
    {
        foreach (int size in new[] { Workloads.OneThread.SampleSize, 1 << 16 })
        {
            EstimatorOptions ours = Workloads.OneThread with { SampleSize = size }, named = ours with { Method = Workloads.Cglr };
            static Estimate Slope(EstimatorOptions options, int seed) =>
                new QuantileSensitivityEstimator(options with { Seed = seed }).Estimate(Models.Network, [0.9])[0].Gradient["lambda1"];
            static double Variance(EstimatorOptions options) => Enumerable.Range(0, Seeds).Average(seed => Math.Pow(Slope(options, seed).StandardError, 2));

            int next = 0;
            (double first, double second) = Timing.Seconds(() => Slope(ours, next++ % Seeds), () => Slope(named, next % Seeds));
            double variances = Variance(ours) / Variance(named);
            Print(
                $"Default against CGLRQ-1, network, {size:N0} points a replicate: time to a given accuracy",
                $"{Against(first, second)}, with {variances:F2} of the variance",
                first / second * variances);
        }
    }

    public static void Checking()
    {
        (string, IStochasticModel, double)[] calls = [("50 assets", Models.Portfolio(), 0.99), ("5,000 activities", Examples.Schedule.Generate(5000).LogNormal(), 0.9)];
        foreach ((string name, IStochasticModel model, double level) in calls)
        {
            var times = new List<(double Whole, double Check)>();
            _ = Timing.Seconds(() => times.Add(Measure(model, level)));
            (double whole, double check) = times.TakeLast(3).OrderBy(time => time.Check / time.Whole).ElementAt(1);
            Print($"What the check adds, {name}", $"{Time(check)} of {Time(whole)}", check / (whole - check));
        }
    }

    /// <summary>A whole call, and then its check alone on a model traced afresh.</summary>
    private static (double Whole, double Check) Measure(IStochasticModel model, double level)
    {
        Problem Trace() => new(model, Workloads.OneThread, new Engine(1, null, null, default), firstReplicate: 0, rows: 1);

        var question = new Question(Question.Family.Quantile, [level]);
        long start = Stopwatch.GetTimestamp();
        using Problem first = Trace();
        Outcome[] outcomes = new Pipeline(first).Answer([question])[0];
        double whole = Stopwatch.GetElapsedTime(start).TotalSeconds;

        using Problem second = Trace();
        _ = second.Derivation.Survey;
        start = Stopwatch.GetTimestamp();
        _ = new Witness(second, question, second.Plain).Check(question, outcomes);
        return (whole, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }
}
