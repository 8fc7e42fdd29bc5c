using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>Replaces <c>Vector512.Exp</c>, which is slower and leaves its vector path for large arguments.</summary>
internal readonly struct ExpOperator : IUnaryOperator
{
    public const double Log2E = 1.4426950408889634;

    // The high part ends in 21 zero bits, so its product with any exponent is exact.
    public const double Ln2High = 0.6931471803691238;
    public const double Ln2Low = 1.9082149292705877e-10;

    private const double Underflow = -745.14;
    private const double Overflow = 710;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> => Invoke(x, 0.0);

    /// <summary>exp(x + correction), for a correction too small to survive being added to x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x, T correction) where T : struct, ILanes<T>
    {
        // Lanes that underflow compute exp(0) instead: an underflowing product is slow on many processors.
        T bounded = T.IfLess(x, Underflow, 0.0, T.AtMost(x, Overflow));
        T n = T.Round(bounded * Log2E);
        T r = T.Fma(n, -Ln2High, bounded) + T.Fma(n, -Ln2Low, correction);
        return T.IfLess(x, Underflow, 0.0, T.Scale(ReducedMinusOne(r) + 1.0, n));
    }

    /// <summary>exp(r) - 1, for r within log(2) / 2 of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ReducedMinusOne<T>(T r) where T : struct, ILanes<T> =>
        T.Fma(r * r, Approximations.ExpRemainder(r), r);
}

/// <summary>1 - exp(-x) without cancellation; 0 for negative x.</summary>
internal readonly struct ExponentialCdfOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        // Past 40 the answer rounds to 1.
        T y = -T.AtMost(T.AtLeast(x, 0.0), 40.0);
        T n = T.Round(y * ExpOperator.Log2E);
        T r = T.Fma(n, -ExpOperator.Ln2Low, T.Fma(n, -ExpOperator.Ln2High, y));
        T power = T.Scale(1.0, n);
        return T.Fma(-power, ExpOperator.ReducedMinusOne(r), 1.0 - power);
    }
}
