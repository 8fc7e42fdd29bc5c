namespace GlrSensitivity.Estimation;

/// <summary>
/// An estimate with each independent group's deviation from it. Arithmetic carries the deviations along to first
/// order, so that writing an estimator's formula also gives its delta-method error.
/// </summary>
/// <param name="Value">The estimate.</param>
/// <param name="Deviations">One for each group: null if nothing is random, and a lone NaN if one group cannot tell.</param>
/// <param name="Floor">An error that groups do not show: rounding, the solver's, or a grid's.</param>
internal readonly record struct LinearizedEstimate(double Value, double[]? Deviations = null, double Floor = 0)
{
    public double SamplingError
    {
        get
        {
            if (Deviations is null)
            {
                return 0;
            }

            double largest = Deviations.Max(Math.Abs);
            if (!(largest > 0))
            {
                return largest;
            }

            // Scaling by the largest keeps the squares from overflowing.
            int n = Deviations.Length;
            double squares = Deviations.Sum(d => d / largest * (d / largest));
            return largest * Math.Sqrt(squares / n / (n - 1));
        }
    }

    public double StandardError => double.Hypot(SamplingError, Floor);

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

        double floor = (a.Floor == 0 ? 0 : Math.Abs(byA) * a.Floor) + (b.Floor == 0 ? 0 : Math.Abs(byB) * b.Floor);
        return new(value, deviations, floor);
    }

    /// <summary>From each group's own estimate, centred on <paramref name="pooled"/> or else on their mean.</summary>
    public static LinearizedEstimate FromBatches(double[] batches, double? pooled, double floor = 0)
    {
        double mean = batches[0] + batches.Average(batch => batch - batches[0]);
        double[] deviations = batches.Length == 1 ? [double.NaN] : Array.ConvertAll(batches, batch => batch - mean);
        return new(pooled ?? mean, deviations, floor);
    }

    /// <summary>The same estimate, with an error bar whose 90% interval reaches this much further.</summary>
    public LinearizedEstimate Reaching(double distance) => Within(distance / 1.6);

    public LinearizedEstimate Within(double error) => this with { Floor = Floor + Math.Abs(error) };

    /// <summary>With a further error of this share of the value.</summary>
    public LinearizedEstimate WithinShare(double share) => Within(share * Value);
}
