using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>Finds the t at which an <see cref="ILogConcaveLaw"/> reaches a probability.</summary>
internal static class LawInverse
{
    private const int MostSteps = 200;

    /// <summary>The t whose normal score is z.</summary>
    public static double AtScore<TLaw>(in TLaw law, double z) where TLaw : struct, ILogConcaveLaw =>
        Solve(law, Elementary.NormalCdf(-Math.Abs(z)), upper: z > 0);

    public static double AtProbability<TLaw>(in TLaw law, double u) where TLaw : struct, ILogConcaveLaw =>
        u > 0.5 ? Solve(law, 1 - u, upper: true) : Solve(law, u, upper: false);

    /// <summary>Halley's method on the log of a tail whose probability is at most about a half.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Solve<TLaw>(in TLaw law, double probability, bool upper) where TLaw : struct, ILogConcaveLaw
    {
        double target = Math.Log(probability), sign = upper ? -1 : 1, width = Math.Min(law.Width, 1);
        double t = -sign * Math.Log(1 + Math.Abs(Elementary.NormalQuantile(probability)) * width);
        double low = double.NegativeInfinity, high = double.PositiveInfinity;
        for (int i = 0; i < MostSteps; i++)
        {
            Tail tail = law.At(t);
            double log = tail.LogProbability(upper), miss = log - target;
            double slope = sign * (tail.IsUpper == upper ? 1 / tail.Ratio : Math.Exp(tail.LogDensity - log));
            double newton = -miss / slope;
            double step = newton / Math.Clamp(1 + 0.5 * newton * (tail.Score - slope), 0.5, 2);
            if (Math.Abs(miss) < 1e-7)
            {
                // Convergence is cubic, so this last step reaches rounding error.
                return t + step;
            }

            (low, high) = sign * miss < 0 ? (t, high) : (low, t);
            double reach = 3 * (width + Math.Abs(t));
            t += Math.Abs(step) < reach ? step : Math.CopySign(reach, -sign * miss);
            t = t > low && t < high ? t : 0.5 * (low + high);
        }

        return t;
    }
}
