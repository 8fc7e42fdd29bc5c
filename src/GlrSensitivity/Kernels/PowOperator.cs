using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary><see cref="Math.Pow"/>, except that NaN always propagates and -0 counts as 0.</summary>
internal readonly struct PowOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T>
    {
        T size = T.Abs(a);
        T log = Logarithm(size, out T logError);
        log = T.IfEqual(size, 0.0, double.NegativeInfinity, T.IfAtMost(size, double.MaxValue, log, size));

        // Exp magnifies the rounding of its argument by up to 700, so the lost part is carried along.
        T y = TimesOperator.Invoke(b, log);
        T error = T.IfLess(T.Abs(y), 1000.0, T.Fma(b, logError, T.Fma(b, log, -y)), 0.0);
        T power = ExpOperator.Invoke(y, T.IfEqual(y, 0.0, 0.0, error));

        // Whole powers of counts must be whole, or a comparison with them would go either way.
        power = T.IfEqual(T.Round(a), a, T.IfEqual(T.Round(T.Abs(b)), b, T.Round(power), power), power);
        if (T.AnyLess(a, 0.0))
        {
            power = T.IfLess(a, 0.0, OfNegative(a, b, power), power);
        }

        return T.IfEqual(a, a, T.IfEqual(b, b, power, b), a);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Logarithm<T>(T x, out T error) where T : struct, ILanes<T>
    {
        T f = LogOperator.Reduce(x, out T exponent);
        T high = exponent * ExpOperator.Ln2High;
        T low = T.Fma(exponent, ExpOperator.Ln2Low, LogOperator.Combine(f, 0.0));
        T sum = high + low;
        error = low - (sum - high);
        return sum;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static T OfNegative<T>(T a, T b, T power) where T : struct, ILanes<T>
    {
        T half = b * 0.5;
        T whole = T.IfEqual(T.Round(half), half, power, -power);
        return T.IfEqual(T.Round(b), b, whole, T.IfEqual(a, double.NegativeInfinity, power, double.NaN));
    }
}
