using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GlrSensitivity.Sampling;

/// <summary>Eight lanes, for processors with AVX-512.</summary>
internal readonly record struct Words512(Vector512<ulong> Lanes) : IWords<Words512>
{
    public static bool IsAccelerated => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;

    public static int Count => Vector512<ulong>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Words512 operator ^(Words512 left, Words512 right) => new(left.Lanes ^ right.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Words512 operator <<(Words512 value, int bits) => new(value.Lanes << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Words512 operator >>(Words512 value, int bits) => new(value.Lanes >> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Words512 operator &(Words512 left, Words512 right) => new(left.Lanes & right.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Words512 Broadcast(ulong value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Words512 Sequence(ulong first) => new(Vector512.Create(first) + Vector512<ulong>.Indices);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Words512 Load(ref readonly ulong source) => new(Vector512.LoadUnsafe(in source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Words512 MultiplyLow(Words512 value, uint factor) =>
        new(Avx512F.Multiply(value.Lanes.AsUInt32(), Vector512.Create(factor)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreMidpoints(ref double destination, int offset) =>
        (Lanes.AsDouble() - Vector512.Create(UnitInterval.Offset)).StoreUnsafe(ref destination, (nuint)offset);
}
