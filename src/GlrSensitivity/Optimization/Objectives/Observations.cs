using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Optimization;

/// <summary>The data of a fit, checked and sorted.</summary>
internal sealed class Observations
{
    private readonly double[] given;
    private readonly double[] sorted;

    public Observations(IReadOnlyList<double> observations)
    {
        given = Limits.Rows(observations, Limits.GridPoints / 2, nameof(observations));
        if (Array.FindIndex(given, value => !double.IsFinite(value)) is >= 0 and var wrong)
        {
            throw new ArgumentOutOfRangeException(nameof(observations), $"observations[{wrong}] is {Text.Number(given[wrong])}, but must be finite.");
        }

        sorted = [.. given.Order()];
        Distinct = [.. sorted.CountBy(value => value).Select(pair => (pair.Key, pair.Value))];
        Spread = new[] { Quantile(0.75) - Quantile(0.25), sorted[^1] - sorted[0], Math.Abs(sorted[0]), 1 }.First(width => width > 0);
    }

    /// <summary>In rising order.</summary>
    public (double Value, int Count)[] Distinct { get; }

    /// <summary>A positive measure of their scale.</summary>
    public double Spread { get; }

    public double Quantile(double level) => sorted[(int)(level * sorted.Length)];

    public string Name(double value) => $"observations[{Array.IndexOf(given, value)}], which is {Text.Number(value)},";
}
