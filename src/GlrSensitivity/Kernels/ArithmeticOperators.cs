using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

internal readonly struct CopyOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> => x;
}

internal readonly struct NegateOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> => -x;
}

internal readonly struct AbsOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> => T.Abs(x);
}

internal readonly struct SqrtOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T> => T.Sqrt(x);
}

internal readonly struct AddOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => a + b;
}

internal readonly struct SubtractOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => a - b;
}

internal readonly struct MultiplyOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => a * b;
}

internal readonly struct DivideOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => a / b;
}

/// <summary>A product in which zero beats NaN and infinity.</summary>
internal readonly struct TimesOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> =>
        T.IfEqual(a, 0.0, 0.0, T.IfEqual(b, 0.0, 0.0, a * b));
}

internal readonly struct MaxOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => T.IfEqual(b, b, T.AtLeast(a, b), b);
}

internal readonly struct MinOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => T.IfEqual(b, b, T.AtMost(a, b), b);
}

/// <summary>1 or 0; NaN if either side is NaN.</summary>
internal readonly struct LessOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> =>
        T.IfLess(a, b, 1.0, T.IfAtMost(b, a, 0.0, double.NaN));
}

/// <summary>b where a is 1; 0 where a is 0, whatever b is; NaN where a is NaN.</summary>
internal readonly struct GateOperator : IBinaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b) where T : struct, ILanes<T> => T.IfEqual(a, 0.0, 0.0, a * b);
}

/// <summary>b where a is 1, c where a is 0, NaN where a is NaN.</summary>
internal readonly struct SelectOperator : ITernaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b, T c) where T : struct, ILanes<T> => T.IfEqual(a, 0.0, c, T.IfEqual(a, a, b, a));
}

internal readonly struct FloorOperator : IUnaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T x) where T : struct, ILanes<T>
    {
        T nearest = T.Round(x);
        return T.IfLess(x, nearest, nearest - 1.0, nearest);
    }
}

/// <summary>a, kept between b and c.</summary>
internal readonly struct WithinOperator : ITernaryOperator
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Invoke<T>(T a, T b, T c) where T : struct, ILanes<T> => T.AtMost(T.AtLeast(a, b), c);
}
