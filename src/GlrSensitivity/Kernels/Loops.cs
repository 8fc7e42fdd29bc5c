using System.Runtime.CompilerServices;

namespace GlrSensitivity.Kernels;

/// <summary>The loops behind <see cref="Columns"/>, written once for every vector width.</summary>
internal static unsafe class Loops<T> where T : struct, ILanes<T>
{
    // Each loop is compiled alone, so that the JIT's inlining budget is spent on its operator and nothing else.
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    [MethodImpl(Hot)]
    public static void Map<TOperator>(Operand x, double* result, int count) where TOperator : struct, IUnaryOperator
    {
        double* source = x.Pointer;
        nint stride = x.Step * T.Count;
        for (double* end = result + count; result < end; result += T.Count, source += stride)
        {
            T.Store(TOperator.Invoke(T.Load(source)), result);
        }
    }

    [MethodImpl(Hot)]
    public static void Map<TOperator>(Operand a, Operand b, double* result, int count)
        where TOperator : struct, IBinaryOperator
    {
        double* left = a.Pointer, right = b.Pointer;
        nint leftStride = a.Step * T.Count, rightStride = b.Step * T.Count;
        for (double* end = result + count; result < end; result += T.Count, left += leftStride, right += rightStride)
        {
            T.Store(TOperator.Invoke(T.Load(left), T.Load(right)), result);
        }
    }

    [MethodImpl(Hot)]
    public static void Map<TOperator>(Operand a, Operand b, Operand c, double* result, int count)
        where TOperator : struct, ITernaryOperator
    {
        for (nint i = 0; i < count; i += T.Count)
        {
            T first = T.Load(a.Pointer + i * a.Step), second = T.Load(b.Pointer + i * b.Step);
            T.Store(TOperator.Invoke(first, second, T.Load(c.Pointer + i * c.Step)), result + i);
        }
    }

    [MethodImpl(Hot)]
    public static void Linear(double* coefficients, double** columns, int terms, double* result, int count)
    {
        // Eight independent sums keep two FMA units of latency four busy.
        nint n = T.Count, i = 0;
        for (; i + 8 * n <= count; i += 8 * n)
        {
            T s0 = 0.0, s1 = 0.0, s2 = 0.0, s3 = 0.0, s4 = 0.0, s5 = 0.0, s6 = 0.0, s7 = 0.0;
            for (nint term = 0; term < terms; term++)
            {
                T c = coefficients[term];
                double* x = columns[term] + i;
                s0 = T.Fma(c, T.Load(x), s0);
                s1 = T.Fma(c, T.Load(x + n), s1);
                s2 = T.Fma(c, T.Load(x + 2 * n), s2);
                s3 = T.Fma(c, T.Load(x + 3 * n), s3);
                s4 = T.Fma(c, T.Load(x + 4 * n), s4);
                s5 = T.Fma(c, T.Load(x + 5 * n), s5);
                s6 = T.Fma(c, T.Load(x + 6 * n), s6);
                s7 = T.Fma(c, T.Load(x + 7 * n), s7);
            }

            StoreFour(s0, s1, s2, s3, result + i);
            StoreFour(s4, s5, s6, s7, result + i + 4 * n);
        }

        for (; i < count; i += 4 * n)
        {
            T s0 = 0.0, s1 = 0.0, s2 = 0.0, s3 = 0.0;
            for (nint term = 0; term < terms; term++)
            {
                T c = coefficients[term];
                double* x = columns[term] + i;
                s0 = T.Fma(c, T.Load(x), s0);
                s1 = T.Fma(c, T.Load(x + n), s1);
                s2 = T.Fma(c, T.Load(x + 2 * n), s2);
                s3 = T.Fma(c, T.Load(x + 3 * n), s3);
            }

            StoreFour(s0, s1, s2, s3, result + i);
        }
    }

    [MethodImpl(Hot)]
    public static void Accumulate(Operand x, double* lanes, int count)
    {
        nint row = 8 * x.Step;
        for (int lane = 0; lane < 8; lane += T.Count)
        {
            T s0 = 0.0, s1 = 0.0, s2 = 0.0, s3 = 0.0;
            double* source = x.Pointer + lane;
            for (int i = 0; i < count; i += 32, source += 4 * row)
            {
                s0 += T.Load(source);
                s1 += T.Load(source + row);
                s2 += T.Load(source + 2 * row);
                s3 += T.Load(source + 3 * row);
            }

            T.Store(T.Load(lanes + lane) + ((s0 + s1) + (s2 + s3)), lanes + lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreFour(T s0, T s1, T s2, T s3, double* target)
    {
        T.Store(s0, target);
        T.Store(s1, target + T.Count);
        T.Store(s2, target + 2 * T.Count);
        T.Store(s3, target + 3 * T.Count);
    }
}
