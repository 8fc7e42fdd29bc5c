using System.Diagnostics;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Execution;
using GlrSensitivity.Orleans;
using GlrSensitivity.Orleans.Tests;

namespace GlrSensitivity.Benchmarks.ClusterFaults;

/// <summary>Many estimates at once, and one of many rows.</summary>
internal static class Load
{
    public static async Task Crowd()
    {
        await using LoopbackCluster cluster = await LoopbackCluster.StartAsync();
        var options = new EstimatorOptions { SampleSize = 1 << 17, Runner = new OrleansRunner(await cluster.ConnectAsync()) };
        Task Run(int seed) => new QuantileSensitivityEstimator(options with { Seed = seed }).EstimateAsync(Models.Network, [0.9]);
        async Task<(double Wall, double Cpu)> Each(int rounds, int atOnce)
        {
            (var clock, TimeSpan cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
            for (int round = 0; round < rounds; round++)
            {
                await Task.WhenAll(Enumerable.Range(round * atOnce, atOnce).Select(Run));
            }

            int count = rounds * atOnce;
            return (clock.Elapsed.TotalSeconds / count, (Environment.CpuUsage.TotalTime - cpu).TotalSeconds / count);
        }

        await Each(rounds: 12, atOnce: 1);
        (double Wall, double Cpu) alone = await Each(rounds: 8, atOnce: 1), crowded = await Each(rounds: 1, atOnce: 64);
        Console.WriteLine($"An estimate takes {alone.Wall:F2} s alone ({alone.Cpu:F2} s of CPU). 64 at once have "
            + $"{alone.Wall / crowded.Wall:P0} of that throughput ({alone.Cpu / crowded.Cpu:P0} by CPU)");
    }

    public static async Task LongestItem()
    {
        var runner = new TimingRunner();
        await new DistributionEstimator(new() { Runner = runner, Replicates = 2 })
            .EstimateAsync(Models.Portfolio(50), [.. Enumerable.Range(0, 1000).Select(k => (k - 500) / 10.0)]);
        Console.WriteLine($"On a grid of 1,000 points the longest of {runner.Seconds.Count} items took {runner.Seconds.Max():F2} s of CPU");
    }

    private sealed class TimingRunner : IWorkRunner
    {
        public List<double> Seconds { get; } = [];

        public Task RunAsync(Workload workload, CancellationToken cancellationToken)
        {
            Worker worker = Worker.Load(workload.Program);
            for (int item = 0; item < workload.Count; item++)
            {
                TimeSpan start = Environment.CpuUsage.TotalTime;
                workload.Complete(item, worker.Run(item, cancellationToken));
                Seconds.Add((Environment.CpuUsage.TotalTime - start).TotalSeconds);
            }

            return Task.CompletedTask;
        }
    }
}
