using System.Runtime.CompilerServices;

namespace GlrSensitivity.Sampling;

/// <summary>One lane, for processors without vector instructions.</summary>
internal readonly record struct ScalarWords(ulong Lanes) : IWords<ScalarWords>
{
    public static int Count => 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarWords operator ^(ScalarWords left, ScalarWords right) => new(left.Lanes ^ right.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarWords operator <<(ScalarWords value, int bits) => new(value.Lanes << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarWords operator >>(ScalarWords value, int bits) => new(value.Lanes >> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarWords operator &(ScalarWords left, ScalarWords right) => new(left.Lanes & right.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarWords Broadcast(ulong value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarWords Sequence(ulong first) => new(first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarWords Load(ref readonly ulong source) => new(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ScalarWords MultiplyLow(ScalarWords value, uint factor) => new((ulong)(uint)value.Lanes * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreMidpoints(ref double destination, int offset) =>
        Unsafe.Add(ref destination, offset) = UnitInterval.Midpoint(Lanes);
}
