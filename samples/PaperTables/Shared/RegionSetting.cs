using GlrSensitivity.Estimation;

namespace GlrSensitivity.Experiments;

/// <summary>One of the joint regions that Lei, Alexopoulos, Peng and Wilson study on the nine assets.</summary>
/// <param name="Name">What tells it from the other in its table.</param>
/// <param name="Shortfall">Whether the measure is the expected shortfall, not the quantile.</param>
/// <param name="Levels">The levels.</param>
/// <param name="Entries">Which of a measure's value and nine derivatives are in the region.</param>
internal sealed record RegionSetting(string Name, bool Shortfall, double[] Levels, Range Entries)
{
    public static int[] Batches { get; } = [16, 32, 64];

    /// <summary>The expected shortfall at d levels.</summary>
    public static RegionSetting[] Table1 { get; } = [new("d = 4", true, Spaced(4), ..1), new("d = 9", true, Spaced(9), ..1)];

    /// <summary>The quantile's derivative in θ1 at d levels.</summary>
    public static RegionSetting[] Table2 { get; } = [new("d = 4", false, Spaced(4), 1..2), new("d = 9", false, Spaced(9), 1..2)];

    /// <summary>The whole gradient of one quantile.</summary>
    public static RegionSetting[] Table3 { get; } = [new("α = 0.85", false, [0.85], 1..), new("α = 0.95", false, [0.95], 1..)];

    /// <summary>What one run must estimate to serve all these settings, which are of one kind of measure.</summary>
    public static RiskMeasure[] Measures(RegionSetting[] settings) =>
        [.. settings.SelectMany(setting => setting.Levels).Distinct().Select(settings[0].MeasureAt)];

    public bool IsCoveredBy(SensitivityReport report)
    {
        IEnumerable<SensitivityRow> rows = Levels.Select(level => report.First(row => row.Measure.Level == level));
        var region = new ConfidenceRegion(rows.SelectMany(row => row.Gradient.Values.Prepend(row.Risk).Take(Entries)));
        return region.Contains([.. Levels.SelectMany(TrueEntries)]);
    }

    private static double[] Spaced(int count) => [.. Enumerable.Range(1, count).Select(i => i / (count + 1.0))];

    private RiskMeasure MeasureAt(double level) => Shortfall ? RiskMeasure.ExpectedShortfall(level) : RiskMeasure.Quantile(level);

    private double[] TrueEntries(double level)
    {
        Truth truth = Truth.NineAssets(level);
        return Shortfall ? truth.Shortfall[Entries] : truth.Quantile[Entries];
    }
}
