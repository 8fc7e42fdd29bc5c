using static GlrSensitivity.Kernels.ShapeFunction;

namespace GlrSensitivity.Kernels;

/// <summary>
/// Each <see cref="ShapeFunction"/> in variables that make it nearly straight and turn absolute error into relative
/// error. A probability enters or leaves as its normal score, and a point as its log or logit. A derivative never
/// changes sign on the range, so it leaves as the log of its size. <see cref="ShapeTable"/> undoes all this.
/// </summary>
internal static class ShapeCurves
{
    // Normal scores at which a tail is about to underflow, and at which the CDF rounds to 1.
    private const double DeepestScore = 37.4;
    private const double CertainScore = 8.4;

    // No double has a log beyond this, even after scaling by a shape.
    private const double LogRange = 780;

    // As far out as the solver scans. What lies beyond is left to the scalar function.
    private static readonly double[] Scores = [-8.3, -5.5, -3.8, -2.4, -1.15, 0, 1.15, 2.4, 3.8, 5.5, 8.3];

    public static Curve Create(ShapeFunction f, double a, double b) => f switch
    {
        GammaCdf => Cdf(new GammaLaw(a)),
        GammaCdfByShape => CdfByShape(new GammaLaw(a)),
        GammaQuantile or GammaQuantileByShape => GammaQuantiles(new GammaLaw(a), Math.Log(a), f != GammaQuantile),
        GammaUpperCdf => UpperCdf(new GammaLaw(a)),
        GammaUpperQuantile or GammaUpperQuantileByShape => UpperQuantiles(new GammaLaw(a), Math.Log(a), f != GammaUpperQuantile),
        BetaCdf => Cdf(new BetaLaw(a, b)),
        BetaCdfByA or BetaCdfByB => CdfByShape(new BetaLaw(a, b, f == BetaCdfByB)),
        BetaQuantile or BetaQuantileByA or BetaQuantileByB =>
            BetaQuantiles(new BetaLaw(a, b, f == BetaQuantileByB), f != BetaQuantile),
        StudentCdf or StudentCdfByFreedom => StudentCdfs(new StudentLaw(a), f != StudentCdf),
        StudentQuantile or StudentQuantileByFreedom => StudentQuantiles(new StudentLaw(a), f != StudentQuantile),
        _ => throw new ArgumentOutOfRangeException(nameof(f)),
    };

    private static Curve GammaQuantiles(GammaLaw law, double logShape, bool derivative) =>
        Quantiles(Scores, derivative, z =>
        {
            double t = LawInverse.AtScore(law, z);
            return t + logShape + (derivative ? Math.Log(law.At(t).Shift) : 0);
        });

    /// <summary>The same curve against the score of the upper tail, and as far out as a truncation may reach.</summary>
    private static Curve UpperQuantiles(GammaLaw law, double logShape, bool derivative)
    {
        Curve lower = GammaQuantiles(law, logShape, derivative);
        return lower with { Value = z => lower.Value(-z), Knots = [-DeepestScore, -18, .. Scores] };
    }

    private static Curve UpperCdf(GammaLaw law) =>
        new(t => -Score(law.At(t)), ScoreTolerance, Knots(law, DeepestScore), double.PositiveInfinity, double.NegativeInfinity);

    private static Curve BetaQuantiles(BetaLaw law, bool derivative) =>
        Quantiles(Scores, derivative, z =>
        {
            double t = LawInverse.AtScore(law, z);
            return derivative ? law.LogJacobian(t) + Math.Log(Math.Abs(law.At(t).Shift)) : law.ToLogit(t);
        });

    /// <summary>Against |z|, and divided by z, which keeps the relative accuracy at the median.</summary>
    private static Curve StudentQuantiles(StudentLaw law, bool derivative) =>
        Quantiles(Scores[(Scores.Length / 2)..], derivative, z =>
        {
            double tail = Elementary.NormalCdf(-z), logSize = law.LogSize(tail);

            // Dividing by the score of the rounded tail cancels that rounding, which matters near z = 0.
            double logRatio = logSize - Math.Log(-Elementary.NormalQuantile(tail));
            return logRatio + (derivative ? Math.Log(-law.Shift(logSize)) : 0);
        });

    private static Curve Quantiles(double[] knots, bool derivative, Func<double, double> value) =>
        new(value, derivative ? DerivativeTolerance : QuantileTolerance, knots, double.NaN, double.NaN);

    private static Curve Cdf<TLaw>(TLaw law) where TLaw : struct, ILogConcaveLaw =>
        new(t => Score(law.At(t)), ScoreTolerance, Knots(law, CertainScore), double.NegativeInfinity, double.PositiveInfinity);

    private static Curve CdfByShape<TLaw>(TLaw law) where TLaw : struct, ILogConcaveLaw
    {
        return new(LogSlope, DerivativeTolerance, Knots(law, DeepestScore), double.NegativeInfinity, double.NegativeInfinity);

        double LogSlope(double t)
        {
            Tail tail = law.At(t);
            return tail.LogDensity + Math.Log(Math.Abs(tail.Shift));
        }
    }

    /// <summary>Against v = log(1 + |x|): the score of |x|, or the derivative over x / (1 + |x|).</summary>
    private static Curve StudentCdfs(StudentLaw law, bool derivative)
    {
        double[] knots = [0, .. new[] { 1, 3, 8, 18, DeepestScore }.Select(Knot).Distinct()];
        return derivative
            ? new(LogSlope, DerivativeTolerance, knots, double.NaN, double.NegativeInfinity)
            : new(SizeScore, z => ScoreTolerance(-z), knots, double.NaN, double.PositiveInfinity);

        double SizeScore(double v) => -Elementary.NormalQuantile(law.TailBeyond(v + LogShare(v)));

        double LogSlope(double v) => law.LogCdfByFreedom(v + LogShare(v)) - LogShare(v);

        double Knot(double z) => Math.Min(LogRange, Softplus(law.LogSize(Elementary.NormalCdf(-z))));

        static double Softplus(double x) => Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x)));

        static double LogShare(double v) => Math.Log(-Elementary.ExpMinusOne(-v, Math.Exp(-v)));
    }

    private static double[] Knots<TLaw>(TLaw law, double lastScore) where TLaw : struct, ILogConcaveLaw =>
        [.. new[] { -DeepestScore, -18, -8, -3, 0, 3, CertainScore, lastScore }
            .Select(z => Math.Clamp(LawInverse.AtScore(law, z), -LogRange, LogRange))
            .Distinct()];

    private static double Score(Tail tail) =>
        tail.IsUpper ? -Elementary.NormalQuantile(tail.Upper) : Elementary.NormalQuantile(tail.Lower);

    private static double QuantileTolerance(double log) => 2e-11 + 1e-14 * Math.Abs(log);

    private static double DerivativeTolerance(double log) => 1e-9 + 1e-14 * Math.Abs(log);

    /// <summary>An error in z is multiplied by the density in the CDF, and by about |z| in the lower tail's log.</summary>
    private static double ScoreTolerance(double z) => Math.Min(1e-13 * Math.Exp(0.5 * z * z), 3e-11 / (1 + Math.Max(0, -z)));
}
