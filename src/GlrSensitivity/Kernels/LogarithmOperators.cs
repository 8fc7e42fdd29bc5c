using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>Replaces <c>Vector512.Log</c>, which is slower, most of all at zero and below.</summary>
internal readonly struct LogOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> =>
        T.IfLess(x, 0.0, double.NaN, LogClampedOperator.Invoke(x));

    /// <summary>log x for positive finite x; anything at all otherwise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T OfPositive<T>(T x) where T : struct, ILanes<T>
    {
        T fraction = Reduce(x, out T exponent);
        return Combine(fraction, exponent);
    }

    /// <summary>The f for which x = (1 + f) 2^exponent and 1 + f is within a factor of sqrt(2) of 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Reduce<T>(T x, out T exponent) where T : struct, ILanes<T>
    {
        T mantissa = T.Mantissa(x);
        T carry = T.IfLess(1.4142135623730951, mantissa, 1.0, 0.0);
        exponent = T.Exponent(x) + carry;
        return T.Fma(mantissa, T.Fma(carry, -0.5, 1.0), -1.0);
    }

    /// <summary>log(1 + f) + exponent * log(2), by log(1 + f) = 2 atanh(s) with s = f / (2 + f).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Combine<T>(T f, T exponent) where T : struct, ILanes<T>
    {
        // 2s = f - sf, which leaves the leading term exact.
        T s = f / (f + 2.0);
        T square = s * s;
        T small = T.Fma(s, T.Fma(square, Approximations.LogRemainder(square), -f), exponent * ExpOperator.Ln2Low);
        return T.Fma(exponent, ExpOperator.Ln2High, f + small);
    }
}

/// <summary>log x, and minus infinity at zero and below.</summary>
internal readonly struct LogClampedOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> =>
        T.IfAtMost(x, 0.0, double.NegativeInfinity, T.IfAtMost(x, double.MaxValue, LogOperator.OfPositive(x), x));
}

/// <summary>-log(1 - x) without cancellation; 0 at zero and below, infinity at one and above.</summary>
internal readonly struct ExponentialQuantileOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T f = LogOperator.Reduce(1.0 - x, out T exponent);

        // Where the reduction did nothing, f is -x, and x itself has the digits that 1 - x lost.
        T log = LogOperator.Combine(T.IfEqual(exponent, 0.0, -x, f), exponent);
        return T.IfAtMost(x, 0.0, 0.0, T.IfLess(x, 1.0, -log, x * double.PositiveInfinity));
    }
}
