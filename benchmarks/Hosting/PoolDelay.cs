using System.Diagnostics;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;

namespace GlrSensitivity.Benchmarks.Hosting;

/// <summary>How long an unrelated <see cref="Task.Run(Action)"/> waits to start while sixteen estimates run.</summary>
internal static class PoolDelay
{
    public static void Measure()
    {
        using var stop = new CancellationTokenSource(TimeSpan.FromSeconds(8));
        var estimator = new QuantileSensitivityEstimator(new() { SampleSize = 1 << 20 });
        Task all = Task.WhenAll(
            Enumerable.Range(0, 16).Select(_ => estimator.EstimateAsync(Models.Portfolio(50), [0.99], stop.Token)));
        List<double> waits = [];
        while (!all.IsCompleted)
        {
            using var started = new ManualResetEventSlim();
            long start = Stopwatch.GetTimestamp();
            _ = Task.Run(() =>
            {
                waits.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                started.Set();
            });
            started.Wait();
            Thread.Sleep(20);
        }

        waits.Sort();
        Console.WriteLine($"{waits.Count} tasks started after {waits[waits.Count / 2]:F2} ms (median), {waits[^1]:F0} ms (worst)");
    }
}
