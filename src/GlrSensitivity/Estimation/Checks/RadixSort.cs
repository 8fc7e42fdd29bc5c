using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GlrSensitivity.Estimation;

/// <summary>Sorts finite keys, and gives where each was. Array.Sort takes four times as long, and was most of the witness's time.</summary>
internal static class RadixSort
{
    private const int Bits = 11;
    private const int Passes = 3;

    /// <summary>By the leading bits of each key's distance from the least, and then what those leave tied.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Sort(double[] keys)
    {
        const int Dropped = 64 - (Passes * Bits);
        const ulong Low = (1UL << Dropped) - 1;
        ulong[] words = ArrayPool<ulong>.Shared.Rent(keys.Length), spare = ArrayPool<ulong>.Shared.Rent(keys.Length);
        double least = keys.Min();
        for (int i = 0; i < keys.Length; i++)
        {
            words[i] = ((BitConverter.DoubleToUInt64Bits(keys[i] - least) << 1) & ~Low) | (uint)i;
        }

        Span<int> starts = stackalloc int[(1 << Bits) + 1];
        for (int shift = Dropped; shift < 64; shift += Bits)
        {
            starts.Clear();
            foreach (ulong word in words.AsSpan(0, keys.Length))
            {
                starts[1 + (int)((word >> shift) & ((1 << Bits) - 1))]++;
            }

            for (int digit = 1; digit < starts.Length; digit++)
            {
                starts[digit] += starts[digit - 1];
            }

            foreach (ulong word in words.AsSpan(0, keys.Length))
            {
                spare[starts[(int)((word >> shift) & ((1 << Bits) - 1))]++] = word;
            }

            (words, spare) = (spare, words);
        }

        int[] items = new int[keys.Length];
        Span<double> unsorted = MemoryMarshal.Cast<ulong, double>(spare.AsSpan());
        keys.CopyTo(unsorted);
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = unsorted[items[i] = (int)(words[i] & Low)];
        }

        for (int start = 0, end = 1; start < keys.Length; start = end++)
        {
            while (end < keys.Length && (words[end] ^ words[start]) <= Low)
            {
                end++;
            }

            if (end - start > 1 && keys.AsSpan(start..end).ContainsAnyExcept(keys[start]))
            {
                Array.Sort(keys, items, start, end - start);
            }
        }

        ArrayPool<ulong>.Shared.Return(words);
        ArrayPool<ulong>.Shared.Return(spare);
        return items;
    }
}
