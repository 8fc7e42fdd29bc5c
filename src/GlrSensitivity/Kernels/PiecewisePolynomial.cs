using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GlrSensitivity.Kernels;

/// <summary>A tabulated <see cref="Curve"/>. It gives NaN on any piece that could not be fitted.</summary>
internal sealed unsafe class PiecewisePolynomial
{
    // Two AVX-512 registers hold one coefficient of this many pieces, so a lookup is a permutation and not a gather.
    private const int RegisterPieces = 16;
    private const int MostPieces = 256;
    private const int FewTerms = 12;
    private const int ManyTerms = 20;

    // Rows of _width entries, one entry a piece: starts, centres, then coefficients from the highest power down.
    private readonly double[] _rows;
    private readonly int _width;
    private readonly int _pieces;
    private readonly double _end;
    private readonly double _below;
    private readonly double _above;

    public PiecewisePolynomial(Curve curve)
    {
        List<PolynomialPiece> pieces = Fit(curve, FewTerms, RegisterPieces, allowGaps: false)
            ?? Fit(curve, ManyTerms, MostPieces, allowGaps: true)!;
        int terms = pieces[0].Coefficients.Length;
        (_pieces, _end, _below, _above) = (pieces.Count, curve.Knots[^1], curve.Below, curve.Above);
        _width = Math.Max(8, (int)BitOperations.RoundUpToPowerOf2((uint)_pieces));
        _rows = new double[(terms + 2) * _width];
        _rows.AsSpan(0, _width).Fill(double.NaN);
        for (int i = 0; i < _pieces; i++)
        {
            _rows[i] = pieces[i].Start;
            _rows[_width + i] = pieces[i].Centre;
            for (int k = 0; k < terms; k++)
            {
                _rows[(terms + 1 - k) * _width + i] = pieces[i].Coefficients[k];
            }
        }
    }

    public int Bytes => _rows.Length * sizeof(double);

    /// <summary>The result must not alias v. Both routes do the same arithmetic, and give the same bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double* v, double* result, int count)
    {
        fixed (double* rows = _rows)
        {
            if (WideLanes.IsSupported && _width <= RegisterPieces)
            {
                EvaluateByPermuting(rows, v, result, count);
            }
            else
            {
                EvaluateBySearching(rows, v, result, count);
            }
        }
    }

    /// <summary>Halves pieces until they fit, breadth first so that one bad spot cannot use up the limit.</summary>
    private static List<PolynomialPiece>? Fit(Curve curve, int terms, int limit, bool allowGaps)
    {
        var pending = new Queue<(double Start, double End)>(curve.Knots.Zip(curve.Knots.Skip(1)));
        List<PolynomialPiece> pieces = [];
        while (pending.TryDequeue(out var range))
        {
            if (PolynomialPiece.Fit(curve, range.Start, range.End, terms) is { } piece)
            {
                pieces.Add(piece);
            }
            else if (pieces.Count + pending.Count + 2 <= limit)
            {
                double middle = 0.5 * (range.Start + range.End);
                pending.Enqueue((range.Start, middle));
                pending.Enqueue((middle, range.End));
            }
            else if (allowGaps)
            {
                pieces.Add(new(range.Start, range.End, [.. Enumerable.Repeat(double.NaN, terms)]));
            }
            else
            {
                return null;
            }
        }

        pieces.Sort((left, right) => left.Start.CompareTo(right.Start));
        return pieces;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Lookup(double* row, nint secondHalf, Vector512<long> index) =>
        Avx512F.PermuteVar8x64x2(Vector512.Load(row), index, Vector512.Load(row + secondHalf));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EvaluateByPermuting(double* rows, double* v, double* result, int count)
    {
        nint width = _width, secondHalf = width - 8, pieces = _pieces;
        double* last = rows + _rows.Length;
        for (nint i = 0; i < count; i += 8)
        {
            Vector512<double> x = Vector512.Load(v + i);
            Vector512<long> index = Vector512<long>.Zero;
            for (nint piece = 1; piece < pieces; piece++)
            {
                index -= Vector512.GreaterThanOrEqual(x, Vector512.Create(rows[piece])).AsInt64();
            }

            Vector512<double> offset = x - Lookup(rows + width, secondHalf, index), square = offset * offset;
            Vector512<double> odd = Lookup(rows + 2 * width, secondHalf, index);
            Vector512<double> even = Lookup(rows + 3 * width, secondHalf, index);
            for (double* row = rows + 4 * width; row < last; row += 2 * width)
            {
                odd = Vector512.FusedMultiplyAdd(odd, square, Lookup(row, secondHalf, index));
                even = Vector512.FusedMultiplyAdd(even, square, Lookup(row + width, secondHalf, index));
            }

            Vector512<double> sum = Vector512.FusedMultiplyAdd(odd, offset, even);
            sum = Vector512.ConditionalSelect(Vector512.LessThan(x, Vector512.Create(*rows)), Vector512.Create(_below), sum);
            sum = Vector512.ConditionalSelect(Vector512.GreaterThan(x, Vector512.Create(_end)), Vector512.Create(_above), sum);
            sum.Store(result + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EvaluateBySearching(double* rows, double* v, double* result, int count)
    {
        // The search is a pass of its own, whose answers wait in the result: together the two chains would not overlap.
        nint width = _width;
        var pieces = (long*)result;
        for (nint i = 0; i < count; i++)
        {
            // Masks, since a branch on a random value is mispredicted half the time.
            nint piece = 0;
            for (nint step = width >> 1; step > 0; step >>= 1)
            {
                piece += step & -Unsafe.BitCast<bool, byte>(v[i] >= rows[piece + step]);
            }

            pieces[i] = piece;
        }

        double* last = rows + _rows.Length;
        for (nint i = 0; i < count; i++)
        {
            double* entry = rows + pieces[i];
            double x = v[i], offset = x - entry[width], square = offset * offset;
            double odd = entry[2 * width], even = entry[3 * width];
            for (entry += 4 * width; entry < last; entry += 2 * width)
            {
                odd = Fusion.MultiplyAdd(odd, square, *entry);
                even = Fusion.MultiplyAdd(even, square, entry[width]);
            }

            result[i] = x < *rows ? _below : x > _end ? _above : Fusion.MultiplyAdd(odd, offset, even);
        }
    }
}
