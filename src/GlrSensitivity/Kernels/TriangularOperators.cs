using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>The quantile at probability a of the triangular law on [0, 1] with mode b.</summary>
internal readonly struct TriangularQuantileOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T>
    {
        T u = T.AtMost(T.AtLeast(a, 0.0), 1.0);
        T root = T.Sqrt(T.IfAtMost(u, b, u * b, (1.0 - u) * (1.0 - b)));

        // 1 - root, in a form that does not cancel when u and the mode are both small.
        return T.IfAtMost(u, b, root, T.Fma(b, 1.0 - u, u) / (1.0 + root));
    }
}

/// <summary>The CDF at a of the triangular law on [0, 1] with mode b.</summary>
internal readonly struct TriangularCdfOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T>
    {
        T x = T.AtMost(T.AtLeast(a, 0.0), 1.0);
        T rest = 1.0 - b;

        // Past the mode: its mass b plus a trapezium, which does not cancel when both are small.
        T ratio = T.IfLess(x, b, x * x, (x - b) * (1.0 - x + rest)) / T.IfLess(x, b, b, rest);
        return T.IfEqual(x, 1.0, T.Fma(b, 0.0, 1.0), T.IfLess(x, b, ratio, T.AtMost(b + ratio, 1.0)));
    }
}
