using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>The fourth-order kernel (105/64)(1 − t²)²(1 − 3t²) on (−1, 1) (Müller 1984).</summary>
internal readonly struct KernelPdfOperator : IUnaryOperator
{
    public const double Height = 105.0 / 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T square = T.AtMost(x * x, 1.0), rest = 1.0 - square;
        return rest * rest * T.Fma(square, -3 * Height, Height);
    }
}

/// <summary>Its integral, which is exactly 0 and 1 beyond the ends.</summary>
internal readonly struct KernelCdfOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T t = T.AtMost(T.AtLeast(x, -1.0), 1.0), square = t * t;
        T odd = T.Fma(T.Fma(T.Fma(square, -45.0 / 64, 147.0 / 64), square, -175.0 / 64), square, KernelPdfOperator.Height);
        return T.Fma(t, odd, 0.5);
    }
}
