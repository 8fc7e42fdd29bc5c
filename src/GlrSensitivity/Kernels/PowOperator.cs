using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary><see cref="Math.Pow"/>, except that NaN always propagates and -0 counts as 0.</summary>
internal readonly struct PowOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => FromLog.Invoke(a, b, ReducedLog.Invoke(a));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T OfNegative<T>(T a, T b, T power) where T : struct, ILanes<T>
    {
        T half = b * 0.5;
        T whole = T.IfEqual(T.Round(half), half, power, -power);
        return T.IfEqual(T.Round(b), b, whole, T.IfEqual(a, double.NegativeInfinity, power, double.NaN));
    }

    /// <summary>The first half: log |x|, less its whole multiple of log 2.</summary>
    internal readonly struct ReducedLog : IUnaryOperator
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T Invoke<T>(T x) where T : struct, ILanes<T> =>
            LogOperator.Combine(LogOperator.Reduce(T.Abs(x), out _), 0.0);
    }

    /// <summary>The second half: a^b, given the reduced log of a as c.</summary>
    internal readonly struct FromLog : ITernaryOperator
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T Invoke<T>(T a, T b, T c) where T : struct, ILanes<T>
        {
            // Exp magnifies the rounding of its argument by up to 700, so the lost part is carried along.
            T size = T.Abs(a);
            LogOperator.Reduce(size, out T exponent);
            T high = exponent * ExpOperator.Ln2High, low = T.Fma(exponent, ExpOperator.Ln2Low, c), sum = high + low;
            T log = T.IfEqual(size, 0.0, double.NegativeInfinity, T.IfAtMost(size, double.MaxValue, sum, size));
            T y = b * log;
            T error = T.IfLess(T.Abs(y), 1000.0, T.Fma(b, low - (sum - high), Fusion.Cancelling(b, log, -y)), 0.0);
            T power = ExpOperator.Invoke(T.IfEqual(y, y, y, 0.0), error);

            // Whole powers of counts must be whole, or a comparison with them would go either way.
            power = T.IfEqual(T.Round(a), a, T.IfEqual(T.Round(T.Abs(b)), b, T.Round(power), power), power);
            if (T.AnyLess(a, 0.0))
            {
                power = T.IfLess(a, 0.0, OfNegative(a, b, power), power);
            }

            return T.IfEqual(a, a, T.IfEqual(b, b, power, b), a);
        }
    }
}
