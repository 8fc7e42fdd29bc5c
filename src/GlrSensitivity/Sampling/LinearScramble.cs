using System.Runtime.CompilerServices;

namespace GlrSensitivity.Sampling;

/// <summary>Matoušek's scramble: digits x become Lx + e (mod 2), with L random unit lower triangular and e random.</summary>
internal static class LinearScramble
{
    /// <summary>Multiplies each direction number by L, which scrambles every point they span, and returns e.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ulong Apply(RandomStreams streams, int dimension, Span<ulong> directions)
    {
        // The shift comes first, then L column by column, so a longer list of directions extends a shorter one.
        Span<double> random = stackalloc double[RandomStreams.RoundUp(SobolTable.MaxDirections + 1)];
        streams.ForScrambling().Fill(dimension, 0, random[..RandomStreams.RoundUp(directions.Length + 1)]);

        // Direction k has no digit after its kth, so it meets only that many columns of L.
        Span<ulong> columns = stackalloc ulong[SobolTable.MaxDirections];
        for (int k = 0; k < directions.Length; k++)
        {
            columns[k] = (UnitInterval.DigitsOf(random[k + 1]) | (1UL << UnitInterval.Digits)) >> (k + 1);

            // Masks rather than branches, since the digits are unpredictable.
            long digits = (long)directions[k] << (64 - UnitInterval.Digits);
            ulong product = 0;
            foreach (ulong column in columns[..(k + 1)])
            {
                product ^= column & (ulong)(digits >> 63);
                digits <<= 1;
            }

            directions[k] = product;
        }

        return UnitInterval.DigitsOf(random[0]);
    }
}
