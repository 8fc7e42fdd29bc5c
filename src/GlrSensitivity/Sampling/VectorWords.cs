using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GlrSensitivity.Sampling;

/// <summary>As many lanes as the runtime's portable vector has.</summary>
internal readonly record struct VectorWords(Vector<ulong> Lanes) : IWords<VectorWords>
{
    public static bool IsAccelerated => Vector.IsHardwareAccelerated && Count <= Words512.Count;

    public static int Count => Vector<ulong>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorWords operator ^(VectorWords left, VectorWords right) => new(left.Lanes ^ right.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorWords operator <<(VectorWords value, int bits) => new(value.Lanes << bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorWords operator >>(VectorWords value, int bits) => new(value.Lanes >> bits);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorWords operator &(VectorWords left, VectorWords right) => new(left.Lanes & right.Lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorWords Broadcast(ulong value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorWords Sequence(ulong first) => new(Vector.Create(first) + Vector<ulong>.Indices);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorWords Load(ref readonly ulong source) => new(Vector.LoadUnsafe(in source));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorWords MultiplyLow(VectorWords value, uint factor)
    {
        // The portable API has no widening multiply, and its full 64-bit product costs three of these.
        if (Avx2.IsSupported && Count == Vector256<ulong>.Count)
        {
            return new(Avx2.Multiply(value.Lanes.AsVector256().AsUInt32(), Vector256.Create(factor)).AsVector());
        }

        return new((value.Lanes & Vector.Create<ulong>(uint.MaxValue)) * factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void StoreMidpoints(ref double destination, int offset) =>
        (Vector.AsVectorDouble(Lanes) - Vector.Create(UnitInterval.Offset)).StoreUnsafe(ref destination, (nuint)offset);
}
