namespace GlrSensitivity.Modeling;

/// <summary>
/// The principal components of Brownian motion at the times Δ, 2Δ, …, nΔ. With θₖ = (2k − 1)π / (2n + 1), the k-th has
/// the eigenvalue Δ / (4 sin²(θₖ / 2)) and the eigenvector 2 sin(iθₖ) / √(2n + 1)
/// (Glasserman, "Monte Carlo Methods in Financial Engineering", section 3.1).
/// </summary>
internal static class BrownianComponents
{
    /// <summary>The relative error that adding up equal steps leaves in a time.</summary>
    private const double Rounding = 1e-12;

    public static bool AreEven(IReadOnlyList<double> times)
    {
        double step = times[^1] / times.Count;
        return times.Index().All(time => Math.Abs(time.Item - ((time.Index + 1) * step)) <= Rounding * time.Item);
    }

    /// <summary>The rows of L with L·Lᵀ = covariance, largest component first, made one at a time.</summary>
    public static IEnumerable<double[]> Loadings(int steps, double end)
    {
        // Every iθₖ is a whole multiple of π / (2n + 1), so one period of the sine serves them all.
        int odd = (2 * steps) + 1;
        double[] sines = [.. Enumerable.Range(0, 2 * odd).Select(j => double.SinPi((double)j / odd))];
        double[] scales = [.. Enumerable.Range(0, steps).Select(k => Math.Sqrt(end / steps / odd) / double.SinPi((k + 0.5) / odd))];
        return Enumerable.Range(1, steps)
            .Select(i => scales.Select((scale, k) => scale * sines[((2L * k) + 1) * i % sines.Length]).ToArray());
    }
}
