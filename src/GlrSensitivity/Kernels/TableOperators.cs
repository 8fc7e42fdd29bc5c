using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>x / (1 - x); 0 at zero and below, infinity at one and above.</summary>
internal readonly struct OddsOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> => T.AtLeast(x, 0.0) / T.AtLeast(1.0 - x, 0.0);
}

internal readonly struct LogisticOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> => 1.0 / (1.0 + ExpOperator.Invoke(-x));
}

/// <summary>log(1 + |x|), to absolute accuracy.</summary>
internal readonly struct LogOnePlusSizeOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> => LogClampedOperator.Invoke(1.0 + T.Abs(x));
}

/// <summary>a, negated where b is negative.</summary>
internal readonly struct WithSignOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => T.IfLess(b, 0.0, -a, a);
}

/// <summary>x / (1 + |x|), also at infinity.</summary>
internal readonly struct SaturateOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T bounded = T.AtMost(T.AtLeast(x, -1e300), 1e300);
        return bounded / (1.0 + T.Abs(bounded));
    }
}

/// <summary>The normal score of size a that belongs to probability b.</summary>
internal readonly struct SignedScoreOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => T.IfLess(b, 0.5, -a, a);
}
