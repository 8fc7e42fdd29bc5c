using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>The standard normal density; 0 where it is about to become subnormal.</summary>
internal readonly struct NormalPdfOperator : IUnaryOperator
{
    /// <summary>The tail beyond this point, 4.6e-308, is still a normal double.</summary>
    public const double Limit = 37.5;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T size = T.Abs(x);
        return T.IfLess(Limit, size, 0.0, Bell(T.AtMost(size, Limit)) * 0.3989422804014327);
    }

    /// <summary>exp(-x^2 / 2), for x within <see cref="Limit"/> of zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Bell<T>(T x) where T : struct, ILanes<T>
    {
        // The square is reduced before it is rounded; rounding it first would cost three digits in the tail.
        T half = x * -0.5;
        T n = T.Round(half * x * ExpOperator.Log2E);
        T r = T.Fma(n, -ExpOperator.Ln2Low, Fusion.Cancelling(half, x, n * -ExpOperator.Ln2High));
        return T.Scale(ExpOperator.ReducedMinusOne(r) + 1.0, n);
    }
}

/// <summary>The standard normal CDF; 0 where it is about to become subnormal.</summary>
internal readonly struct NormalCdfOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T size = T.AtMost(T.Abs(x), NormalPdfOperator.Limit);
        T tail = NormalPdfOperator.Bell(size) * Approximations.ScaledNormalTail(size);
        return T.IfLess(x, -NormalPdfOperator.Limit, 0.0, T.IfLess(x, 0.0, tail, 1.0 - tail));
    }
}

/// <summary>
/// The standard normal quantile; infinite outside (0, 1). In the variable w = -log(4p(1 - p)) one formula covers all
/// but 6 in 100,000 uniforms, so whole vectors rarely need the second.
/// </summary>
internal readonly struct NormalQuantileOperator : IUnaryOperator
{
    private const double CentreLimit = 9;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> => FromDepth.Invoke(x, Depth.Invoke(x));

    /// <summary>The first half: w from p, and 0 outside (0, 1).</summary>
    internal readonly struct Depth : IUnaryOperator
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T Invoke<T>(T x) where T : struct, ILanes<T>
        {
            T product = x * T.Fma(x, -4.0, 4.0);
            return T.IfLess(0.0, product, -LogOperator.OfPositive(product), 0.0);
        }
    }

    /// <summary>The second half: the quantile from p and w.</summary>
    internal readonly struct FromDepth : IBinaryOperator
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static T Invoke<T>(T a, T b) where T : struct, ILanes<T>
        {
            T offset = a - 0.5;
            T z = offset * Approximations.NormalQuantileCentre(b);
            if (T.AnyLess(CentreLimit, b))
            {
                T size = Approximations.NormalQuantileTail(T.Sqrt(b));
                z = T.IfLess(CentreLimit, b, T.IfLess(offset, 0.0, -size, size), z);
            }

            return T.IfAtMost(a, 0.0, double.NegativeInfinity, T.IfAtMost(1.0, a, double.PositiveInfinity, z));
        }
    }
}
