using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>Beta(a, b) in the variable t = logit x - log(a / b). Shifts are in a, or in b if so asked.</summary>
internal readonly struct BetaLaw(double a, double b, bool byB = false) : ILogConcaveLaw
{
    private readonly double _logPeak = 0.5 * Math.Log(a / (a + b) * b / Math.Tau)
        + GammaFunction.StirlingError(a + b) - GammaFunction.StirlingError(a) - GammaFunction.StirlingError(b);

    private readonly double _digammaExcess =
        GammaFunction.DigammaMinusLog(byB ? b : a) - GammaFunction.DigammaMinusLog(a + b);

    public double Width => Math.Sqrt(1 / a + 1 / b);

    public double FromPoint(double x) => Elementary.LogProduct(x, b / (a * (1 - x)));

    public double ToLogit(double t) => t + Math.Log(a / b);

    /// <summary>log(x(1 - x)), the log of the derivative of x in t.</summary>
    public double LogJacobian(double t)
    {
        double size = Math.Abs(ToLogit(t));
        return -size - 2 * Math.Log(1 + Math.Exp(-size));
    }

    public double ToPoint(double t) => t < 0 ? a * Math.Exp(t) / (a * Math.Exp(t) + b) : a / (a + b * Math.Exp(-t));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tail At(double t)
    {
        // x = p(1 + dx) and y = 1 - x = q(1 + dy), each formed without cancellation or overflow.
        double p = a / (a + b), q = b / (a + b), exp = Math.Exp(-Math.Abs(t));
        double left = t < 0 ? p * exp : p, right = t < 0 ? q : q * exp, total = left + right;
        double change = Math.CopySign(Elementary.ExpMinusOne(-Math.Abs(t), exp), t) / total;
        double x = left / total, y = right / total, dx = q * change, dy = -p * change, logTotal = Math.Log(total);
        double logX = Math.Min(t, 0) - logTotal, logY = Math.Min(-t, 0) - logTotal, gap = -a * dx;

        var logDensity = new Dual(
            _logPeak + a * Elementary.LogExcess(dx, logX) + b * Elementary.LogExcess(dy, logY),
            (byB ? Elementary.LogOnePlus(dy, logY) : Elementary.LogOnePlus(dx, logX)) - _digammaExcess);
        Dual first = new(a, byB ? 0 : 1), second = new(b, byB ? 1 : 0), lambda = new(gap, byB ? -x : y);

        // The usual switch, x > (a + 1) / (a + b + 2).
        bool isUpper = gap < x - y;
        Dual fraction = isUpper ? Fraction(second, first, y, lambda * -1) : Fraction(first, second, x, lambda);
        return Tail.FromFraction(isUpper, logDensity, gap, fraction);
    }

    /// <summary>
    /// The fraction of DiDonato and Morris. It takes lambda = a - (a + b)x ready-made, and so stays accurate when one
    /// shape is huge and x is close to 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Dual Fraction(Dual a, Dual b, double x, Dual lambda)
    {
        Dual lead = lambda + 1, sum = a + b, next = (a + 1).Reciprocal();
        var fraction = new ContinuedFraction(a * lead * next);
        for (double m = 1; ; m++)
        {
            Dual scaled = next * x, shared = (b + -m) * scaled * m;
            next = (a + (2 * m + 1)).Reciprocal();
            Dual numerator = (a + (m - 1)) * scaled * (sum + (m - 1)) * shared;
            if (!fraction.Add(numerator, shared + (a + m) * next * (lead + m * (2 - x)) + m))
            {
                return fraction.Sum;
            }
        }
    }
}
