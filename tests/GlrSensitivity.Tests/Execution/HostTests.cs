using System.Collections.Concurrent;
using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Sampling;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Execution;

/// <summary>What a service needs of the library: its thread pool left alone, prompt cancellation, and bounded memory.</summary>
public class HostTests
{
    [Fact]
    public async Task EstimateAsync_OnSeveralThreads_UsesNoneOfThePoolAndCarriesTheContext()
    {
        var context = new AsyncLocal<string> { Value = "request" };
        var seen = new ConcurrentDictionary<int, (bool Pooled, string Context)>();
        var points = new WatchedPoints(() =>
        {
            seen[Environment.CurrentManagedThreadId] = (Thread.CurrentThread.IsThreadPoolThread, context.Value);

            // Leaves time for a helper to join, however busy the machine is.
            Thread.Sleep(seen.Count == 1 ? 10 : 0);
        });

        await new QuantileSensitivityEstimator(new() { Points = points, Replicates = 64, MaxDegreeOfParallelism = 4 })
            .EstimateAsync(Models.Network, [0.9]);

        seen.Values.Should().HaveCountGreaterThan(1).And.AllBeEquivalentTo((false, "request"));
    }

    [Fact]
    public void HelperThreads_ManyPassesAtOnce_ReturnOnlyWhenEveryHelperHasLeft()
    {
        Parallel.For(0, 2000, new ParallelOptions { MaxDegreeOfParallelism = 4 }, pass =>
        {
            (int entered, int left) = (0, 0);
            HelperThreads.Run(
                () =>
                {
                    Interlocked.Increment(ref entered);
                    Thread.SpinWait(pass % 200);
                    Interlocked.Increment(ref left);
                },
                helpers: 2);

            left.Should().Be(entered).And.BeInRange(1, 3);
        });
    }

    [Fact]
    public void Estimate_CancelledWhileTracing_StopsAtTheNextOperation()
    {
        using var source = new CancellationTokenSource();
        int steps = 0;
        IStochasticModel model = Model(m =>
        {
            Real x = m.Normal("x", m.Parameter("mean", 0), 1);
            for (; steps < 1000; steps++)
            {
                if (steps == 10)
                {
                    source.Cancel();
                }

                x = Real.Sqrt(1 + (x * x));
            }

            return x;
        });

        FluentActions.Invoking(() => new QuantileSensitivityEstimator(Small).Estimate(model, [0.9], source.Token))
            .Should().Throw<OperationCanceledException>();
        steps.Should().Be(10);
    }

