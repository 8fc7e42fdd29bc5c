using System.Runtime.CompilerServices;
using GlrSensitivity.Execution;
using GlrSensitivity.Kernels;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Benchmarks;

/// <summary>
/// CGLRQ-1 on the network, derived by hand and written as fused vector loops over buffers that are reused: the practical
/// limit. It shares the library's points, special functions and selection, so the gap is the cost of being general.
/// </summary>
internal sealed unsafe class FusedNetwork
{
    private const int Count = Workloads.PeerSamples;
    private const int Block = 256;

    /// <summary>Three starts of the last activity, the weight, and the output.</summary>
    private readonly double[] kept = GC.AllocateArray<double>(5 * Count, pinned: true);

    public double[] Run(int seed) => WideLanes.IsSupported ? Run<WideLanes>(seed) : Run<PortableLanes>(seed);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Simulate<T>(double* u, double* output)
        where T : struct, ILanes<T>
    {
        for (int i = 0; i < Block; i += T.Count)
        {
            T y1 = T.Load(u + i), y2 = T.Load(u + Block + i), y3 = T.Load(u + (2 * Block) + i);
            T y4 = ExpOperator.Invoke(T.Load(u + (3 * Block) + i)), y5 = ExpOperator.Invoke(T.Load(u + (4 * Block) + i));
            T first = T.AtLeast(y4, y3 + y5), second = y2 + y5, start = T.AtLeast(y1 + first, second);
            T.Store(start, output + i);
            T.Store(T.AtLeast(first, second), output + Count + i);
            T.Store(y1 + first, output + (2 * Count) + i);
            T.Store(1.0 - y1, output + (3 * Count) + i);
            T.Store(start + ExpOperator.Invoke(T.Load(u + (5 * Block) + i)), output + (4 * Count) + i);
        }
    }

    /// <summary>Σ Φ(log(q − start)), plain and weighted. Two short loops pipeline better than one long one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Plain, double Weighted) Smooth<T>(double q, double* starts, double* weights, double* scratch)
        where T : struct, ILanes<T>
    {
        (T plain, T weighted) = (0.0, 0.0);
        for (int at = 0; at < Count; at += Block)
        {
            for (int i = 0; i < Block; i += T.Count)
            {
                T.Store(LogClampedOperator.Invoke(q - T.Load(starts + at + i)), scratch + i);
            }

            for (int i = 0; i < Block; i += T.Count)
            {
                T p = NormalCdfOperator.Invoke(T.Load(scratch + i));
                (plain, weighted) = (plain + p, T.Fma(p, T.Load(weights + at + i), weighted));
            }
        }

        T.Store(plain, scratch);
        T.Store(weighted, scratch + T.Count);
        (double first, double second) = (0, 0);
        for (int lane = 0; lane < T.Count; lane++)
        {
            (first, second) = (first + scratch[lane], second + scratch[T.Count + lane]);
        }

        return (first, second);
    }

    private double[] Run<T>(int seed)
        where T : struct, ILanes<T>
    {
        IPointSet points = new ScrambledSobol().CreateSet(seed, 0, 6, Count);
        double* memory = stackalloc double[(6 * Block) + 8];
        double* u = (double*)(((nint)memory + 63) & ~63), columns = (double*)Unsafe.AsPointer(ref kept[0]);
        for (int at = 0; at < Count; at += Block)
        {
            for (int dimension = 0; dimension < 6; dimension++)
            {
                points.Fill(dimension, at, new Span<double>(u + (dimension * Block), Block));
            }

            Columns.ExponentialQuantile(new Operand(u, 1), u, 3 * Block);
            Columns.NormalQuantile(new Operand(u + (3 * Block), 1), u + (3 * Block), 3 * Block);
            Simulate<T>(u, columns + at);
        }

        long[] ranks = Array.ConvertAll(Workloads.Levels, level => (long)Math.Ceiling(level * Count));
        return [.. Selection.Of(kept.AsSpan(4 * Count), ranks)!.Select(q =>
        {
            (double Plain, double Weighted) At(int start) =>
                Smooth<T>(q.Value, columns + (start * Count), columns + (3 * Count), u);
            (double plain, double weighted) = At(0);
            return -weighted / (At(1).Plain + At(2).Plain - (2 * plain));
        })];
    }
}
