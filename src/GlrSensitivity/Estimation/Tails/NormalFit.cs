using Shift = GlrSensitivity.Methods.SamplingMeasure.Shift;

namespace GlrSensitivity.Estimation;

/// <summary>
/// The normal with independent coordinates that is nearest to some weighted points of an event. Noise in each of d means
/// would multiply the variance by e^(d / points). But by Stein's identity the mean is a multiple of the average gradient
/// on the boundary, which is far less noisy; so only that multiple is fitted, and what stands out clearly beside it.
/// At a corner each condition has a multiple of its own.
/// </summary>
internal static class NormalFit
{
    // Narrower than this a normal's tails are too light for the event's, and a wider one is better split in two.
    private const double LeastScale = 0.65;
    private const double GreatestScale = 2.5;

    private const double BandSpread = 0.45;
    private const double BandWidening = 1.6;
    private const double FewestForBand = 20;

    /// <param name="points">In the event.</param>
    /// <param name="normals">The unit gradient at each, if there are any.</param>
    /// <param name="weights">They add up to one.</param>
    /// <param name="worth">How many independent points they are worth.</param>
    /// <param name="before">The mean so far, which is the pattern where there is no gradient.</param>
    /// <param name="corner">The gradients of the conditions that meet there, if several do.</param>
    public static Shift[] Of(Cloud points, Cloud? normals, double[] weights, double worth, double[] before, double[][] corner)
    {
        double[] means = Array.ConvertAll(points.Columns, z => Vectors.Dot(weights, z));
        double[] excess = [.. points.Columns.Select((z, i) => Vectors.Dot(weights, z, z) - (means[i] * means[i]) - 1)];
        double[] meanPattern = normals is null ? before : Array.ConvertAll(normals.Columns, g => Vectors.Dot(weights, g));
        double[] variancePattern = normals is null
            ? new double[means.Length]
            : [.. normals.Columns.Select((g, i) => Vectors.Dot(weights, points.Columns[i], g) - (means[i] * meanPattern[i]))];

        double noise = 1 / Math.Sqrt(worth);
        double[] variances = Shrunk(excess, [.. corner.Select(g => Vectors.Product(g, g)), variancePattern], Math.Sqrt(2) * noise, keeps: rest => rest > 0);

        // Beyond one edge a score spreads over about 1 / (its mean + 0.85). One that spreads far less is bounded on both sides.
        bool IsBand(int i) => worth > FewestForBand && Math.Sqrt(1 + excess[i]) * (Math.Abs(means[i]) + 0.85) is > 0 and < BandSpread;
        return Mixture.Sparse([.. Shrunk(means, [.. corner, meanPattern], noise, keeps: _ => true).Select((mean, i) => IsBand(i) ? means[i] : mean)], [.. variances.Select((variance, i) =>
            IsBand(i) ? BandWidening * Math.Sqrt(1 + excess[i]) : Math.Clamp(Math.Sqrt(Math.Max(1 + variance, 0)), LeastScale, GreatestScale))]);
    }

    /// <summary>A normal from one point: at its projection on its gradient, and at those of its scores that stand out.</summary>
    public static Shift[] Around(double[] point, double[]? normal) =>
        Mixture.Sparse(point.Length <= 4 ? point : Shrunk(point, normal is null ? [] : [normal], 0.85, keeps: _ => true));

    /// <summary>The projection on the patterns that show, plus the remainders above the universal threshold (Donoho and Johnstone 1994).</summary>
    private static double[] Shrunk(double[] raw, double[][] patterns, double noise, Func<double, bool> keeps)
    {
        double[] fitted = new double[raw.Length];
        foreach (double[] unit in Vectors.Orthonormal(patterns))
        {
            Vectors.Add(fitted, unit, Vectors.Dot(raw, unit) is var along && Math.Abs(along) > 2 * noise ? along : 0);
        }

        double least = noise * Math.Sqrt(2 * Math.Log(3 * raw.Length));
        return [.. raw.Zip(fitted, (value, fit) => Math.Abs(value - fit) > least && keeps(value - fit) ? value : fit)];
    }
}
