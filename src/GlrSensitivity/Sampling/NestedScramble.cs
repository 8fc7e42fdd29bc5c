using System.Numerics;
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Sampling;

/// <summary>
/// Owen's scramble ("Randomly Permuted (t,m,s)-Nets and (t,s)-Sequences"): each digit is flipped by a coin that belongs
/// to the digits before it. A keyed hash of those digits stands for the tree of coins, which is too large to store.
/// </summary>
internal static class NestedScramble
{
    /// <summary>A Sobol point has no later digits, so the rest are all functions of these.</summary>
    private const int Digits = 32;

    private const int Rest = UnitInterval.Digits - Digits;

    /// <summary>Scrambles plain Sobol coordinates in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Apply(RandomStreams streams, int dimension, Span<double> values)
    {
        Span<double> spare = stackalloc double[RandomStreams.RoundUp(Digits + 1)];
        streams.ForScrambling().Fill(dimension, 0, spare);
        Span<uint> keys = stackalloc uint[Digits + 1];
        for (int k = 0; k < keys.Length; k++)
        {
            keys[k] = (uint)UnitInterval.DigitsOf(spare[k]);
        }

        for (; values.Length >= Vector<uint>.Count; values = values[Vector<uint>.Count..])
        {
            Scramble(keys, values);
        }

        if (!values.IsEmpty)
        {
            values.CopyTo(spare);
            Scramble(keys, spare);
            spare[..values.Length].CopyTo(values);
        }
    }

    /// <summary>Scrambles the first values, as many as a vector has 32-bit lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scramble(ReadOnlySpan<uint> keys, Span<double> values)
    {
        Span<double> later = values[Vector<double>.Count..];
        Vector<uint> digits = Vector.Narrow(
            UnitInterval.DigitsOf(new Vector<double>(values)) >> Rest, UnitInterval.DigitsOf(new Vector<double>(later)) >> Rest);

        // From the last digit to the first, each flip enters at the top and moves down to its place.
        Vector<uint> flips = Vector<uint>.Zero, before = digits;
        for (int k = Digits - 1; k >= 0; k--)
        {
            before >>= 1;
            flips = (flips >> 1) | (Hash(before, keys[k]) & Vector.Create(1U << 31));
        }

        Vector.Widen(digits ^ flips, out Vector<ulong> first, out Vector<ulong> second);
        Vector.Widen(Hash(digits, keys[Digits]) >> (32 - Rest), out Vector<ulong> firstRest, out Vector<ulong> secondRest);
        UnitInterval.Midpoints((first << Rest) | firstRest).CopyTo(values);
        UnitInterval.Midpoints((second << Rest) | secondRest).CopyTo(later);
    }

    /// <summary>The finaliser of Appleby's MurmurHash3, less its last step, which does not change the high bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Hash(Vector<uint> x, uint key)
    {
        x ^= Vector.Create(key);
        x = (x ^ (x >> 16)) * 0x85EBCA6B;
        return (x ^ (x >> 13)) * 0xC2B2AE35;
    }
}
