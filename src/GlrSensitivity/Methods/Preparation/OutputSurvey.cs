namespace GlrSensitivity.Methods;

/// <summary>A small sorted sample of the output: its rough quantiles, its scale and its larger atoms.</summary>
internal sealed class OutputSurvey(double[] values)
{
    /// <summary>Fewer equal values than this may be an accident of rounding.</summary>
    public const int FewestTies = 4;

    private const double NormalInterquartileRange = 1.349;
    private const int FewestInTail = 16;

    public double[] Values { get; } = [.. values.Order()];

    /// <summary>The smaller of the standard deviation and its estimate from the quartiles.</summary>
    public double Spread
    {
        get
        {
            double mean = Values.Average();
            double deviation = Math.Sqrt(Values.Average(value => (value - mean) * (value - mean)));
            double robust = (Quantile(0.75) - Quantile(0.25)) / NormalInterquartileRange;
            return robust > 0 ? Math.Min(robust, deviation) : deviation;
        }
    }

    public bool HasTies => Enumerable.Range(1, Values.Length - 1).Any(i => Values[i] == Values[i - 1]);

    /// <summary>The values that several samples share, the most common first.</summary>
    public IEnumerable<double> Atoms => field ??= [.. Values.CountBy(value => value)
        .Where(pair => pair.Value >= FewestTies)
        .OrderByDescending(pair => pair.Value)
        .Select(pair => pair.Key)];

    /// <summary>
    /// Hill's estimate of 1 / shape from the outermost hundredth of one tail. From one half up, the variance is infinite.
    /// </summary>
    public double TailIndex(bool upper)
    {
        IEnumerable<double> outermost = (upper ? Values.Reverse() : Values).Take((Values.Length / 100) + 1);
        double[] far = [.. outermost.Select(value => Math.Abs(value - Quantile(0.5)))];
        bool hasTail = far.Length > FewestInTail && far[^1] > 0.5 * Spread && far.Distinct().Count() == far.Length;
        return hasTail ? far.SkipLast(1).Average(distance => Math.Log(distance / far[^1])) : 0;
    }

    public double Quantile(double level) => Values[Math.Clamp((int)(level * Values.Length), 0, Values.Length - 1)];

    public double LevelOf(double value) => (Execution.Selection.CountBelow(Values, Math.BitIncrement(value)) + 0.5) / (Values.Length + 1);
}
