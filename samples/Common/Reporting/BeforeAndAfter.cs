namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>The quantile and the expected shortfall as they stand, and after a change that is proposed.</summary>
public sealed record BeforeAndAfter(TailFigures Before, TailFigures After)
{
    public Section Table(string caption, string quantile, string shortfall, int decimals)
    {
        string[] Row(string label, Figure before, Figure after) =>
            [label, before.Format(decimals), after.Format(decimals), Numbers.Fixed(after.Value - before.Value, decimals)];
        return new Section($"{caption} (± is simulation error):")
        {
            Columns = [new("Figure", IsNumeric: false), new("Before", IsNumeric: true), new("After", IsNumeric: true), new("Change", IsNumeric: true)],
            Rows = [Row(quantile, Before.Quantile, After.Quantile), Row(shortfall, Before.ExpectedShortfall, After.ExpectedShortfall)],
        };
    }
}

public sealed record TailFigures(Figure Quantile, Figure ExpectedShortfall);
