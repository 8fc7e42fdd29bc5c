using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Experiments;

/// <summary>True values at one level, none of them computed by this library.</summary>
/// <param name="Level">The level.</param>
/// <param name="Quantile">The quantile, then its gradient.</param>
/// <param name="Shortfall">The expected shortfall, then its gradient.</param>
internal sealed record Truth(double Level, double[] Quantile, double[] Shortfall)
{
    /// <summary>From the closed-form CDF, in 30-digit arithmetic.</summary>
    public static Truth Toy(double level) => level switch
    {
        0.1 => new(level, [-1.349962573444, -0.887592626672], [0.781440386304, 0.135121278045]),
        0.3 => new(level, [-0.257077797065, -0.36306352981], [1.216972293444, 0.344065064883]),
        0.5 => new(level, [0.5, 0], [1.651741442567, 0.552652780336]),
        0.7 => new(level, [1.257077797065, 0.36306352981], [2.17293535137, 0.802818484728]),
        0.9 => new(level, [2.349962573444, 0.887592626672], [3.032963476736, 1.216091502409]),
        0.99 => new(level, [3.857126218708, 1.61272131943], [4.345547223839, 1.848470629436]),
        _ => throw new ArgumentOutOfRangeException(nameof(level)),
    };

    /// <summary>
    /// From conditional Monte Carlo on 24 scrambles of 2^20 Sobol points. Standard errors are at most 6e-5 up to
    /// level 0.5, 4e-4 up to 0.9, and 1.4e-3 at 0.99.
    /// </summary>
    public static Truth Network(double level) => level switch
    {
        0.1 => new(level, [2.8044225, -0.45595616], [6.483469, -0.96312388]),
        0.3 => new(level, [4.0594214, -0.69647778], [7.3461125, -1.0717995]),
        0.5 => new(level, [5.2379657, -0.90711214], [8.4299427, -1.1799322]),
        0.7 => new(level, [6.782689, -1.1353077], [10.079099, -1.2873628]),
        0.9 => new(level, [10.070461, -1.3767152], [14.017592, -1.3412935]),
        0.99 => new(level, [19.292504, -1.226411], [25.680807, -1.1579388]),
        _ => throw new ArgumentOutOfRangeException(nameof(level)),
    };

    /// <summary>The output is normal, so each measure is a multiple of its standard deviation.</summary>
    public static Truth NineAssets(double level)
    {
        double[] theta = [1, 2, 4, 1, 2, 1, 2, 2, 4];
        double[] sigma = [1, 2, 4, 8, 8, 9, 10, 11, 12];
        double spread = Math.Sqrt(theta.Zip(sigma, (t, s) => t * t * s * s).Sum());
        double z = Normal.InvCDF(0, 1, level);
        double[] Times(double factor) => [factor * spread, .. theta.Zip(sigma, (t, s) => factor * t * s * s / spread)];
        return new(level, Times(z), Times(Normal.PDF(0, 1, z) / (1 - level)));
    }

    /// <summary>Black and Scholes's formula, with the strike raised to the price's quantile where that is higher.</summary>
    public static Truth EuropeanCall(double level)
    {
        const double Price = 100, Strike = 100, Mu = -0.025, Sigma = 0.3;
        double z = Normal.InvCDF(0, 1, level);
        double growth = Math.Exp(Mu + (Sigma * z));
        double[] quantile = Price * growth > Strike ? [(Price * growth) - Strike, growth] : [0, 0];

        double from = Math.Max(z, (Math.Log(Strike / Price) - Mu) / Sigma);
        double delta = Math.Exp(Mu + (Sigma * Sigma / 2)) * Normal.CDF(0, 1, Sigma - from) / (1 - level);
        double shortfall = (Price * delta) - (Strike * Normal.CDF(0, 1, -from) / (1 - level));
        return new(level, quantile, [shortfall, delta]);
    }
}
