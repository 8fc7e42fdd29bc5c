using GlrSensitivity.Samples.Common.Reporting;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>
/// How far the mean of the worst finishes lies beyond the quantile. It cannot be negative, but a difference of estimates can.
/// </summary>
internal sealed class Overrun(Figure shortfall, Figure finish)
{
    private readonly Figure _difference = shortfall - finish;

    public Figure Figure => _difference with
    {
        Value = Math.Max(_difference.Value, 0),
        Lower = Math.Max(_difference.Lower, 0),

        // An interval that is wholly negative has failed, so it gives no upper bound.
        Upper = IsUnresolved && _difference.Upper <= 0 ? double.NaN : Math.Max(_difference.Upper, 0),
    };

    private bool IsUnresolved => _difference.Value < -1e-9 * finish.Value;

    public Headline Describe(double level, int decimals, string unit)
    {
        string label = $"Average finish in the worst {Numbers.Percent(1 - level)}";
        if (IsUnresolved)
        {
            string range = Figure.Upper > 0 ? $"up to {Numbers.Fixed(Figure.Upper, decimals)} {unit}s later" : "not resolved";
            return new Headline(label, range, "Too few simulated outcomes are this late to say more. Use a lower --level.");
        }

        string meaning =
            $"That is {Numbers.Fixed(Figure.Value, decimals)} {unit}s beyond the finish at {Numbers.Percent(level)}.";
        return Headline.Of(label, shortfall, decimals, $" {unit}s", meaning);
    }
}
