using System.Numerics;
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Sampling;

/// <summary>Maps 52 binary digits k to (k + 0.5) / 2^52, exactly, so that no value is 0 or 1.</summary>
internal static class UnitInterval
{
    public const int Digits = 52;

    public const ulong DigitMask = (1UL << Digits) - 1;

    /// <summary>The bits of 1.0. Joined to k they read as the double 1 + k / 2^52, which saves a conversion.</summary>
    public const ulong One = 0x3FFUL << Digits;

    /// <summary>1 − 2^−53.</summary>
    public const double Offset = 1 - (0.5 / (1L << Digits));

    /// <summary>The value of digits already joined to <see cref="One"/>.</summary>
    public static double Midpoint(ulong bits) => BitConverter.UInt64BitsToDouble(bits) - Offset;

    /// <summary>The digits k of a midpoint.</summary>
    public static ulong DigitsOf(double midpoint) => BitConverter.DoubleToUInt64Bits(midpoint + Offset) & DigitMask;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<ulong> DigitsOf(Vector<double> midpoints) =>
        Vector.AsVectorUInt64(midpoints + Vector.Create(Offset)) & Vector.Create(DigitMask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Midpoints(Vector<ulong> digits) =>
        Vector.AsVectorDouble(digits | Vector.Create(One)) - Vector.Create(Offset);
}
