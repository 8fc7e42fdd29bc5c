using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>
/// The smallest k with F(k) at least a, for mean b. Vector code answers the lanes it is sure of, for constant and
/// varying means alike; the exact CDF settles the few others.
/// </summary>
internal readonly struct PoissonQuantileOperator : IBinaryOperator
{
    private const double SmallMean = 24;
    private const double Undecided = -1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T>
    {
        T k = Undecided;
        if (T.AnyLess(b, SmallMean))
        {
            k = Search(a, b);
        }

        if (T.AnyLess(SmallMean - 1, b))
        {
            k = T.IfLess(b, SmallMean, k, Expand(a, b));
        }

        k = T.IfAtMost(0.0, k, k, Undecided);
        return T.AnyLess(k, 0.0) ? Settle(a, b, k) : k;
    }

    /// <summary>Walks up the cumulative probabilities.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static T Search<T>(T u, T mean) where T : struct, ILanes<T>
    {
        // Too near 1, rounding could keep the sum below u for ever.
        T target = T.IfLess(mean, SmallMean, T.IfAtMost(0.0, mean, T.IfLess(u, 1 - 1e-9, u, -1.0), -1.0), -1.0);
        T mass = ExpOperator.Invoke(-mean), total = mass, k = 0.0;
        for (double next = 1; T.AnyLess(total, target); next++)
        {
            k = T.IfLess(total, target, next, k);
            mass *= mean * (1 / next);
            total += mass;
        }

        return T.IfLess(target, 0.0, Undecided, k);
    }

    /// <summary>Decides the lanes in which the expansion is further from an integer than its error.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static T Expand<T>(T u, T mean) where T : struct, ILanes<T>
    {
        T z = NormalQuantileOperator.Invoke(u);
        T square = z * z, root = T.Sqrt(mean);

        // The Cornish-Fisher expansion of the continuous quantile, whose floor is k.
        T x = mean + (root * z + (square + 2.0) * (1.0 / 6) - z * (square + 2.0) / (root * 72.0));
        x += T.Fma(square, T.Fma(square, 3.0, 7.0), -16.0) / (mean * 810.0);

        // At least twice the expansion's error for |z| < 4 and these means, plus rounding.
        T error = T.Fma(square, square + 4.0, 2.0) / (mean * root * 50.0) + mean * 1e-15;
        T k = T.Round(x - 0.5);
        return T.IfLess(square, 16.0, T.IfLess(T.Abs(x - k - 0.5) + error, 0.5, k, Undecided), Undecided);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static unsafe T Settle<T>(T u, T mean, T k) where T : struct, ILanes<T>
    {
        double* us = stackalloc double[T.Count], means = stackalloc double[T.Count], ks = stackalloc double[T.Count];
        T.Store(u, us);
        T.Store(mean, means);
        T.Store(k, ks);
        for (int i = 0; i < T.Count; i++)
        {
            if (ks[i] < 0)
            {
                ks[i] = Exact(us[i], means[i]);
            }
        }

        return T.Load(ks);
    }

    private static double Exact(double u, double mean)
    {
        if (double.IsNaN(u) || !(mean >= 0))
        {
            return double.NaN;
        }

        if (u <= 0 || mean == 0)
        {
            return 0;
        }

        if (u >= 1 || double.IsInfinity(mean))
        {
            return double.PositiveInfinity;
        }

        double z = Elementary.NormalQuantile(u);
        double k = Math.Max(0, Math.Floor(mean + Math.Sqrt(mean) * z + (z * z + 2) / 6));
        if (mean > 1e15)
        {
            // Doubles can barely count here, and the expansion is exact to rounding.
            return k;
        }

        while (!Reaches(k, u, mean))
        {
            k++;
        }

        while (k > 0 && Reaches(k - 1, u, mean))
        {
            k--;
        }

        return k;
    }

    /// <summary>F(k) is the chance that Gamma(k + 1) exceeds the mean. The smaller tail has the digits.</summary>
    private static bool Reaches(double k, double u, double mean)
    {
        var law = new GammaLaw(k + 1);
        Tail tail = law.At(law.FromPoint(mean));
        return u > 0.5 ? tail.Lower <= 1 - u : tail.Upper >= u;
    }
}
