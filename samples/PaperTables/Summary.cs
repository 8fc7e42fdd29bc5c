using MathNet.Numerics.Statistics;

namespace GlrSensitivity.Samples.PaperTables;

/// <summary>The mean and standard deviation of independent runs.</summary>
internal readonly record struct Summary(double Mean, double Spread, int Runs)
{
    public double StandardError => Spread / Math.Sqrt(Runs);

    public static Summary Of<T>(T[] runs, Func<T, double> value)
    {
        (double mean, double spread) = runs.Select(value).MeanStandardDeviation();
        return new(mean, spread, runs.Length);
    }

    /// <summary>Whether the mean is within four joint standard errors of a value, give or take that value's rounding.</summary>
    public bool Agrees(double value, double standardError = 0, double rounding = 0) =>
        Math.Abs(Mean - value) <= (4 * double.Hypot(StandardError, standardError)) + rounding;

    public string ToString(string format) => $"{Mean.ToString(format, null)} ± {StandardError:0.0e0}";
}
