using System.Globalization;

namespace GlrSensitivity.Estimation;

/// <summary>An estimated number with its error bar. One replicate of Sobol points gives none: the error is then NaN.</summary>
public sealed record Estimate
{
    internal Estimate(LinearizedEstimate estimate, IntervalRule rule, bool isProbability = false, double? factor = null)
    {
        Linearized = estimate;
        Rule = rule;

        IsProbability = isProbability;
        double Within(double value) => isProbability ? Math.Clamp(value, 0, 1) : value;

        // Adding zero turns −0 into 0.
        Value = Within(estimate.Value) + 0.0;
        StandardError = estimate.StandardError;
        double reach = StandardError == 0 ? 0 : (factor ?? rule.Factor(estimate)) * StandardError;
        Lower = Within(Value - reach);
        Upper = Within(Value + reach);
    }

    /// <summary>The point estimate.</summary>
    public double Value { get; }

    /// <summary>Its standard error.</summary>
    public double StandardError { get; }

    /// <summary>The lower end of its confidence interval.</summary>
    public double Lower { get; }

    /// <summary>The upper end of its confidence interval.</summary>
    public double Upper { get; }

    internal LinearizedEstimate Linearized { get; }

    internal IntervalRule Rule { get; }

    internal bool IsProbability { get; }

    /// <summary>Whether the four numbers are the same.</summary>
    public bool Equals(Estimate? other) =>
        other is not null
        && (Value, StandardError, Lower, Upper).Equals((other.Value, other.StandardError, other.Lower, other.Upper));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Value, StandardError);

    /// <summary>The value, to the digits that its standard error supports, and that error.</summary>
    public override string ToString()
    {
        double size = Math.Abs(Value);
        int supported = StandardError > 0 && Value != 0
            ? (int)(Math.Floor(Math.Log10(size)) - Math.Floor(Math.Log10(StandardError))) + 2
            : 6;
        int beforePoint = size is >= 1 and < 1e12 ? (int)Math.Log10(size) + 1 : 1;
        string value = Value.ToString($"G{Math.Clamp(supported, beforePoint, 12)}", CultureInfo.InvariantCulture);
        string error = StandardError.ToString(StandardError is >= 100 and < 1e12 ? "F0" : "G2", CultureInfo.InvariantCulture);
        return StandardError > 0 ? $"{value} ± {error}" : value;
    }
}
