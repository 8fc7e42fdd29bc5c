namespace GlrSensitivity.Estimation;

/// <summary>
/// An estimate with each independent group's deviation from it. Arithmetic carries the deviations along to first
/// order, so that writing an estimator's formula also gives its delta-method error.
/// </summary>
/// <param name="Value">The estimate.</param>
/// <param name="Deviations">One for each group: null if nothing is random, and a lone NaN if one group cannot tell.</param>
/// <param name="Budget">The errors that groups do not show.</param>
internal readonly record struct LinearizedEstimate(double Value, double[]? Deviations = null, ErrorBudget Budget = default)
{
    public double SamplingError
    {
        get
        {
            if (Deviations is null)
            {
                return 0;
            }

            // Scaling by the largest keeps the squares from overflowing.
            (double largest, double squares, int n) = (0, 0, Deviations.Length);
            foreach (double deviation in Deviations)
            {
                largest = Math.Max(largest, Math.Abs(deviation));
            }

            if (!(largest > 0))
            {
                return largest;
            }

            foreach (double deviation in Deviations)
            {
                squares += deviation / largest * (deviation / largest);
            }

            return largest * Math.Sqrt(squares / n / (n - 1));
        }
    }

    public double StandardError => double.Hypot(SamplingError, Budget.Total);

    public static implicit operator LinearizedEstimate(double value) => new(value);

    public static LinearizedEstimate operator +(LinearizedEstimate a, LinearizedEstimate b) => Combine(a.Value + b.Value, 1, a, 1, b);

    public static LinearizedEstimate operator -(LinearizedEstimate a, LinearizedEstimate b) => Combine(a.Value - b.Value, 1, a, -1, b);

    public static LinearizedEstimate operator -(LinearizedEstimate a) => 0 - a;

    public static LinearizedEstimate operator *(LinearizedEstimate a, LinearizedEstimate b) => Combine(a.Value * b.Value, b.Value, a, a.Value, b);

    public static LinearizedEstimate operator /(LinearizedEstimate a, LinearizedEstimate b) =>
        Combine(a.Value / b.Value, 1 / b.Value, a, -a.Value / b.Value / b.Value, b);

    /// <summary>A value whose partial derivatives in a and b are these.</summary>
    public static LinearizedEstimate Combine(double value, double byA, LinearizedEstimate a, double byB, LinearizedEstimate b)
    {
        double[]? first = byA == 0 ? null : a.Deviations;
        double[]? second = byB == 0 ? null : b.Deviations;
        double[]? deviations = (first ?? second) is { } some ? new double[some.Length] : null;
        for (int g = 0; g < deviations?.Length; g++)
        {
            deviations[g] = (first is null ? 0 : byA * first[g]) + (second is null ? 0 : byB * second[g]);
        }

        return new(value, deviations, (byA * a.Budget) + (byB * b.Budget));
    }

    /// <summary>From each group's own estimate, centred on <paramref name="pooled"/> or else on their mean.</summary>
    public static LinearizedEstimate FromBatches(double[] batches, double? pooled)
    {
        double mean = batches[0] + batches.Average(batch => batch - batches[0]);
        double[] deviations = batches.Length == 1 ? [double.NaN] : Array.ConvertAll(batches, batch => batch - mean);
        return new(pooled ?? mean, deviations);
    }

    /// <summary>The same estimate, with an error bar whose 90% interval reaches this much further.</summary>
    public LinearizedEstimate Reaching(double distance) => With(new(Unseen: Math.Abs(distance) / 1.6));

    public LinearizedEstimate With(ErrorBudget more) => this with { Budget = Budget + more };

    /// <summary>With rounding of this share of the value.</summary>
    public LinearizedEstimate RoundedBy(double share) => With(new(Rounding: Math.Abs(share * Value)));
}
