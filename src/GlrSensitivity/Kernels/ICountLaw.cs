namespace GlrSensitivity.Kernels;

/// <summary>
/// A law on the whole numbers with two arguments, whose variance is mean * (1 + dispersion) and whose masses follow
/// P(k + 1) / P(k) = (mean + k * dispersion) / ((1 + dispersion) * (k + 1)): Panjer's class.
/// </summary>
internal interface ICountLaw
{
    /// <summary>The mean, NaN for invalid arguments; the dispersion; and -log P(0).</summary>
    static abstract (T Mean, T Dispersion, T Depth) Describe<T>(T a, T b) where T : struct, ILanes<T>;

    static abstract double Largest(double a);

    /// <summary>P(N &lt;= k), P(N &gt; k) and P(N = k), for a k below the largest value.</summary>
    static abstract (double AtMost, double Beyond, double Mass) At(double k, double a, double b);
}

/// <summary>The successes in a trials, each with probability b.</summary>
internal readonly struct BinomialLaw : ICountLaw
{
    public static (T Mean, T Dispersion, T Depth) Describe<T>(T a, T b) where T : struct, ILanes<T> =>
        (T.IfAtMost(T.Abs(b - 0.5), 0.5, a * b, double.NaN), -b, a * ExponentialQuantileOperator.Invoke(b));

    public static double Largest(double a) => a;

    public static (double AtMost, double Beyond, double Mass) At(double k, double a, double b)
    {
        Tail tail = new BetaLaw(k + 1, a - k).At(Elementary.LogProduct(b / (1 - b), (a - k) / (k + 1)));
        return (tail.Upper, tail.Lower, Math.Exp(tail.LogDensity) / ((a - k) * b));
    }
}

/// <summary>The negative binomial law of size a and mean b.</summary>
internal readonly struct NegativeBinomialLaw : ICountLaw
{
    public static (T Mean, T Dispersion, T Depth) Describe<T>(T a, T b) where T : struct, ILanes<T> =>
        (T.IfLess(0.0, a, T.IfLess(a + b, double.MaxValue, b, double.NaN), double.NaN), b / a,
            a * ExponentialQuantileOperator.Invoke(b / (a + b)));

    public static double Largest(double a) => double.PositiveInfinity;

    public static (double AtMost, double Beyond, double Mass) At(double k, double a, double b)
    {
        Tail tail = new BetaLaw(a, k + 1).At(Elementary.LogProduct(k + 1, 1 / b));
        return (tail.Lower, tail.Upper, Math.Exp(tail.LogDensity) * (a + b) / (b * (a + k)));
    }
}
