using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>
/// Replaces <c>Vector512.Sin</c>, which has no one-lane form with the same bits, so results would depend on the vector width.
/// </summary>
internal readonly struct SinOperator : IUnaryOperator
{
    // With Math.PI these give pi to 160 bits, which keeps the relative accuracy beside a zero.
    private const double PiMiddle = 1.2246467991473532e-16;
    private const double PiLow = -2.9947698097183397e-33;

    /// <summary>Past this, doubles are too far apart for an angle to mean anything, and the result is NaN.</summary>
    private const double Largest = 1e15;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T turns = T.Round(x * (1 / Math.PI));
        return Reduced(x, turns, turns);
    }

    /// <summary>sin(x - turns * pi), negated where the parity is odd.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Reduced<T>(T x, T turns, T parity) where T : struct, ILanes<T>
    {
        T r = T.Fma(turns, -PiLow, Fusion.Cancelling(turns, -PiMiddle, Fusion.Cancelling(turns, -Math.PI, x)));
        T s = r * r;

        // Taylor's series, whose next term is 1e-18 at pi / 2.
        T sum = T.Fma(s, 1 / 51090942171709440000.0, -1 / 121645100408832000.0);
        sum = T.Fma(s, T.Fma(s, T.Fma(s, sum, 1 / 355687428096000.0), -1 / 1307674368000.0), 1 / 6227020800.0);
        sum = T.Fma(s, T.Fma(s, T.Fma(s, sum, -1 / 39916800.0), 1 / 362880.0), -1 / 5040.0);
        sum = T.Fma(s, T.Fma(s, sum, 1 / 120.0), -1 / 6.0);
        T sine = T.AtLeast(T.AtMost(T.Fma(r * s, sum, r), 1.0), -1.0);
        T half = parity * 0.5;
        return T.IfLess(Largest, T.Abs(x), double.NaN, T.IfEqual(half, T.Round(half), sine, -sine));
    }
}

internal readonly struct CosOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T next = T.Round(T.Fma(x, 1 / Math.PI, 0.5));
        return T.IfEqual(x, 0.0, 1.0, SinOperator.Reduced(x, next - 0.5, next));
    }
}

internal readonly struct AtanOperator : IUnaryOperator
{
    private const double TanEighthPi = 0.41421356237309503;

    /// <summary>Enough terms of Gregory's series for 1e-17 at tan(pi / 8).</summary>
    private const int Terms = 20;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        // The angle is measured from the nearest of 0, pi / 4 and pi / 2.
        T size = T.Abs(x);
        T rise = T.IfLess(1 / TanEighthPi, size, -1.0, T.IfLess(TanEighthPi, size, size - 1.0, size));
        T run = T.IfLess(1 / TanEighthPi, size, size, T.IfLess(TanEighthPi, size, size + 1.0, 1.0));
        T origin = T.IfLess(1 / TanEighthPi, size, Math.PI / 2, T.IfLess(TanEighthPi, size, Math.PI / 4, 0.0));
        T r = rise / run, s = r * r, fourth = s * s, even = 0.0, odd = 0.0;
        for (int k = Terms; k > 0; k -= 2)
        {
            even = T.Fma(even, fourth, Reciprocals[k]);
            odd = T.Fma(odd, fourth, Reciprocals[k - 1]);
        }

        T angle = origin + T.Fma(r * s, T.Fma(even, s, -odd), r);
        return T.IfLess(x, 0.0, -angle, angle);
    }

    private static ReadOnlySpan<double> Reciprocals =>
    [
        1, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21,
        1.0 / 23, 1.0 / 25, 1.0 / 27, 1.0 / 29, 1.0 / 31, 1.0 / 33, 1.0 / 35, 1.0 / 37, 1.0 / 39, 1.0 / 41,
    ];
}

internal readonly struct TanhOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T rise = ExponentialCdfOperator.Invoke(T.Abs(x) * 2.0);
        return WithSignOperator.Invoke(rise / (2.0 - rise), x);
    }
}
