using System.Buffers;

namespace GlrSensitivity.Execution;

/// <summary>Lends one estimate the columns that its samples keep, while the budget has room.</summary>
internal sealed class ColumnCache(MemoryBudget budget) : IDisposable
{
    /// <summary>The shared pool holds on to what it is given back, which a small heap cannot afford.</summary>
    private const long LeastMemoryToPool = 4L << 30;

    private long lent;

    public MemoryBudget Budget => budget;

    private bool Pools => budget.Available >= LeastMemoryToPool;

    /// <summary>Columns of at least this length; null if there is no room.</summary>
    public double[][]? TryRent(int count, int length)
    {
        long bytes = (long)count * length * sizeof(double);
        if (!budget.TryCache(bytes))
        {
            return null;
        }

        Interlocked.Add(ref lent, bytes);
        double[] Column(int _) => Pools ? ArrayPool<double>.Shared.Rent(length) : GC.AllocateUninitializedArray<double>(length);
        return [.. Enumerable.Range(0, count).Select(Column)];
    }

    public void Return(double[] column, int length)
    {
        Interlocked.Add(ref lent, -(long)length * sizeof(double));
        budget.Release((long)length * sizeof(double));
        if (Pools)
        {
            ArrayPool<double>.Shared.Return(column);
        }
    }

    /// <summary>Frees the room of columns that a cancelled or failed estimate never gave back.</summary>
    public void Dispose() => budget.Release(Interlocked.Exchange(ref lent, 0));
}
