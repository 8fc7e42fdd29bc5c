using System.Buffers;
using System.Runtime.CompilerServices;
using GlrSensitivity.Graphs;

namespace GlrSensitivity.Execution;

/// <summary>Exact order statistics without sorting. Ranks count from 1; each answer comes with its ties.</summary>
internal static class Selection
{
    private const int Cells = 4096;

    /// <summary>
    /// From kept values where they fit, otherwise by narrowing histograms, in memory and traffic of fixed size.
    /// </summary>
    /// <param name="sample">The points.</param>
    /// <param name="key">What to order.</param>
    /// <param name="ranks">Which order statistics.</param>
    /// <param name="guide">Some values of the key, to place the first bins.</param>
    /// <returns>Null if a value is not finite.</returns>
    public static Found[]? Of(Sample sample, Node key, long[] ranks, Func<double[]> guide)
    {
        if (key.IsFixed)
        {
            return double.IsFinite(key.Value) ? Array.ConvertAll(ranks, _ => new Found(key.Value, 0, sample.Layout.Total)) : null;
        }

        return sample.TryKept(key, out ReadOnlyMemory<double> values)
            ? Of(values.Span, ranks)
            : HistogramSelection.Of(sample, key, key.Graph.One, Array.ConvertAll(ranks, rank => (double)rank), guide());
    }

    /// <summary>Counts the values into cells, then sorts only the cells that hold a wanted rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Found[]? Of(ReadOnlySpan<double> values, long[] ranks)
    {
        ushort[] rented = ArrayPool<ushort>.Shared.Rent(values.Length);
        Span<ushort> cells = rented.AsSpan(0, values.Length);
        Span<int> counts = stackalloc int[Cells];
        bool finite = CountIntoCells(values, cells, counts);
        (int listed, long[] skipped) = ReserveStretches(counts, ranks);

        double[] list = new double[listed];
        for (int i = 0; i < values.Length; i++)
        {
            if (counts[cells[i]] >= 0)
            {
                list[counts[cells[i]]++] = values[i];
            }
        }

        ArrayPool<ushort>.Shared.Return(rented);
        Array.Sort(list);
        return finite ? [.. ranks.Select((rank, k) => InSorted(list, rank - skipped[k], skipped[k]))] : null;
    }

    /// <summary>The order statistic of a sorted list that follows <paramref name="before"/> smaller values.</summary>
    public static Found InSorted(double[] sorted, long rank, long before = 0)
    {
        double value = sorted[rank - 1];
        int first = CountBelow(sorted, value);
        return new Found(value, before + first, CountBelow(sorted, Math.BitIncrement(value)) - first);
    }

    public static int CountBelow(ReadOnlySpan<double> sorted, double value)
    {
        int low = 0;
        for (int high = sorted.Length; low < high;)
        {
            int middle = (low + high) >>> 1;
            (low, high) = sorted[middle] < value ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Cells of equal width over the range of a few scattered values.</summary>
    private static (double Origin, double Scale) Grid(ReadOnlySpan<double> values)
    {
        const int PrimeStride = 7919;
        double[] some = new double[Math.Min(values.Length, 128)];
        for (int i = 0; i < some.Length; i++)
        {
            some[i] = values[(int)((long)i * PrimeStride % values.Length)];
        }

        Array.Sort(some);
        double scale = (Cells - 1) / (some[^Math.Min(2, some.Length)] - some[0]);
        return (some[0], double.IsFinite(scale) ? scale : 0);
    }

    /// <summary>Fills in each value's cell and each cell's count. False if a value is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool CountIntoCells(ReadOnlySpan<double> values, Span<ushort> cells, Span<int> counts)
    {
        (double origin, double scale) = Grid(values);
        bool finite = true;

        // Known lengths let the compiler drop the bounds checks.
        cells = cells[..values.Length];
        counts = counts[..Cells];
        for (int i = 0; i < values.Length; i++)
        {
            double place = double.MinNative(double.MaxNative((values[i] - origin) * scale, 0), Cells - 1);
            int cell = double.ConvertToIntegerNative<int>(place) & (Cells - 1);
            cells[i] = (ushort)cell;
            counts[cell]++;
            finite &= double.IsFinite(values[i]);
        }

        return finite;
    }

    /// <summary>
    /// Gives each wanted cell a stretch of a short list. Its count becomes where its next value goes; the others' −1.
    /// </summary>
    /// <returns>The length of the list, and for each rank how many smaller values the list leaves out.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Listed, long[] Skipped) ReserveStretches(Span<int> counts, long[] ranks)
    {
        int[] order = [.. Enumerable.Range(0, ranks.Length).OrderBy(k => ranks[k])];
        long[] skipped = new long[ranks.Length];
        int listed = 0;
        int below = 0;
        int next = 0;
        for (int cell = 0; cell < counts.Length; cell++)
        {
            int count = counts[cell];
            bool wanted = false;
            for (; next < order.Length && ranks[order[next]] <= below + count; next++)
            {
                skipped[order[next]] = below - listed;
                wanted = true;
            }

            counts[cell] = wanted ? listed : -1;
            listed += wanted ? count : 0;
            below += count;
        }

        return (listed, skipped);
    }

    /// <param name="Value">The order statistic.</param>
    /// <param name="Below">How many values are smaller.</param>
    /// <param name="Ties">How many equal it, itself included.</param>
    public readonly record struct Found(double Value, long Below, long Ties)
    {
        /// <summary>The weight of those that equal it.</summary>
        public double Weight { get; init; } = Ties;
    }
}
