using GlrSensitivity.Estimation;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>A result with its simulation error and 95% interval.</summary>
public readonly record struct Figure(double Value, double StandardError, double Lower, double Upper)
{
    public static implicit operator Figure(Estimate estimate) =>
        new(estimate.Value, estimate.StandardError, estimate.Lower, estimate.Upper);

    /// <summary>Errors add in full, which is safe whatever the correlation between the two.</summary>
    public static Figure operator +(Figure a, Figure b) =>
        new(a.Value + b.Value, a.StandardError + b.StandardError, a.Lower + b.Lower, a.Upper + b.Upper);

    public static Figure operator -(Figure a, Figure b) => a + (-1 * b);

    public static Figure operator *(double factor, Figure a)
    {
        // Adding zero turns a negative zero, which would print as "-0", into zero.
        double Scale(double x) => (factor * x) + 0.0;
        (double lower, double upper) = factor < 0 ? (a.Upper, a.Lower) : (a.Lower, a.Upper);
        return new(Scale(a.Value), Math.Abs(factor) * a.StandardError, Scale(lower), Scale(upper));
    }

    /// <summary>The value and the wider side of its interval, as in "1,234.5 ± 0.2".</summary>
    public string Format(int decimals) => $"{Numbers.Fixed(Value, decimals)} {Margin(decimals)}";

    /// <summary>The wider side of the interval, as in "± 0.2".</summary>
    public string Margin(int decimals)
    {
        double unit = Math.Pow(10, -decimals);
        double widerSide = Math.Max(Upper - Value, Value - Lower);

        // Rounded up, so that a small error does not pass for none, unless it is mere rounding noise.
        return $"± {Numbers.Fixed(unit * Math.Ceiling((widerSide / unit) - 1e-3), decimals)}";
    }

    public static Figure Exact(double value) => new(value, 0, value, value);
}
