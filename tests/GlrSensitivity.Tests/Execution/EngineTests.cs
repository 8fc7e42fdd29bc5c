using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Methods;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Execution;

public class EngineTests
{
    [Theory]
    [InlineData("automatic")]
    [InlineData("GLR")]
    [InlineData("differences")]
    public void Estimate_OnOneTwoOrSevenThreads_GivesTheSameBits(string method)
    {
        EstimatorOptions options = Small with
        {
            Method = method switch
            {
                "GLR" => new GlrMethod(new UniformGlrWeightBuilder("y1", "y2")),
                "differences" => new FiniteDifferenceMethod(0.1),
                _ => new AutomaticMethod(),
            },
            SampleSize = 8192,
            Replicates = 5,
        };
        Estimate[] On(int threads)
        {
            EstimatorOptions threaded = options with { MaxDegreeOfParallelism = threads };
            RiskMeasure[] measures = [RiskMeasure.Quantile(0.9), RiskMeasure.ExpectedShortfall(0.9), RiskMeasure.Mean];
            double[] points = [.. Enumerable.Range(1, 10).Select(z => (double)z)];
            return
            [
                .. Risks(Models.Network, threaded, measures).Entries(),
                .. Curve(Models.Network, threaded, points).Select(row => row.Density),
            ];
        }

        Estimate[] alone = On(1);

        On(2).Should().Equal(alone);
        On(7).Should().Equal(alone);
    }

    [Fact]
    public void Estimate_AnotherSeed_GivesOtherBits() =>
        Quantiles(Models.Network, Small with { Seed = 1 }, 0.9)[0].Risk
            .Should().NotBe(Quantiles(Models.Network, Small, 0.9)[0].Risk);

    [Fact]
    public async Task EstimateAsync_SharedEstimator_GivesEachCallTheSameBits()
    {
        var estimator = new QuantileSensitivityEstimator(Small);
        SensitivityReport[] reports = await Task.WhenAll(
            Enumerable.Range(0, 3).Select(_ => estimator.EstimateAsync(Models.Network, [0.9])));

        reports.Should().AllSatisfy(report =>
            report.Entries().Should().Equal(estimator.Estimate(Models.Network, [0.9]).Entries()));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Estimate_CancelledMidRun_Stops(int threads)
    {
        using var source = new CancellationTokenSource();
        EstimatorOptions options = Small with
        {
            SampleSize = 1 << 20,
            MaxDegreeOfParallelism = threads,
            Progress = new Listener(_ => source.Cancel()),
        };

        FluentActions.Invoking(() => new QuantileSensitivityEstimator(options).Estimate(Models.Network, [0.9], source.Token))
            .Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void Estimate_SimulatorCancelled_IsNotCalledAgain()
    {
        using var source = new CancellationTokenSource();
        int calls = 0;
        var simulator = new Simulator(1, [], (u, _) =>
        {
            calls++;
            source.Cancel();
            return u[0];
        });

        FluentActions.Invoking(() => new QuantileSensitivityEstimator().Estimate(simulator, [0.9], source.Token))
            .Should().Throw<OperationCanceledException>();
        calls.Should().Be(1);
    }

    [Fact]
    public void Progress_OnTwoThreads_RisesToOne()
    {
        var seen = new System.Collections.Concurrent.ConcurrentQueue<double>();
        _ = Quantiles(Models.Network, Small with { MaxDegreeOfParallelism = 2, Progress = new Listener(seen.Enqueue) }, 0.9);

        seen.Should().HaveCountGreaterThan(5).And.BeInAscendingOrder().And.EndWith(1).And.OnlyContain(fraction => fraction > 0);
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, it reports at once.</summary>
    private sealed class Listener(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
