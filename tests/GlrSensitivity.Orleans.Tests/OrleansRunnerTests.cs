using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Orleans.Tests;

public sealed class OrleansRunnerTests : IAsyncLifetime
{
    private static readonly EstimatorOptions Options = new() { SampleSize = 4096, Replicates = 32 };

    private readonly TestCluster cluster = new();

    public Task InitializeAsync() => cluster.InitializeAsync();

    public Task DisposeAsync() => cluster.DisposeAsync();

    [Fact]
    public async Task Estimate_EveryEstimator_HasTheLocalBitsAndUsesBothSilos()
    {
        var fractions = new Fractions();
        EstimatorOptions options = Options with { SampleSize = 1024 };

        Estimate[] spread = await RecordingRunner.EverythingAsync(cluster.Spread(options) with { Progress = fractions });

        spread.Should().Equal(await RecordingRunner.EverythingAsync(options));
        cluster.Batches.Should().HaveCount(2);
        fractions.Should().Contain(fraction => fraction > 0 && fraction < 1).And.EndWith(1);
    }

    [Fact]
    public async Task Estimate_OfARareTail_HasTheLocalBits()
    {
        IStochasticModel model = StochasticModel.Define(m => Real.Max(
            m.Exponential("a", m.Parameter("rate", 2)) + m.Exponential("b", 2) + m.Exponential("c", 2),
            m.Normal("d", 0, 1) * m.Normal("e", 1, 0.3)));
        Task<SensitivityReport> Run(EstimatorOptions options) =>
            new RiskSensitivityEstimator(options).EstimateAsync(model, [RiskMeasure.ProbabilityAbove(11), RiskMeasure.Quantile(1 - 1e-8)]);

        (SensitivityReport spread, SensitivityReport local) = (await Run(cluster.Spread(Options)), await Run(Options));

        spread.Select(row => (row.Risk, row.Gradient["rate"])).Should().Equal(local.Select(row => (row.Risk, row.Gradient["rate"])));
        spread.Method.Should().Contain("importance sampling");
        cluster.Batches.Should().HaveCount(2);
    }

    [Fact]
    public async Task Estimate_SiloKilledInMidRun_IsUnchanged()
    {
        var victim = cluster.Silos.Silos[1];
        var killed = new TaskCompletionSource<Task>();
        cluster.AroundBatch = async call =>
        {
            if (call.TargetId.Key.ToString() == victim.SiloAddress.ToParsableString())
            {
                killed.TrySetResult(killed.Task.IsCompleted ? null : Task.Run(() => cluster.Silos.KillSiloAsync(victim)));
                await Task.Delay(Timeout.Infinite);
            }

            // The other silo waits, so that the victim is sure to hold work when it dies.
            await killed.Task;
            await call.Invoke();
        };

        (await Gradient(cluster.Spread(Options))).Should().Equal(await Gradient(Options));

        await await killed.Task;
        victim.IsActive.Should().BeFalse();
    }

    [Fact]
    public async Task Estimate_CallsThatTimeOut_IsUnchanged()
    {
        int calls = 0;
        cluster.AroundBatch = async call =>
        {
            // Four calls are all that two silos have open at once, so nothing moves until they time out.
            await Task.Delay(Interlocked.Increment(ref calls) <= 4 ? 1.5 * TestCluster.CallTimeout : TimeSpan.Zero);
            await call.Invoke();
        };

        (await Gradient(cluster.Spread(Options))).Should().Equal(await Gradient(Options));
        calls.Should().BeGreaterThan(4);
    }

    [Fact]
    public async Task Estimate_NoSiloLeft_SaysSo()
    {
        await Task.WhenAll(cluster.Silos.Silos.ToArray().Select(silo => cluster.Silos.KillSiloAsync(silo)));

        await FluentActions.Awaiting(() => Gradient(cluster.Spread(Options, patience: 1)))
            .Should().ThrowAsync<EstimationException>()
            .WithMessage("No silo finished any work for 1 seconds*Check that a silo is running*");
    }

    [Fact]
    public async Task Estimate_Cancelled_StopsTheWorkers()
    {
        using var cancellation = new CancellationTokenSource();
        var outcome = new TaskCompletionSource<Exception>();
        int calls = 0;
        cluster.AroundBatch = async call =>
        {
            bool first = Interlocked.Increment(ref calls) == 1;
            if (first)
            {
                // Held until the client's cancellation has reached this silo.
                await cancellation.CancelAsync();
                await Task.Delay(Timeout.Infinite, call.Request.GetCancellationToken())
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                outcome.SetResult(await Record.ExceptionAsync(call.Invoke));
                return;
            }

            await call.Invoke();
        };

        var estimator = new QuantileSensitivityEstimator(cluster.Spread(Options));
        await FluentActions.Awaiting(() => estimator.EstimateAsync(Models.NineAssets, [0.9], cancellation.Token))
            .Should().ThrowAsync<OperationCanceledException>();

        (await outcome.Task.WaitAsync(TimeSpan.FromSeconds(30))).Should().BeAssignableTo<OperationCanceledException>();
    }

    private static async Task<IEnumerable<Estimate>> Gradient(EstimatorOptions options) =>
        (await new QuantileSensitivityEstimator(options).EstimateAsync(Models.NineAssets, [0.9]))[0].Gradient.Values;

    private sealed class Fractions : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
