using GlrSensitivity.Estimation;
using GlrSensitivity.Examples;
using GlrSensitivity.Execution;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Execution;

public class RunnerFailureTests
{
    private static readonly EstimatorOptions Options = Small with { SampleSize = 256, Replicates = 8 };

    [Fact]
    public void Runner_FailingOnceOnAnyCall_EndsTheEstimateAtThatCall()
    {
        var healthy = new FailingRunner(call: 0, null);
        _ = Run(healthy);
        healthy.Calls.Should().BeGreaterThan(3);

        for (int call = 1; call <= healthy.Calls; call++)
        {
            var outage = new EstimationException("No silo answered.");
            var runner = new FailingRunner(call, outage);

            FluentActions.Invoking(() => Run(runner)).Should().Throw<EstimationException>().Which.Should().BeSameAs(outage);
            runner.Calls.Should().Be(call);
        }
    }

    [Theory]
    [InlineData(typeof(IOException))]
    [InlineData(typeof(TaskCanceledException))]
    public void Runner_FailingInItsOwnWay_IsTheInnerException(Type type)
    {
        var failure = (Exception)Activator.CreateInstance(type, "The link is down.");

        FluentActions.Invoking(() => Run(new FailingRunner(call: 2, failure)))
            .Should().Throw<EstimationException>().WithMessage("FailingRunner failed*The link is down.")
            .Which.InnerException.Should().BeSameAs(failure);
    }

    [Fact]
    public void Runner_RefusingTheProgram_KeepsItsType() =>
        Refused<NotSupportedException>(
            () => Run(new FailingRunner(call: 1, new NotSupportedException("Too large."))), "Too large.");

    [Fact]
    public void Runner_ReturningEarly_IsToldWhatToCall() =>
        Refused<InvalidOperationException>(() => Run(new FailingRunner(call: 1, null)), "Workload.Complete");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Progress_ThrowingOnce_EndsTheEstimateWithThatException(bool remote)
    {
        var progress = new FailingProgress();
        EstimatorOptions options = Options with { Progress = progress, Runner = remote ? new FailingRunner(call: 0, null) : null };

        FluentActions.Invoking(() => Quantiles(Models.Network, options, 0.9))
            .Should().Throw<EstimationException>().Which.Should().BeSameAs(progress.Failure);
    }

    private static SensitivityReport Run(IWorkRunner runner) =>
        Risks(Models.Network, Options with { Runner = runner }, RiskMeasure.Quantile(0.9), RiskMeasure.ExpectedShortfall(0.9));

    /// <summary>On one call it throws, or with no exception does nothing.</summary>
    private sealed class FailingRunner(int call, Exception failure) : IWorkRunner
    {
        public int Calls { get; private set; }

        public Task RunAsync(Workload workload, CancellationToken cancellationToken)
        {
            if (++Calls == call)
            {
                return failure is null ? Task.CompletedTask : Task.FromException(failure);
            }

            Worker worker = Worker.Load(workload.Program);
            for (int item = 0; item < workload.Count; item++)
            {
                workload.Complete(item, worker.Run(item, cancellationToken));
            }

            return Task.CompletedTask;
        }
    }

    private sealed class FailingProgress : IProgress<double>
    {
        private int reports;

        public EstimationException Failure { get; } = new("The display is gone.");

        public void Report(double value)
        {
            if (++reports == 1)
            {
                throw Failure;
            }
        }
    }
}
