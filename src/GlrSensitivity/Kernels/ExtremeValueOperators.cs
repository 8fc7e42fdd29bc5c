using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>-log(1 - exp(-x)), which turns -log(1 - u) into -log u and back. Infinite at zero and below.</summary>
internal readonly struct MirrorOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T small = -LogClampedOperator.Invoke(ExponentialCdfOperator.Invoke(x));
        return T.IfLess(x, 0.7, small, ExponentialQuantileOperator.Invoke(ExpOperator.Invoke(-x)));
    }
}

/// <summary>(exp(a b) - 1) / b, which is a at b = 0.</summary>
internal readonly struct ShapedExpOperator : IBinaryOperator
{
    /// <summary>Within this of zero, the series for exp needs no reduction.</summary>
    public const double Near = 0.34;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T>
    {
        T t = a * b;
        T series = T.Fma(a * t, Approximations.ExpRemainder(t), a);
        return T.IfEqual(b, 0.0, a, T.IfLess(T.Abs(t), Near, series, (ExpOperator.Invoke(t) - 1.0) / b));
    }
}

/// <summary>The derivative of <see cref="ShapedExpOperator"/> in b: (1 + (t - 1) exp t) / b^2, with t = a b.</summary>
internal readonly struct ShapedExpByShapeOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T>
    {
        T t = T.IfEqual(b, 0.0, 0.0, T.AtLeast(a * b, -1e3));
        T series = a * a * T.Fma(t - 1.0, Approximations.ExpRemainder(t), 1.0);
        return T.IfLess(T.Abs(t), ShapedExpOperator.Near, series, T.Fma(t - 1.0, ExpOperator.Invoke(t), 1.0) / (b * b));
    }
}

/// <summary>log(1 + a b) / b, the inverse of <see cref="ShapedExpOperator"/> in a. Infinite past its range.</summary>
internal readonly struct ShapedLogOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T>
    {
        // With w = 1 + a b as rounded, log(w) / (w - 1) is accurate although neither part is.
        T w = T.Fma(a, b, 1.0), log = LogClampedOperator.Invoke(w);
        T near = T.IfEqual(w, 1.0, a, a * (log / (w - 1.0)));
        return T.IfEqual(b, 0.0, a, T.IfLess(T.Abs(w - 1.0), 0.5, near, log / b));
    }
}
