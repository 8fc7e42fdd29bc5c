using GlrSensitivity.Execution;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Runs a study once, or on ever larger samples until a tolerance is met.</summary>
internal static class Rounds
{
    /// <summary>The fraction of the tolerance that a round aims for, so that chance seldom decides whether it is the last.</summary>
    private const double Margin = 0.6;

    public static Task<T> Start<T>(Func<T> estimate, CancellationToken cancellation) =>
        Task.Factory.StartNew(estimate, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static T Run<T>(IStochasticModel model, EstimatorOptions? options, int rows, Func<Study, T> estimate, Func<T, Findings> findings, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        (options ??= new EstimatorOptions()).Validate();
        cancellation.ThrowIfCancellationRequested();
        int threads = options.MaxDegreeOfParallelism > 0 ? options.MaxDegreeOfParallelism : Environment.ProcessorCount;
        var engine = new Engine(threads, options.Runner, Reporter(options.Progress), cancellation);

        // Stopping as soon as an error bar looks small would favour the ones that are too small. So the first round only
        // plans, and each later one has fresh points and a size fixed beforehand.
        T report;
        long left = options.SampleBudget;
        for (int round = 0, size = options.SampleSize; ; round++)
        {
            using (var study = new Study(model, options with { SampleSize = size }, engine, round * options.Replicates, rows))
            {
                report = estimate(study);
            }

            if (!options.HasTolerance)
            {
                break;
            }

            Findings found = findings(report);
            double excess = found.Estimates.Max(estimate => Excess(estimate, options));
            long affordable = Math.Min((left -= found.SampleCount) / options.Replicates, 1 << 30);
            bool spent = model is Samples || affordable < size;
            if ((round > 0 && excess <= 1) || spent)
            {
                found.ToleranceReached = excess <= 1;
                found.Warn(excess <= 1 ? null : $"The tolerance was not reached {(model is Samples ? "by these samples" : $"within the budget of {Text.Count(options.SampleBudget)} samples")}: the widest interval is {Text.Number(Math.Round(excess, 2))} times what was asked. An estimate near zero needs an AbsoluteTolerance.");
                break;
            }

            // Sobol errors often fall faster than the square root, so a long way is covered in steps.
            for (double wanted = size * Math.Min(Math.Pow(excess / Margin, 2), 32); size < wanted && 2L * size <= affordable;)
            {
                size *= 2;
            }
        }

        options.Progress?.Report(1);
        return report;
    }

    private static double Excess(Estimate estimate, EstimatorOptions options) => estimate.StandardError == 0 ? 0
        : (estimate.Upper - estimate.Lower) / 2 / Math.Max(options.AbsoluteTolerance ?? 0, (options.RelativeTolerance ?? 0) * Math.Abs(estimate.Value));

    /// <summary>The number of passes is not known beforehand, so each takes a share of what is left.</summary>
    private static Action<double>? Reporter(IProgress<double>? progress)
    {
        (double start, double shown) = (0, 0);
        return progress is null ? null : fraction =>
        {
            double done = start + (0.4 * (1 - start) * fraction);
            start = fraction == 1 ? done : start;
            if (done >= shown + 0.002)
            {
                progress.Report(shown = done);
            }
        };
    }
}
