using System.Runtime.ExceptionServices;
using GlrSensitivity.Execution;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Solves a problem once, or on ever larger samples until a tolerance is met.</summary>
internal static class ToleranceRounds
{
    /// <summary>
    /// The fraction of the tolerance that a round aims for, so that chance seldom decides whether it is the last.
    /// </summary>
    private const double Margin = 0.6;

    private const int MostGrowth = 32;
    private const int LargestSize = 1 << 30;

    /// <summary>On a thread of its own, so that the host's thread pool stays free.</summary>
    public static Task<T> Start<T>(Func<T> estimate, CancellationToken cancellation) =>
        Task.Factory.StartNew(estimate, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static T Run<T>(
        IStochasticModel model,
        EstimatorOptions? options,
        int rows,
        Func<Problem, T> estimate,
        Func<T, Findings> findings,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        options ??= new EstimatorOptions();
        options.Validate();
        cancellation.ThrowIfCancellationRequested();
        int threads = options.MaxDegreeOfParallelism > 0 ? options.MaxDegreeOfParallelism : Environment.ProcessorCount;
        using var caches = new CacheAllowance(MemoryBudget.OfProcess);
        var engine = new Engine(threads, options.Runner, Reporter(options.Progress), cancellation) { Caches = caches };
        model = Watched(model, engine);

        T RunRound(int round, int size)
        {
            using var problem = new Problem(model, options with { SampleSize = size }, engine, round * options.Replicates, rows);
            return estimate(problem);
        }

        T report = Guarded(() => options.HasTolerance
            ? RunToTolerance(RunRound, findings, options, ownSamples: model is Samples)
            : RunRound(0, options.SampleSize));
        findings(report).Warn(Limits.IsSlowBuild ? Finding.SlowBuild : null);
        options.Progress?.Report(1);
        return report;
    }

    /// <summary>The model, such that each graph that it is traced into obeys the engine's token and memory budget.</summary>
    public static IStochasticModel Watched(IStochasticModel model, Engine engine) => model is Samples or Simulator
        ? model
        : StochasticModel.Define(m =>
        {
            (m.Graph.Cancellation, m.Graph.MostBytes) = (engine.Cancellation, engine.Caches.Budget.Share);
            return model.Simulate(m);
        });

    /// <summary>Gives failures of the machinery their public type, here where no fallback can take them for a method's.</summary>
    public static T Guarded<T>(Func<T> run)
    {
        try
        {
            return run();
        }
        catch (MachineryException broken)
        {
            // These four are the library's own refusals, and callers catch them by type.
            if (broken.Runner is null
                || broken.Failure is EstimationException or NotSupportedException or ArgumentException or InvalidDataException)
            {
                ExceptionDispatchInfo.Throw(broken.Failure);
            }

            throw new EstimationException(
                $"{broken.Runner.GetType().Name} failed, so the estimate was given up: {broken.Message}", broken.Failure);
        }
        catch (OutOfMemoryException shortage)
        {
            throw Limits.Exceeded(shortage);
        }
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
                found.Warn(reached ? null : Finding.ToleranceMissed(excess, ownSamples ? null : options.SampleBudget));
                return report;
            }

            size = NextSize(size, excess, affordable);
        }
    }

    /// <summary>Sobol errors often fall faster than the square root, so a long way is covered in steps.</summary>
    public static int NextSize(int size, double excess, long affordable)
    {
        double wanted = size * Math.Min(Math.Pow(excess / Margin, 2), MostGrowth);
        while (size < wanted && 2L * size <= affordable)
        {
            size *= 2;
        }

        return size;
    }

    /// <summary>An interval's half-width over the tolerance.</summary>
    public static double Excess(Estimate estimate, EstimatorOptions options)
    {
        double tolerance = Math.Max(options.AbsoluteTolerance ?? 0, (options.RelativeTolerance ?? 0) * Math.Abs(estimate.Value));
        return estimate.StandardError == 0 ? 0 : (estimate.Upper - estimate.Lower) / 2 / tolerance;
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
                Report(progress, done);
            }
        };
    }

    private static void Report(IProgress<double> progress, double done)
    {
        try
        {
            progress.Report(done);
        }
        catch (Exception failure)
        {
            throw new MachineryException(failure, runner: null);
        }
    }
}
