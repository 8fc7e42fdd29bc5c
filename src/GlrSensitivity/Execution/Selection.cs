using System.Buffers;
using System.Runtime.CompilerServices;
using GlrSensitivity.Graphs;

namespace GlrSensitivity.Execution;

/// <summary>Exact order statistics without sorting. Ranks count from 1; each answer comes with its ties.</summary>
internal static class Selection
{
    private const int Cells = 4096;

    /// <summary>From kept values where they fit, otherwise by narrowing histograms, in memory and traffic of fixed size.</summary>
    /// <param name="sample">The points.</param>
    /// <param name="key">What to order.</param>
    /// <param name="ranks">Which order statistics.</param>
    /// <param name="guide">Some values of the key, to place the first bins.</param>
    /// <returns>Null if a value is not finite.</returns>
    public static Found[]? Of(Sample sample, Node key, long[] ranks, Func<double[]> guide) =>
        key.IsFixed ? (double.IsFinite(key.Value) ? Array.ConvertAll(ranks, _ => new Found(key.Value, 0, sample.Layout.Total)) : null)
        : sample.TryKept(key, out ReadOnlyMemory<double> values) ? Of(values.Span, ranks)
        : ByHistograms(sample, key, ranks, guide());

    /// <summary>Counts the values into cells, then sorts only the cells that hold a wanted rank.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Found[]? Of(ReadOnlySpan<double> values, long[] ranks)
    {
        double[] some = new double[Math.Min(values.Length, 128)];
        for (int i = 0; i < some.Length; i++)
        {
            some[i] = values[(int)((long)i * 7919 % values.Length)];
        }

        Array.Sort(some);
        double origin = some[0], scale = (Cells - 1) / (some[^Math.Min(2, some.Length)] - origin), poison = 0;
        scale = double.IsFinite(scale) ? scale : 0;
        ushort[] rented = ArrayPool<ushort>.Shared.Rent(values.Length);
        Span<ushort> cells = rented.AsSpan(0, values.Length);
        Span<int> counts = stackalloc int[Cells];
        for (int i = 0; i < values.Length; i++)
        {
            double place = double.MinNative(double.MaxNative((values[i] - origin) * scale, 0), Cells - 1);
            counts[cells[i] = (ushort)(double.ConvertToIntegerNative<int>(place) & (Cells - 1))]++;
            poison = double.IsFinite(values[i]) ? poison : 1;
        }

        // Each wanted cell gets a stretch of the short list; counts becomes where its next value goes, or −1.
        int[] order = [.. Enumerable.Range(0, ranks.Length).OrderBy(k => ranks[k])];
        long[] skipped = new long[ranks.Length];
        int listed = 0;
        for (int cell = 0, below = 0, k = 0; cell < Cells; cell++)
        {
            int count = counts[cell], first = k;
            for (; k < order.Length && ranks[order[k]] <= below + count; k++)
            {
                skipped[order[k]] = below - listed;
            }

            (counts[cell], listed, below) = (k > first ? listed : -1, k > first ? listed + count : listed, below + count);
        }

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
        return poison != 0 ? null : [.. ranks.Select((rank, k) => InSorted(list, rank - skipped[k], skipped[k]))];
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

    private static Found[]? ByHistograms(Sample sample, Node key, long[] ranks, double[] guide)
    {
        var found = new Found?[ranks.Length];
        IEnumerable<double> wanted = guide.Concat([double.MinValue, double.MaxValue]);
        while (Array.Exists(found, answer => answer is null))
        {
            double[] edges = [.. wanted.Distinct().Order()];
            (double[] counts, double[] largest) = sample.Histogram(key, edges);
            if (counts[0] + counts[^2] + counts[^1] > 0)
            {
                return null;
            }

            double[] upTo = new double[edges.Length];
            for (int bin = 1; bin < edges.Length; bin++)
            {
                upTo[bin] = upTo[bin - 1] + counts[bin];
            }

            var next = new List<double> { double.MinValue, double.MaxValue };
            int pieces = Math.Clamp(16 * Cells / found.Count(answer => answer is null), 16, Cells);
            foreach (int k in Enumerable.Range(0, ranks.Length).Where(k => found[k] is null))
            {
                int bin = CountBelow(upTo, ranks[k]);
                double top = largest[bin], bottom = edges[bin - 1];
                if (counts[bin] == 1 || Math.BitDecrement(top) <= bottom)
                {
                    found[k] = new Found(top + 0.0, (long)upTo[bin - 1], (long)counts[bin]);
                    continue;
                }

                // Below the guide's range nothing bounds the bin, so its edges step down geometrically.
                next.AddRange([bottom, Math.BitDecrement(top), top]);
                next.AddRange(bottom == double.MinValue
                    ? Enumerable.Range(-1074, 2096).Select(power => top - Math.ScaleB(1, power)).Where(double.IsFinite)
                    : Enumerable.Range(1, pieces - 1).Select(i => double.Lerp(bottom, top, (double)i / pieces)));
            }

            wanted = next;
        }

        return Array.ConvertAll(found, answer => answer!.Value);
    }

    /// <param name="Value">The order statistic.</param>
    /// <param name="Below">How many values are smaller.</param>
    /// <param name="Ties">How many equal it, itself included.</param>
    public readonly record struct Found(double Value, long Below, long Ties);
}
