using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>Gamma(shape, rate 1) in the variable t = log(x / shape).</summary>
internal readonly struct GammaLaw(double shape) : ILogConcaveLaw
{
    private readonly double _logPeak = 0.5 * Math.Log(shape / Math.Tau) - GammaFunction.StirlingError(shape);
    private readonly double _digammaExcess = GammaFunction.DigammaMinusLog(shape);

    public double Width => 1 / Math.Sqrt(shape);

    public double FromPoint(double x) => Elementary.LogProduct(x, 1 / shape);

    public double ToPoint(double t) => shape * Math.Exp(t);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tail At(double t)
    {
        // The upper tail underflowed long before this bound, which keeps x finite.
        t = Math.Min(t, 300);
        double exp = Math.Exp(t), excess = Elementary.ExpMinusOne(t, exp), gap = -shape * excess;

        // Stirling's formula is taken out by hand: log x^a and log Gamma(a) would cancel for large a.
        var logDensity = new Dual(_logPeak + shape * Elementary.LogExcess(excess, t), t - _digammaExcess);
        bool isUpper = gap < -1;
        return Tail.FromFraction(isUpper, logDensity, gap, isUpper ? UpperFraction(gap) : LowerFraction(shape * exp, gap));
    }

    /// <summary>Legendre's fraction; the gap is shape - x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dual UpperFraction(double gap)
    {
        var fraction = new ContinuedFraction(new Dual(1 - gap, -1));
        double m = 1;
        while (fraction.Add(new Dual(m * (shape - m), m), new Dual(2 * m + 1 - gap, -1)))
        {
            m++;
        }

        return fraction.Sum;
    }

    /// <summary>The limit of the beta fraction as b grows. For a large shape it is far shorter than the power series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Dual LowerFraction(double x, double gap)
    {
        Dual a = new(shape, 1), lead = new(gap + 1, 1), next = (a + 1).Reciprocal();
        var fraction = new ContinuedFraction(a * lead * next);
        for (double m = 1; ; m++)
        {
            Dual scaled = next * x;
            next = (a + (2 * m + 1)).Reciprocal();
            if (!fraction.Add((a + (m - 1)) * scaled * scaled * m, scaled * m + (a + m) * (lead + 2 * m) * next + m))
            {
                return fraction.Sum;
            }
        }
    }
}
