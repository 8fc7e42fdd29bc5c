using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Optimization;

/// <summary>The data of a fit, checked and sorted.</summary>
internal sealed class Observations
{
    /// <summary>A value with this share of the observations may be an atom of the model.</summary>
    private const double CommonShare = 0.01;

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
        All = [.. sorted.CountBy(value => value).Select(pair => new WeightedValue(pair.Key, pair.Value))];
        Spread = new[] { Quantile(0.75) - Quantile(0.25), sorted[^1] - sorted[0], Math.Abs(sorted[0]), 1 }.First(width => width > 0);
    }

    /// <summary>Each value once, with its count, in rising order.</summary>
    public WeightedValue[] All { get; }

    /// <summary>A positive measure of their scale.</summary>
    public double Spread { get; }

    public double Quantile(double level) => sorted[(int)(level * sorted.Length)];

    public int IndexOf(double value) => Array.IndexOf(given, value);

    public bool IsRepeated(double value) => IndexOf(value) != Array.LastIndexOf(given, value);

    /// <summary>
    /// A few weighted values over which a smooth function has all but the same sum: a Gauss rule for each band of this width
    /// in the normal scores of their ranks. The extremes and the common values stay as they are. <see cref="All"/> if little is saved.
    /// </summary>
    public WeightedValue[] Condensed(double width)
    {
        bool IsKept(WeightedValue one) => one == All[0] || one == All[^1] || one.Weight >= Math.Max(2, CommonShare * sorted.Length);
        WeightedValue[] condensed = [.. All.Index().Where(one => !IsKept(one.Item))
            .GroupBy(one => Math.Floor(Normal.InvCDF(0, 1, (one.Index + 0.5) / All.Length) / width), one => one.Item)
            .SelectMany(band => GaussRule.Of([.. band]))
            .Concat(All.Where(IsKept))];
        return 2 * condensed.Length < All.Length ? condensed : All;
    }
}
