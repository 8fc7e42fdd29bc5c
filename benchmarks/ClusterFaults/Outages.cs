using System.Diagnostics;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Orleans;
using GlrSensitivity.Orleans.Tests;
using GlrSensitivity.Samples.Cluster;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace GlrSensitivity.Benchmarks.ClusterFaults;

/// <summary>The time that a fault adds to a small run of several passes, on two silos on loopback.</summary>
internal static class Outages
{
    public static async Task FrozenGateway()
    {
        foreach (int gateway in Enumerable.Range(0, 2))
        {
            await using LoopbackCluster cluster = await LoopbackCluster.StartAsync();
            await Report($"Gateway {gateway} frozen", await cluster.ConnectAsync(), cluster.Gateways[gateway].Freeze);
        }
    }

    /// <summary>A frozen process takes its gateway and its part of the grain directory with it; the first also the table.</summary>
    public static async Task FrozenSilo()
    {
        foreach (int victim in Enumerable.Range(0, 2))
        {
            int[] ports = LoopbackCluster.FreePorts(4);
            using SiloProcess first = await SiloProcess.StartAsync(ports[0], ports[1], ports[0], default);
            using SiloProcess second = await SiloProcess.StartAsync(ports[2], ports[3], ports[0], default);
            HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
            builder.UseOrleansClient(client => client.UseLocalhostClustering([ports[1], ports[3]]));
            using IHost host = builder.Build();
            await host.StartAsync();
            await Report($"Silo {victim} frozen", host.Services.GetRequiredService<IClusterClient>(), (victim == 0 ? first : second).Freeze);
        }
    }

    public static async Task TableDown()
    {
        await using LoopbackCluster cluster = await LoopbackCluster.StartAsync();
        await Report("Membership table down", await cluster.ConnectAsync(), cluster.TakeTableDown);
    }

    /// <summary>From the timeout of a call that would go on working, to the end of its work on the silo.</summary>
    public static async Task AbandonedWork()
    {
        var stopped = new TaskCompletionSource<long>();
        var timedOut = new TaskCompletionSource<long>();
        int calls = 0;
        await using LoopbackCluster cluster = await LoopbackCluster.StartAsync(silo => silo.AddIncomingGrainCallFilter(async call =>
        {
            if (call.MethodName == "Run" && Interlocked.Increment(ref calls) == 1)
            {
                await RepeatUntilStopped(call.Invoke).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                stopped.SetResult(Stopwatch.GetTimestamp());
            }

            await (call.MethodName == "Run" ? stopped.Task : Task.CompletedTask);
            await call.Invoke();
        }));
        IClusterClient client = await cluster.ConnectAsync(client => client
            .Configure<ClientMessagingOptions>(options => options.ResponseTimeout = TimeSpan.FromSeconds(2))
            .AddOutgoingGrainCallFilter(async call =>
            {
                try
                {
                    await call.Invoke();
                }
                catch (TimeoutException)
                {
                    timedOut.TrySetResult(Stopwatch.GetTimestamp());
                    throw;
                }
            }));

        await Time(new OrleansRunner(client), progress: null);
        TimeSpan delay = Stopwatch.GetElapsedTime(await timedOut.Task, await stopped.Task);
        Console.WriteLine($"Abandoned work stopped {delay.TotalSeconds:F2} s after its call timed out");
    }

    private static async Task RepeatUntilStopped(Func<Task> work)
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 15;)
        {
            await work();
        }
    }

    private static async Task Report(string fault, IClusterClient client, Action cause)
    {
        var runner = new OrleansRunner(client);
        await Time(runner, progress: null);
        (Estimate healthy, double before) = await Time(runner, progress: null);
        (Estimate during, double struck) = await Time(runner, new AtFirstReport(cause));
        (Estimate after, double fresh) = await Time(new OrleansRunner(client), progress: null);
        Console.WriteLine($"{fault}: {before:F1} s healthy, {struck:F1} s when it strikes in mid-run, {fresh:F1} s for a new runner; "
            + (healthy == during && healthy == after ? "same bits" : "DIFFERENT BITS"));
    }

    private static async Task<(Estimate Quantile, double Seconds)> Time(OrleansRunner runner, IProgress<double>? progress)
    {
        var clock = Stopwatch.StartNew();
        var estimator = new QuantileSensitivityEstimator(new() { Runner = runner, Progress = progress, Replicates = 64 });
        return ((await estimator.EstimateAsync(Models.Network, [0.9]))[0].Risk, clock.Elapsed.TotalSeconds);
    }

    private sealed class AtFirstReport(Action action) : IProgress<double>
    {
        private Action? pending = action;

        public void Report(double value) => Interlocked.Exchange(ref pending, null)?.Invoke();
    }
}
