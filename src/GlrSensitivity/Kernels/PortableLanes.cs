using System.Numerics;
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>The lanes of <c>Vector&lt;double&gt;</c>. Gives the same bits as <see cref="WideLanes"/>.</summary>
internal readonly unsafe struct PortableLanes : ILanes<PortableLanes>
{
    private const double SmallestNormal = 2.2250738585072014e-308;
    private const double TwoTo52 = 4503599627370496;
    private const long FractionBits = (1L << 52) - 1;

    private readonly Vector<double> _value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PortableLanes(Vector<double> value) => _value = value;

    public static int Count => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator PortableLanes(double value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator +(PortableLanes a, PortableLanes b) => new(a._value + b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator -(PortableLanes a, PortableLanes b) => new(a._value - b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a._value * b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator /(PortableLanes a, PortableLanes b) => new(a._value / b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes operator -(PortableLanes x) => new(-x._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Load(double* source) => new(Vector.Load(source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(PortableLanes x, double* target) => x._value.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Fma(PortableLanes a, PortableLanes b, PortableLanes c) =>
        new(Fusion.IsSupported ? Vector.FusedMultiplyAdd(a._value, b._value, c._value) : (a._value * b._value) + c._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Abs(PortableLanes x) => new(Vector.Abs(x._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Sqrt(PortableLanes x) => new(Vector.SquareRoot(x._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Round(PortableLanes x)
    {
        if (Fusion.IsSupported)
        {
            return new(Vector.Round(x._value));
        }

        // NativeAOT's default instruction set cannot round either, and would make a call for each lane.
        Vector<double> size = Vector.Abs(x._value), large = Vector.Create(TwoTo52);
        Vector<double> rounded = (size + large - large) | (x._value ^ size);
        return new(Vector.ConditionalSelect(Vector.LessThan(size, large), rounded, x._value));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes AtLeast(PortableLanes x, PortableLanes bound) => new(Vector.MaxNative(bound._value, x._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes AtMost(PortableLanes x, PortableLanes bound) => new(Vector.MinNative(bound._value, x._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes IfLess(PortableLanes a, PortableLanes b, PortableLanes then, PortableLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes IfAtMost(PortableLanes a, PortableLanes b, PortableLanes then, PortableLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThanOrEqual(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes IfEqual(PortableLanes a, PortableLanes b, PortableLanes then, PortableLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.Equals(a._value, b._value), then._value, otherwise._value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyLess(PortableLanes a, PortableLanes b) => Vector.LessThanAny(a._value, b._value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Scale(PortableLanes x, PortableLanes n)
    {
        // Two factors, since 2^n alone may be out of range when the product is not. Adding 1.5 · 2⁵² rounds.
        Vector<double> half = (n._value * 0.5) + Vector.Create(1.5 * TwoTo52) - Vector.Create(1.5 * TwoTo52);
        return new(x._value * PowerOfTwo(half) * PowerOfTwo(n._value - half));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Exponent(PortableLanes x)
    {
        Vector<double> field = Vector.AsVectorDouble(NormalBits(x._value) >>> 52) | Vector.Create(TwoTo52);
        return new(field - Vector.Create(TwoTo52 + 1023) - (IsTiny(x._value) & Vector.Create(52.0)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PortableLanes Mantissa(PortableLanes x) =>
        new(Vector.AsVectorDouble(NormalBits(x._value) & Vector.Create(FractionBits)) | Vector<double>.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> PowerOfTwo(Vector<double> n) =>
        Vector.AsVectorDouble(Vector.AsVectorInt64(n + Vector.Create(TwoTo52 + 1023)) << 52);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> IsTiny(Vector<double> x) => Vector.LessThan<double>(x, Vector.Create(SmallestNormal));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> NormalBits(Vector<double> x) =>
        Vector.AsVectorInt64(Vector.ConditionalSelect(IsTiny(x), x * TwoTo52, x));
}
