using GlrSensitivity.Execution;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Runs a study once, or on ever larger samples until a tolerance is met.</summary>
internal static class ToleranceRounds
{
    /// <summary>
    /// The fraction of the tolerance that a round aims for, so that chance seldom decides whether it is the last.
    /// </summary>
    private const double Margin = 0.6;

    private const int MostGrowth = 32;
    private const int LargestSize = 1 << 30;

    public static Task<T> Start<T>(Func<T> estimate, CancellationToken cancellation) =>
        Task.Factory.StartNew(estimate, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static T Run<T>(
        IStochasticModel model,
        EstimatorOptions? options,
        int rows,
        Func<Study, T> estimate,
        Func<T, Findings> findings,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new EstimatorOptions();
        options.Validate();
        cancellation.ThrowIfCancellationRequested();
        int threads = options.MaxDegreeOfParallelism > 0 ? options.MaxDegreeOfParallelism : Environment.ProcessorCount;
        var engine = new Engine(threads, options.Runner, Reporter(options.Progress), cancellation);

        T RunRound(int round, int size)
        {
            using var study = new Study(model, options with { SampleSize = size }, engine, round * options.Replicates, rows);
            return estimate(study);
        }

        T report = options.HasTolerance
            ? RunToTolerance(RunRound, findings, options, ownSamples: model is Samples)
            : RunRound(0, options.SampleSize);
        options.Progress?.Report(1);
        return report;
    }

    /// <summary>
    /// Stopping as soon as an error bar looks small would favour the ones that are too small. So the first round only
    /// plans, and each later one has fresh points and a size fixed beforehand.
    /// </summary>
    private static T RunToTolerance<T>(
        Func<int, int, T> runRound, Func<T, Findings> findings, EstimatorOptions options, bool ownSamples)
    {
        long left = options.SampleBudget;
        int size = options.SampleSize;
        for (int round = 0; ; round++)
        {
            T report = runRound(round, size);
            Findings found = findings(report);
            double excess = found.Estimates.Max(estimate => Excess(estimate, options));
            bool reached = excess <= 1;
            left -= found.SampleCount;
            long affordable = Math.Min(left / options.Replicates, LargestSize);
            if ((round > 0 && reached) || ownSamples || affordable < size)
            {
                found.ToleranceReached = reached;
                found.Warn(reached ? null : NotReached(excess, options, ownSamples));
                return report;
            }

            size = NextSize(size, excess, affordable);
        }
    }

    /// <summary>Sobol errors often fall faster than the square root, so a long way is covered in steps.</summary>
    private static int NextSize(int size, double excess, long affordable)
    {
        double wanted = size * Math.Min(Math.Pow(excess / Margin, 2), MostGrowth);
        while (size < wanted && 2L * size <= affordable)
        {
            size *= 2;
        }

        return size;
    }

    /// <summary>An interval's half-width over the tolerance.</summary>
    private static double Excess(Estimate estimate, EstimatorOptions options)
    {
        double tolerance = Math.Max(options.AbsoluteTolerance ?? 0, (options.RelativeTolerance ?? 0) * Math.Abs(estimate.Value));
        return estimate.StandardError == 0 ? 0 : (estimate.Upper - estimate.Lower) / 2 / tolerance;
    }

    private static string NotReached(double excess, EstimatorOptions options, bool ownSamples)
    {
        string limit = ownSamples ? "by these samples" : $"within the budget of {Text.Count(options.SampleBudget)} samples";
        return $"The tolerance was not reached {limit}: the widest interval is {Text.Number(Math.Round(excess, 2))} times "
            + "what was asked. An estimate near zero needs an AbsoluteTolerance.";
    }

    /// <summary>The number of passes is not known beforehand, so each takes a share of what is left.</summary>
    private static Action<double>? Reporter(IProgress<double>? progress)
    {
        const double Share = 0.4;
        const double SmallestStep = 0.002;
        if (progress is null)
        {
            return null;
        }

        double start = 0;
        double shown = 0;
        return fraction =>
        {
            double done = start + (Share * (1 - start) * fraction);
            if (fraction == 1)
            {
                start = done;
            }

            if (done >= shown + SmallestStep)
            {
                shown = done;
                progress.Report(done);
            }
        };
    }
}
