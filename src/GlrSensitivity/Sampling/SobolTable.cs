using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Sampling;

/// <summary>Joe and Kuo's direction numbers. tools/sobol_table.py writes the table and describes its layout.</summary>
internal static class SobolTable
{
    public const int Dimensions = 21_201;
    public const int MaxDirections = 32;

    private const int RecordBytes = 22;
    private const int PolynomialBits = 19;

    // Records have a fixed size and are decoded on demand, so loading is a single copy.
    private static readonly byte[] Records = Load();

    /// <summary>Writes the dimension's first direction numbers v_k = m_k / 2^k, as 52-digit binary fractions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void GetDirections(int dimension, Span<ulong> directions)
    {
        ReadOnlySpan<byte> record = Records.AsSpan(dimension * RecordBytes);
        uint polynomial = ReadBits(record, 0, PolynomialBits);
        int degree = BitOperations.Log2(polynomial);

        // The first dimension has no recurrence: it is van der Corput's sequence, with every m_k = 1.
        // Do not test degree == 0 instead: without LZCNT, the .NET 10.0.12 JIT compiles Log2(x) == 0 as always false.
        int given = dimension == 0 ? directions.Length : Math.Min(degree, directions.Length);
        for (int k = 0, offset = PolynomialBits; k < given; offset += k, k++)
        {
            ulong m = dimension == 0 ? 1 : (ReadBits(record, offset, k) << 1) | 1;
            directions[k] = m << (UnitInterval.Digits - 1 - k);
        }

        // Sobol's recurrence: v_k = a_1 v_(k-1) ^ ... ^ a_(s-1) v_(k-s+1) ^ v_(k-s) ^ (v_(k-s) / 2^s).
        for (int k = given; k < directions.Length; k++)
        {
            ulong v = directions[k - degree] >> degree;
            for (uint terms = polynomial ^ (1U << degree); terms != 0; terms &= terms - 1)
            {
                v ^= directions[k - degree + BitOperations.TrailingZeroCount(terms)];
            }

            directions[k] = v;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint ReadBits(ReadOnlySpan<byte> record, int offset, int width) =>
        (BinaryPrimitives.ReadUInt32LittleEndian(record[(offset >> 3)..]) >> (offset & 7)) & ((1U << width) - 1);

    private static byte[] Load()
    {
        using Stream stream = typeof(SobolTable).Assembly.GetManifestResourceStream("GlrSensitivity.Sampling.JoeKuo.bin")!;
        byte[] records = GC.AllocateUninitializedArray<byte>((int)stream.Length);
        stream.ReadExactly(records);
        return records;
    }
}
