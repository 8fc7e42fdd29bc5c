using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Everything that is estimated about a project's finish.</summary>
internal sealed class Forecast
{
    // Beyond this many tasks, smoothing the further figures and the chart would take longer than the main ones do.
    private const int MostSmoothed = 500;

    private static readonly double[] UsualLevels = [0.5, 0.8, 0.9];

    public Forecast(Project project, DurationDistribution distribution, double? deadline, Request request)
    {
        var paths = new FixedPaths(project.Tasks);
        var model = new ScheduleModel(paths.Tasks, distribution);
        EstimatorOptions options = Effort(project, request.Level);

        // Much of a large model's call is spent deriving, on one thread, so the calls run side by side.
        Task<SensitivityReport> Start(RiskMeasure measure, IProgress<double>? progress) =>
            Task.Run(() => new RiskSensitivityEstimator(options with { Progress = progress }).Estimate(model, [measure], request.Token));
        Task<SensitivityReport[]> running = Task.WhenAll(
            Start(RiskMeasure.Quantile(request.Level), request.Progress), Start(RiskMeasure.ExpectedShortfall(request.Level), null));

        // The rest needs no gradient, and without one IPA only counts and ranks the outcomes.
        ScheduleModel plain = model with { WithGradient = false };
        bool isLarge = project.Tasks.Count > MostSmoothed;
        EstimatorOptions counting = isLarge ? options with { Method = new IpaMethod() } : options;
        double[] levels = [.. UsualLevels.Except([request.Level])];
        SensitivityReport others = new QuantileSensitivityEstimator(counting).Estimate(plain, levels, request.Token);
        PlanChance = Chance(plain, project.LikelyFinish, counting, request.Token);
        DeadlineChance = deadline is double time ? Chance(plain, time, counting, request.Token) : default(Figure?);

        SensitivityReport[] reports = running.GetAwaiter().GetResult();
        (SensitivityRow finish, SensitivityRow shortfall) = (reports[0][0], reports[1][0]);
        (Finish, Shortfall, Tied) = (finish.Risk, shortfall.Risk, paths.Tied);
        Method = string.Join(' ', reports.Select(report => report.Method).Distinct());
        Tasks = [.. project.Tasks
            .Where(task => !task.IsMilestone)
            .Select(task => TaskGain.Of(task, paths, finish, shortfall))
            .OrderByDescending(task => Math.Round(task.Gain.Value, 6))];
        Percentiles = [.. UsualLevels.Select(level =>
            (level, level == request.Level ? Finish : others[Array.IndexOf(levels, level)].Risk))];

        Diagnostics = [.. reports.SelectMany(report => report.Warnings).Distinct()];
        List<string> warnings = [.. PlainWords.Of(Diagnostics)];
        IDerivativeMethod drawing = isLarge ? new KernelMethod() : new AutomaticMethod();
        Curve = request.WantsDensity ? TailRisk.Curve(plain, Finish.Value, drawing, request, warnings) : null;
        Warnings = warnings;
    }

    /// <summary>The quantile at the level asked for.</summary>
    public Figure Finish { get; }

    public Figure Shortfall { get; }

    /// <summary>P50, P80 and P90.</summary>
    public IReadOnlyList<(double Level, Figure Finish)> Percentiles { get; }

    public Figure PlanChance { get; }

    public Figure? DeadlineChance { get; }

    /// <summary>The tasks other than milestones, by gain.</summary>
    public IReadOnlyList<TaskGain> Tasks { get; }

    /// <inheritdoc cref="FixedPaths.Tied"/>
    public IReadOnlyCollection<string> Tied { get; }

    /// <summary>Null unless a report was asked for and the finish is uncertain.</summary>
    public DistributionReport? Curve { get; }

    public string Method { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The library's warnings in its own words.</summary>
    public IReadOnlyList<string> Diagnostics { get; }

    // Time grows with tasks × samples. A large project's finish varies little for its length, so it needs fewer.
    public static EstimatorOptions Effort(Project project, double level)
    {
        const long MostDraws = 200_000_000;
        const int LeastSize = 1 << 11, LeastInTail = 1000;
        var options = new EstimatorOptions();
        long Samples() => (long)options.SampleSize * options.Replicates;
        while (Samples() * project.Tasks.Count > MostDraws
            && options.SampleSize > LeastSize
            && Samples() / 2 * Math.Min(level, 1 - level) >= LeastInTail)
        {
            options = options with { SampleSize = options.SampleSize / 2 };
        }

        return options;
    }

    // The mean of an indicator costs one plain pass, where a distribution would work out the density and its slope too.
    private static Figure Chance(ScheduleModel model, double target, EstimatorOptions options, CancellationToken token)
    {
        // A path of fixed tasks may end exactly on the target, and rounding must not make it late.
        IStochasticModel inTime = StochasticModel.Define(m => Real.If(model.Simulate(m) <= target * (1 + 1e-10), 1, 0));
        return new RiskSensitivityEstimator(options).Estimate(inTime, [RiskMeasure.Mean], token)[0].Risk;
    }
}
