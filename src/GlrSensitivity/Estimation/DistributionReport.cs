using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>The output's distribution and its gradients over a grid.</summary>
public sealed class DistributionReport : Report<DistributionRow>
{
    internal DistributionReport(DistributionRow[] rows, Findings findings)
        : base(rows, findings)
    {
    }

    private protected override IEnumerable<string[]> Table() =>
    [
        ["z", "F", "f", "df/dz", .. this[0].CdfGradient.Keys.Select(Text.Plain).SelectMany(name => new[] { $"dF/d {name}", $"df/d {name}" })],
        .. this.Select(row => (string[])[Text.Number(row.Point), $"{row.Cdf}", $"{row.Density}", $"{row.DensitySlope}",
            .. row.CdfGradient.Values.Zip(row.DensityGradient.Values).SelectMany(pair => new[] { $"{pair.First}", $"{pair.Second}" })]),
    ];
}
