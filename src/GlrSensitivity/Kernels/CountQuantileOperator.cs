using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>
/// The smallest k with F(k) at least a, for the law's arguments b and c. Vector code answers the lanes it is sure of; the
/// exact CDF settles the others.
/// </summary>
internal readonly struct CountQuantileOperator<TLaw> : ITernaryOperator
    where TLaw : struct, ICountLaw
{
    private const double SmallMean = 32;
    private const double Undecided = -1;
    private const int MostNewtonSteps = 12;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static T Invoke<T>(T a, T b, T c) where T : struct, ILanes<T>
    {
        (T mean, T dispersion, T depth) = TLaw.Describe(b, c);
        T k = Search(a, mean, dispersion, depth);
        if (T.AnyLess(k, 0.0))
        {
            k = T.IfLess(k, 0.0, Expand(a, mean, dispersion), k);
        }

        return T.AnyLess(k, 0.0) ? Settle(a, b, c, k) : k;
    }

    /// <summary>Walks up the cumulative probabilities, where that is short and P(0) has its digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Search<T>(T u, T mean, T dispersion, T depth) where T : struct, ILanes<T>
    {
        T target = T.IfLess(u, 1 - 1e-9, u, -1.0);
        target = T.IfLess(mean, SmallMean, T.IfAtMost(0.0, mean, target, -1.0), -1.0);
        target = T.IfLess(dispersion, SmallMean, T.IfLess(-0.99, dispersion, target, -1.0), -1.0);
        T mass = ExpOperator.Invoke(-depth), total = mass, k = 0.0, scale = 1.0 / (dispersion + 1.0);
        for (double next = 1; T.AnyLess(total, target); next++)
        {
            k = T.IfLess(total, target, next, k);
            mass *= T.AtLeast(T.Fma(dispersion, next - 1, mean), 0.0) * scale * (1 / next);
            total += mass;
        }

        return T.IfLess(target, 0.0, Undecided, k);
    }

    /// <summary>The Cornish-Fisher expansion with Sheppard's correction, where no step is within its error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Expand<T>(T u, T mean, T dispersion) where T : struct, ILanes<T>
    {
        T z = NormalQuantileOperator.Invoke(u), square = z * z;

        // The third and fourth cumulants, over the second.
        T variance = T.Fma(mean, dispersion, mean), spread = T.Sqrt(variance);
        T third = T.Fma(dispersion, 2.0, 1.0), fourth = T.Fma(dispersion * 6.0, dispersion + 1.0, 1.0);
        T second = ((fourth * (square - 3.0)) - 1.0) * (1.0 / 24) - (third * third * T.Fma(square, 2.0, -5.0) * (1.0 / 36));
        T x = mean + ((spread * z) + (third * (square - 1.0) * (1.0 / 6)) + (z * second / spread));

        // At least twice the expansion's error for |z| < 4 and a skewness under 0.2, plus rounding.
        T lean = T.AtLeast(T.Abs(third), 1.0);
        T error = T.Fma(square, square + 4.0, 4.0) * lean * lean * lean / (variance * 50.0) + (mean * 1e-15);
        T k = T.Round(x);
        k = T.IfLess(square, 16.0, T.IfLess(T.Abs(x - k) + error, 0.5, k, Undecided), Undecided);
        return T.IfLess(lean * 5.0, spread, k, Undecided);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static unsafe T Settle<T>(T u, T a, T b, T k) where T : struct, ILanes<T>
    {
        double* us = stackalloc double[4 * T.Count], firsts = us + T.Count, seconds = firsts + T.Count, ks = seconds + T.Count;
        T.Store(u, us);
        T.Store(a, firsts);
        T.Store(b, seconds);
        T.Store(k, ks);
        for (int i = 0; i < T.Count; i++)
        {
            // A folded constant fills every lane alike.
            bool repeats = i > 0 && us[i] == us[i - 1] && firsts[i] == firsts[i - 1] && seconds[i] == seconds[i - 1];
            ks[i] = ks[i] >= 0 ? ks[i] : repeats ? ks[i - 1] : Exact(us[i], firsts[i], seconds[i]);
        }

        return T.Load(ks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Exact(double u, double a, double b)
    {
        (ScalarLane first, ScalarLane second, _) = TLaw.Describe<ScalarLane>(a, b);
        (double mean, double dispersion) = (first.Value, second.Value);
        if (double.IsNaN(u) || !(mean >= 0))
        {
            return double.NaN;
        }

        // F(low) < u <= F(high). The smaller tail has the digits, and its logarithm suits Newton's method.
        double low = -1, high = mean == 0 || u <= 0 ? 0 : TLaw.Largest(a), k = Guess(u, mean, dispersion);
        bool upper = u > 0.5;
        double goal = upper ? 1 - u : u;
        for (int step = 0; high - low > 1 && goal > 0 && dispersion > -1 && low < 1e15; step++)
        {
            k = step < MostNewtonSteps && double.IsFinite(k) ? Math.Clamp(k, low + 1, high - 1)
                : Math.Floor(double.IsFinite(high) ? (low + high) / 2 : (2 * low) + 2);
            (double atMost, double beyond, double mass) = TLaw.At(k, a, b);
            double tail = upper ? beyond : atMost, slack = upper ? goal - tail : tail - goal;
            if (slack >= 0 && slack < (1 - 1e-9) * mass)
            {
                return k;
            }

            (low, high) = slack >= 0 ? (low, k) : (k, high);
            k += Math.Ceiling((upper ? 1 : -1) * Math.Log(tail / goal) * tail / mass);
        }

        return high;
    }

    /// <summary>Wilson and Hilferty's cube, matched to three moments.</summary>
    private static double Guess(double u, double mean, double dispersion)
    {
        double z = Elementary.NormalQuantile(u), spread = Math.Sqrt(mean * (1 + dispersion));
        double lean = (1 + (2 * dispersion)) / (6 * spread), bend = lean * (z - lean);
        return Math.Round(mean + (spread * (z - lean) * (1 + bend + (bend * bend / 3))));
    }
}
