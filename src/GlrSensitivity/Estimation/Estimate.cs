using System.Globalization;

namespace GlrSensitivity.Estimation;

/// <summary>An estimated number with its error bar. One replicate of Sobol points gives none: the error is then NaN.</summary>
public sealed record Estimate
{
    internal Estimate(Noisy noisy, IntervalRule rule, double? factor = null)
    {
        (Noisy, Rule) = (noisy, rule);
        (Value, StandardError) = (noisy.Value + 0.0, noisy.StandardError);
        double reach = StandardError == 0 ? 0 : (factor ?? rule.Factor(noisy)) * StandardError;
        (Lower, Upper) = (Value - reach, Value + reach);
    }

    /// <summary>The point estimate.</summary>
    public double Value { get; }

    /// <summary>Its standard error.</summary>
    public double StandardError { get; }

    /// <summary>The lower end of its confidence interval.</summary>
    public double Lower { get; }

    /// <summary>The upper end of its confidence interval.</summary>
    public double Upper { get; }

    internal Noisy Noisy { get; }

    internal IntervalRule Rule { get; }

    /// <summary>Whether the four numbers are the same.</summary>
    public bool Equals(Estimate? other) => other is not null && (Value, StandardError, Lower, Upper).Equals((other.Value, other.StandardError, other.Lower, other.Upper));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Value, StandardError);

    /// <summary>The value, to the digits that its standard error supports, and that error.</summary>
    public override string ToString()
    {
        int digits = StandardError > 0 && Value != 0 ? (int)(Math.Floor(Math.Log10(Math.Abs(Value))) - Math.Floor(Math.Log10(StandardError))) + 2 : 6;
        string value = Value.ToString($"G{Math.Clamp(digits, Math.Abs(Value) is >= 1 and < 1e12 ? (int)Math.Log10(Math.Abs(Value)) + 1 : 1, 12)}", CultureInfo.InvariantCulture);
        return StandardError > 0 ? $"{value} ± {StandardError.ToString(StandardError is >= 100 and < 1e12 ? "F0" : "G2", CultureInfo.InvariantCulture)}" : value;
    }
}
