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
        List<(string Heading, Func<DistributionRow, Estimate> Cell)> columns = [("F", row => row.Cdf), ("f", row => row.Density)];
        bool second = this[0].HasSecondOrder;
        columns.AddRange(second ? [("df/dz", row => row.DensitySlope)] : []);
        foreach (string name in this[0].CdfGradient.Keys)
        {
            columns.Add(($"dF/d {Text.Plain(name)}", row => row.CdfGradient[name]));
            columns.AddRange(second ? [($"df/d {Text.Plain(name)}", row => row.DensityGradient[name])] : []);
        }

        string[] Cells(DistributionRow row) => [Text.Number(row.Point), .. columns.Select(column => column.Cell(row).ToString())];
        return [["z", .. columns.Select(column => column.Heading)], .. this.Select(Cells)];
    }
}