    [Fact]
    public void Graph_Cancelled_StopsWalksAndTransformations()
    {
        TracedModel model = TracedModel.Trace(Models.Network);
        model.Graph.Cancellation = new CancellationToken(canceled: true);

        FluentActions.Invoking(() => Cone.Of(model.Y)).Should().Throw<OperationCanceledException>();
        FluentActions.Invoking(() => Derivatives.Forward(model.Y, model.Theta[0])).Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void Estimate_WithNoRoomForCaches_GivesTheSameBits()
    {
        static Estimate[] At(IStochasticModel model, double level) =>
            Risks(model, Small with { Replicates = 8 }, RiskMeasure.Quantile(level), RiskMeasure.ExpectedShortfall(level)).Entries();
        static Estimate[] Run() => [.. At(Models.Network, 0.99999), .. At(Models.BarrierOption, 0.9), .. At(Models.NineAssets, 0.9)];
        Estimate[] cached = Run();
        MemoryBudget budget = MemoryBudget.OfProcess;

        budget.Release(-budget.Available);
        try
        {
            budget.TryCache(1).Should().BeFalse();
            Run().Should().Equal(cached);
        }
        finally
        {
            budget.Release(budget.Available);
        }
    }

    [Fact]
    public void CacheAllowance_SharedByEstimates_StaysWithinAnEighthAndIsFreedAtTheEnd()
    {
        var budget = new MemoryBudget(available: 64 << 10);
        using var second = new CacheAllowance(budget);
        using (var first = new CacheAllowance(budget))
        {
            first.TryRent(count: 3, length: 256).Should().HaveCount(3);
            second.TryRent(count: 2, length: 256).Should().BeNull();
        }

        second.TryRent(count: 4, length: 256).Should().HaveCount(4);
    }

    [Fact]
    public void Trace_FormulasThatCannotFit_AreRefusedWithTheFigure()
    {
        Refused<EstimationException>(
            () => ToleranceRounds.Guarded(() => TracedModel.Trace(ToleranceRounds.Watched(Path(steps: 1000), Within(8 << 20)))),
            "more than 4 MiB", "raise the memory limit");
    }

    [Fact]
    public void Tape_ThatCannotFit_IsRefusedBeforeItIsCompiled()
    {
        TracedModel model = TracedModel.Trace(Path(steps: 400));
        using var sample = new Sample(Within(8 << 20), new PseudoRandom(), new Layout(0, 0, 1, 64), model.Cutoff);

        Refused<EstimationException>(() => ToleranceRounds.Guarded(() => sample.Collect([model.Y])), "Compiling", "may take 4 MiB");
    }

    [Fact]
    public void IndependentSum_AmongManyLinearForms_MakesNoNodeForEachCoefficient()
    {
        const int Steps = 100;
        TracedModel model = TracedModel.Trace(Path(Steps));
        int before = model.Graph.Count;

        IndependentSum.Find(model.Y, fewest: 2, _ => true).Should().NotBeNull();

        (model.Graph.Count - before).Should().BeLessThan(10 * Steps);
    }

    [Fact]
    public void Pass_ThatCannotFitOneThread_IsRefusedWithTheFigure()
    {
        TracedModel model = TracedModel.Trace(Models.Toy);
        using var sample = new Sample(Within(1 << 20), new PseudoRandom(), new Layout(0, 0, 1, 64), model.Cutoff);
        double[] rows = [.. Enumerable.Range(0, 20_000).Select(k => k / 1e4)];

        Refused<EstimationException>(
            () => ToleranceRounds.Guarded(() => sample.Sum([Algebra.NormalCdf(model.Cutoff - model.Y)], rows)), "needs 1.4 MiB");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    [InlineData(20_000)]
    public void Items_OnAnyNumberOfRows_AreOfBoundedCost(int rows)
    {
        const int Terms = 200;
        TracedModel model = TracedModel.Trace(Models.Toy);
        Node output = Algebra.Sum(
            model.Graph, Enumerable.Range(1, Terms).Select(k => Algebra.NormalCdf((k * model.Cutoff) - model.Y)));
        var runner = new SizingRunner();
        var layout = new Layout(0, 0, Replicates: 16, Size: 1 << 14);
        using var sample = new Sample(new Engine(1, runner, null, default), new PseudoRandom(), layout, model.Cutoff);

        _ = sample.Sum([output], [.. Enumerable.Range(0, rows).Select(k => (double)k)]);

        long rowCost = Cone.Cost(output) - Cone.Cost(model.Y);
        runner.Jobs.Sum(job => job.Rows.Length).Should().Be(rows);
        runner.Jobs.Max(job => rowCost * job.Rows.Length * job.ItemLength).Should().BeLessThan(1L << 31);
    }

    private static IStochasticModel Path(int steps) => Model(m => Real.Sum(
        m.BrownianPath("w", [.. Enumerable.Range(1, steps).Select(i => (double)i)], PathOrder.PrincipalComponents)
            .Select(w => Real.Exp(w / steps))));

    private static Engine Within(long bytes) => new(1, null, null, default) { Caches = new(new MemoryBudget(bytes)) };

    private sealed class WatchedPoints(Action onSet) : IPointGenerator
    {
        public bool IsIndependent => true;

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count)
        {
            onSet();
            return new PseudoRandom().CreateSet(seed, replicate, dimensions, count);
        }
    }

    /// <summary>Notes each job, and answers with zeros.</summary>
    private sealed class SizingRunner : IWorkRunner
    {
        public List<Job> Jobs { get; } = [];

        public Task RunAsync(Workload workload, CancellationToken cancellationToken)
        {
            Jobs.Add(JobFormat.Read(workload.Program));
            double[] zeros = new double[Jobs[^1].ResultLength];
            for (int item = 0; item < workload.Count; item++)
            {
                workload.Complete(item, zeros);
            }

            return Task.CompletedTask;
        }
    }
}
