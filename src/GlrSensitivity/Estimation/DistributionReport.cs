using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The output's distribution and its gradients over a grid.</summary>
public sealed class DistributionReport : Report<DistributionRow>
{
    internal DistributionReport(DistributionRow[] rows, Findings findings)
        : base(rows, findings)
    {
    }

    private protected override IEnumerable<string[]> Table()
    {
        IEnumerable<string> names = this[0].CdfGradient.Keys.Select(Text.Plain);
        string[] header = ["z", "F", "f", "df/dz", .. names.SelectMany(name => new[] { $"dF/d {name}", $"df/d {name}" })];
        return [header, .. this.Select(Cells)];
    }

    private static string[] Cells(DistributionRow row) =>
    [
        Text.Number(row.Point),
        $"{row.Cdf}",
        $"{row.Density}",
        $"{row.DensitySlope}",
        .. row.CdfGradient.Values.Zip(row.DensityGradient.Values).SelectMany(pair => new[] { $"{pair.First}", $"{pair.Second}" }),
    ];
}
