namespace GlrSensitivity.Kernels;

/// <summary>One tail of an <see cref="ILogConcaveLaw"/> at a point t, in factors that do not underflow.</summary>
/// <param name="IsUpper">Which tail was computed; the other is its complement.</param>
/// <param name="LogDensity">The log density of t.</param>
/// <param name="Score">The derivative of the log density in t.</param>
/// <param name="Ratio">The tail's probability over the density.</param>
/// <param name="Shift">The derivative of log x, or of logit x, in the shape at a fixed probability.</param>
internal readonly record struct Tail(bool IsUpper, double LogDensity, double Score, double Ratio, double Shift)
{
    public double Lower => IsUpper ? 1 - Probability : Probability;

    public double Upper => IsUpper ? Probability : 1 - Probability;

    public double CdfByShape => -Shift * Math.Exp(LogDensity);

    private double Probability => Math.Min(1, Math.Exp(LogDensity + Math.Log(Ratio)));

    /// <summary>The tail whose probability is the density over <paramref name="fraction"/>.</summary>
    public static Tail FromFraction(bool isUpper, Dual logDensity, double score, Dual fraction)
    {
        double ratio = 1 / fraction.Value;
        double slope = ratio * (logDensity.Slope - fraction.Slope * ratio);
        return new(isUpper, logDensity.Value, score, ratio, isUpper ? slope : -slope);
    }

    public double LogProbability(bool upper) =>
        upper == IsUpper ? LogDensity + Math.Log(Ratio) : Math.Log(1 - Probability);
}
