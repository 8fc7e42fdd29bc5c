using MathNet.Numerics;

namespace GlrSensitivity.Kernels;

/// <summary>The logarithm of the gamma function and its derivative, for positive arguments.</summary>
internal static class GammaFunction
{
    private const double LogRootTwoPi = 0.9189385332046728;
    private const double SeriesStart = 10;

    public static double Log(double x) => x switch
    {
        double.PositiveInfinity or 0 => double.PositiveInfinity,
        1 or 2 => 0,
        >= SeriesStart => (x - 0.5) * Math.Log(x) - x + LogRootTwoPi + StirlingError(x),
        >= 0.5 => SpecialFunctions.GammaLn(x),
        > 0 => SpecialFunctions.GammaLn(x + 1) - Math.Log(x),
        _ => double.NaN,
    };

    public static double Digamma(double x) => x switch
    {
        0 => double.NegativeInfinity,
        > 0 => Math.Log(x) + DigammaMinusLog(x),
        _ => double.NaN,
    };

    /// <summary>log Gamma(x) less Stirling's formula, (x - 1/2) log x - x + log(2 pi) / 2.</summary>
    public static double StirlingError(double x)
    {
        if (x < SeriesStart)
        {
            return Log(x) - ((x - 0.5) * Math.Log(x) - x + LogRootTwoPi);
        }

        double r = 1 / (x * x);
        double rest = 1.0 / 1680 - r * (1.0 / 1188 - r * (691.0 / 360360 - r / 156));
        return (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * rest))) / x;
    }

    /// <summary>digamma(x) - log x, which subtraction would ruin for large x.</summary>
    public static double DigammaMinusLog(double x)
    {
        double sum = 0, y = x;
        for (; y < SeriesStart; y++)
        {
            sum -= 1 / y;
        }

        double r = 1 / (y * y);
        double rest = 1.0 / 240 - r * (1.0 / 132 - r * (691.0 / 32760 - r / 12));
        sum -= 0.5 / y + r * (1.0 / 12 - r * (1.0 / 120 - r * (1.0 / 252 - r * rest)));
        return x < SeriesStart ? sum + (Math.Log(y) - Math.Log(x)) : sum;
    }
}
