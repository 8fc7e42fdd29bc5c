using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using Orleans.Configuration;

namespace GlrSensitivity.Orleans.Tests;

/// <summary>A runner's patience is shorter here than Orleans' 30-second timeout, so a run that waits for one fails.</summary>
public class OutageTests
{
    private static readonly EstimatorOptions Options = new() { SampleSize = 2048, Replicates = 16 };

    [Theory]
    [InlineData(0, true)]
    [InlineData(1, false)]
    public async Task Estimate_OneGatewayFrozen_GoesRoundIt(int gateway, bool inMidRun)
    {
        Action onRun = () => { };
        await using LoopbackCluster cluster = await LoopbackCluster.StartAsync(silo => silo.AddIncomingGrainCallFilter(call =>
        {
            (call.MethodName == "Run" ? onRun : null)?.Invoke();
            return call.Invoke();
        }));
        IClusterClient client = await cluster.ConnectAsync();

        // Ties the grains to gateways, as earlier estimates would have.
        await Gradient(Spread(client));
        onRun = cluster.Gateways[gateway].Freeze;
        (inMidRun ? null : onRun)?.Invoke();

        (await Gradient(Spread(client))).Should().Equal(await Gradient(Options));
    }

    [Fact]
    public async Task Estimate_MembershipTableDown_UsesTheSilosLastKnown()
    {
        await using LoopbackCluster cluster = await LoopbackCluster.StartAsync();
        IClusterClient client = await cluster.ConnectAsync();
        cluster.TakeTableDown();

        await FluentActions.Awaiting(() => client.GetGrain<IManagementGrain>(0).GetHosts()).Should().ThrowAsync<Exception>();
        (await Gradient(Spread(client))).Should().Equal(await Gradient(Options));
    }

    [Fact]
    public async Task Run_CallThatTimedOut_IsStoppedOnTheSilo()
    {
        var abandoned = new TaskCompletionSource<Exception>();
        int calls = 0;
        await using LoopbackCluster cluster = await LoopbackCluster.StartAsync(silo => silo.AddIncomingGrainCallFilter(async call =>
        {
            if (call.MethodName != "Run" || Interlocked.Increment(ref calls) > 1)
            {
                // The pass must outlast the first call, or its end would stop that call anyway.
                await (call.MethodName == "Run" ? abandoned.Task : Task.CompletedTask);
                await call.Invoke();
                return;
            }

            // The first call goes on working until it is stopped.
            using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(15));
            Exception stopped = null;
            while (!limit.IsCancellationRequested && (stopped = await Record.ExceptionAsync(call.Invoke)) is null)
            {
                await Task.Delay(50);
            }

            abandoned.SetResult(stopped);
        }));
        IClusterClient client = await cluster.ConnectAsync(client => client.Configure<ClientMessagingOptions>(
            options => options.ResponseTimeout = options.ResponseTimeoutWithDebugger = TimeSpan.FromSeconds(2)));

        (await Gradient(Spread(client))).Should().Equal(await Gradient(Options));

        (await abandoned.Task).Should().NotBeNull("the silo should have been told to stop");
    }

    private static EstimatorOptions Spread(IClusterClient client) =>
        Options with { Runner = new OrleansRunner(client) { Patience = TimeSpan.FromSeconds(25) } };

    private static async Task<IEnumerable<Estimate>> Gradient(EstimatorOptions options) =>
        (await new QuantileSensitivityEstimator(options).EstimateAsync(Models.Network, [0.9]))[0].Gradient.Values;
}
