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
        SensitivityReport report = TailRisk.Estimate(model, request, options);
        (Finish, Shortfall, Method, Tied) = (report[0].Risk, report[1].Risk, report.Method, paths.Tied);
        Tasks = [.. project.Tasks
            .Where(task => !task.IsMilestone)
            .Select(task => TaskGain.Of(task, paths, report))
            .OrderByDescending(task => Math.Round(task.Gain.Value, 6))];

        // The rest needs no gradient, and without one IPA only counts and ranks the outcomes.
        model = model with { WithGradient = false };
        bool isLarge = project.Tasks.Count > MostSmoothed;
        options = isLarge ? options with { Method = new IpaMethod() } : options;
        double[] levels = [.. UsualLevels.Except([request.Level])];
        SensitivityReport others = new QuantileSensitivityEstimator(options).Estimate(model, levels, request.Token);
        Percentiles = [.. UsualLevels.Select(level =>
            (level, level == request.Level ? Finish : others[Array.IndexOf(levels, level)].Risk))];

        PlanChance = Chance(model, project.LikelyFinish, options, request.Token);
        DeadlineChance = deadline is double time ? Chance(model, time, options, request.Token) : default(Figure?);

        Diagnostics = report.Warnings;
        List<string> warnings = [.. PlainWords.Of(report.Warnings)];
        IDerivativeMethod drawing = isLarge ? new KernelMethod() : new AutomaticMethod();
        Curve = request.WantsDensity ? TailRisk.Curve(model, Finish.Value, drawing, request, warnings) : null;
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
