using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>
/// Multiplies an input's cumulative hazard, a standard exponential, by a factor (Juneja and Shahabuddin 2002). Where several
/// exponential inputs share an excess this is their law given it, which is too skewed for a shifted normal to cover.
/// </summary>
internal static class HazardTwist
{
    private const int Nodes = 128;
    private const double Spacing = 0.1;

    /// <summary>The mean and standard deviation of the normal score, at factors from e^−12 to e^4.</summary>
    private static readonly (double LogFactor, double Mean, double Deviation)[] Moments = [.. Enumerable.Range(-120, 161).Select(k =>
    {
        double[] scores = [.. Enumerable.Range(0, Nodes).Select(j => Score(-Math.Exp(k * Spacing) * Math.Log((j + 0.5) / Nodes)))];
        double mean = scores.Average();
        return (k * Spacing, mean, Math.Sqrt(scores.Average(z => (z - mean) * (z - mean))));
    })];

    /// <summary>The cumulative hazard at a normal score.</summary>
    public static double Hazard(double score) => score < 0
        ? Primitives.Evaluate(Op.ExponentialQuantile, Primitives.Evaluate(Op.NormalCdf, score))
        : -Math.Log(Math.Max(Primitives.Evaluate(Op.NormalCdf, -score), 1e-300));

    public static double Score(double hazard) => -Primitives.Evaluate(Op.NormalQuantile, Math.Clamp(Math.Exp(-hazard), 1e-300, 1 - 1e-16));

    /// <summary>The factor that gives the score this mean, and its standard deviation then; null if there is none.</summary>
    public static (double Factor, double Deviation)? For(double mean)
    {
        int k = Array.FindIndex(Moments, at => at.Mean > mean);
        return k < 1 ? null : (Math.Exp(Moments[k].LogFactor - (Spacing * (Moments[k].Mean - mean) / (Moments[k].Mean - Moments[k - 1].Mean))), Moments[k].Deviation);
    }
}
