using System.Numerics;
using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>
/// Functions of whole columns; each operator struct documents its own edge cases. The count is a positive multiple of
/// 32, the result may alias any column operand, and no pointer need be aligned.
/// </summary>
internal static unsafe class Columns
{
    private const int Chunk = 256;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(Operand x, double* result, int count) =>
        Map<CopyOperator>(x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Negate(Operand x, double* result, int count) =>
        Map<NegateOperator>(x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Abs(Operand x, double* result, int count) =>
        Map<AbsOperator>(x, result, count);

    public static void Square(Operand x, double* result, int count) => Multiply(x, x, result, count);

    public static void Not(Operand x, double* result, int count)
    {
        double* ones = stackalloc double[] { 1, 1, 1, 1, 1, 1, 1, 1 };
        Subtract(new Operand(ones, 0), x, result, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sqrt(Operand x, double* result, int count) =>
        Map<SqrtOperator>(x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Exp(Operand x, double* result, int count) =>
        Map<ExpOperator>(x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Log(Operand x, double* result, int count) =>
        Map<LogOperator>(x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void LogClamped(Operand x, double* result, int count) =>
        Map<LogClampedOperator>(x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void NormalCdf(Operand x, double* result, int count) =>
        Map<NormalCdfOperator>(x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void NormalPdf(Operand x, double* result, int count) =>
        Map<NormalPdfOperator>(x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void NormalQuantile(Operand x, double* result, int count)
    {
        // A long dependency chain fills the scheduler before the next vector can start; two short passes overlap.
        double* depth = stackalloc double[Chunk];
        for (int start = 0; start < count; start += Chunk)
        {
            int length = Math.Min(Chunk, count - start);
            Map<NormalQuantileOperator.Depth>(x.From(start), depth, length);
            Map<NormalQuantileOperator.FromDepth>(x.From(start), new Operand(depth, 1), result + start, length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ExponentialQuantile(Operand x, double* result, int count) =>
        Map<ExponentialQuantileOperator>(x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ExponentialCdf(Operand x, double* result, int count) =>
        Map<ExponentialCdfOperator>(x, result, count);

    public static void LogGamma(Operand x, double* result, int count) =>
        MapScalar(&GammaFunction.Log, x, result, count);

    public static void Digamma(Operand x, double* result, int count) =>
        MapScalar(&GammaFunction.Digamma, x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Operand a, Operand b, double* result, int count) =>
        Map<AddOperator>(a, b, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Subtract(Operand a, Operand b, double* result, int count) =>
        Map<SubtractOperator>(a, b, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Operand a, Operand b, double* result, int count) =>
        Map<MultiplyOperator>(a, b, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Divide(Operand a, Operand b, double* result, int count) =>
        Map<DivideOperator>(a, b, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Times(Operand a, Operand b, double* result, int count) =>
        Map<TimesOperator>(a, b, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Max(Operand a, Operand b, double* result, int count) =>
        Map<MaxOperator>(a, b, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Min(Operand a, Operand b, double* result, int count) =>
        Map<MinOperator>(a, b, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static void Pow(Operand a, Operand b, double* result, int count)
    {
        // Two passes, for the same reason as in NormalQuantile.
        double* log = stackalloc double[Chunk];
        for (int start = 0; start < count; start += Chunk)
        {
            int length = Math.Min(Chunk, count - start);
            Map<PowOperator.ReducedLog>(a.From(start), log, length);
            Map<PowOperator.FromLog>(a.From(start), b.From(start), new Operand(log, 1), result + start, length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Less(Operand a, Operand b, double* result, int count) =>
        Map<LessOperator>(a, b, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gate(Operand condition, Operand x, double* result, int count) =>
        Map<GateOperator>(condition, x, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void TriangularQuantile(Operand u, Operand mode, double* result, int count) =>
        Map<TriangularQuantileOperator>(u, mode, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void TriangularCdf(Operand x, Operand mode, double* result, int count) =>
        Map<TriangularCdfOperator>(x, mode, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void PoissonQuantile(Operand u, Operand mean, double* result, int count) =>
        Map<PoissonQuantileOperator>(u, mean, result, count);

    /// <summary>A NaN condition gives NaN; a NaN in the branch not taken does not leak.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Select(Operand condition, Operand whenTrue, Operand whenFalse, double* result, int count) =>
        Map<SelectOperator>(condition, whenTrue, whenFalse, result, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Lookup(Operand index, ReadOnlySpan<double> entries, double* result, int count)
    {
        for (int i = 0; i < count; i++)
        {
            result[i] = Lookup(index[i], entries);
        }
    }

    /// <summary>An index past an end gives the entry at that end, and NaN gives NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Lookup(double index, ReadOnlySpan<double> entries) =>
        double.IsNaN(index) ? index : entries[Math.Clamp((int)index, 0, entries.Length - 1)];

    /// <summary>The sum of coefficient times column. The result must not alias a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Linear(double* coefficients, double** columns, int terms, double* result, int count)
    {
        if (WideLanes.IsSupported)
        {
            Loops<WideLanes>.Linear(coefficients, columns, terms, result, count);
        }
        else if (Vector.IsHardwareAccelerated)
        {
            Loops<PortableLanes>.Linear(coefficients, columns, terms, result, count);
        }
        else
        {
            Loops<ScalarLane>.Linear(coefficients, columns, terms, result, count);
        }
    }

    /// <summary>Adds element i to running sum i % 8, in an order that is the same for every vector width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Accumulate(Operand x, double* lanes, int count)
    {
        if (WideLanes.IsSupported)
        {
            Loops<WideLanes>.Accumulate(x, lanes, count);
        }
        else if (Vector.IsHardwareAccelerated)
        {
            Loops<PortableLanes>.Accumulate(x, lanes, count);
        }
        else
        {
            Loops<ScalarLane>.Accumulate(x, lanes, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Map<TOperator>(Operand x, double* result, int count)
        where TOperator : struct, IUnaryOperator
    {
        if (WideLanes.IsSupported)
        {
            Loops<WideLanes>.Map<TOperator>(x, result, count);
        }
        else if (Vector.IsHardwareAccelerated)
        {
            Loops<PortableLanes>.Map<TOperator>(x, result, count);
        }
        else
        {
            Loops<ScalarLane>.Map<TOperator>(x, result, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Map<TOperator>(Operand a, Operand b, double* result, int count)
        where TOperator : struct, IBinaryOperator
    {
        if (WideLanes.IsSupported)
        {
            Loops<WideLanes>.Map<TOperator>(a, b, result, count);
        }
        else if (Vector.IsHardwareAccelerated)
        {
            Loops<PortableLanes>.Map<TOperator>(a, b, result, count);
        }
        else
        {
            Loops<ScalarLane>.Map<TOperator>(a, b, result, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Map<TOperator>(Operand a, Operand b, Operand c, double* result, int count)
        where TOperator : struct, ITernaryOperator
    {
        if (WideLanes.IsSupported)
        {
            Loops<WideLanes>.Map<TOperator>(a, b, c, result, count);
        }
        else if (Vector.IsHardwareAccelerated)
        {
            Loops<PortableLanes>.Map<TOperator>(a, b, c, result, count);
        }
        else
        {
            Loops<ScalarLane>.Map<TOperator>(a, b, c, result, count);
        }
    }

    private static void MapScalar(delegate*<double, double> function, Operand x, double* result, int count)
    {
        if (x.Step == 0)
        {
            new Span<double>(result, count).Fill(function(x[0]));
            return;
        }

        for (int i = 0; i < count; i++)
        {
            result[i] = function(x[i]);
        }
    }
}
