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
        const string Label = "Expected overrun";
        if (IsUnresolved)
        {
            string range = Figure.Upper > 0 ? $"between 0 and {Numbers.Fixed(Figure.Upper, decimals)} {unit}s" : "not resolved";
            return new Headline(Label, range, "Too few simulated outcomes are this late to say more. Use a lower --level.");
        }

        string meaning = $"The worst {Numbers.Percent(1 - level)} of outcomes end this much later on average, "
            + $"at {Numbers.Fixed(shortfall.Value, decimals)} {unit}s.";
        return new Headline(Label, $"{Figure.Format(decimals)} {unit}s", meaning);
    }
}
