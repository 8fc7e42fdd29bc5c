using System.Buffers;

namespace GlrSensitivity.Execution;

/// <summary>One estimate's part of the budget for caches: the columns and tapes that its samples keep.</summary>
internal sealed class CacheAllowance(MemoryBudget budget) : IDisposable
{
    /// <summary>The shared pool holds on to what it is given back, which a small heap cannot afford.</summary>
    private const long LeastMemoryToPool = 4L << 30;

    private long lent;

    public MemoryBudget Budget => budget;

    private bool Pools => budget.Available >= LeastMemoryToPool;

    public bool TryReserve(long bytes)
    {
        bool fits = budget.TryCache(bytes);
        Interlocked.Add(ref lent, fits ? bytes : 0);
        return fits;
    }

    public void Release(long bytes)
    {
        Interlocked.Add(ref lent, -bytes);
        budget.Release(bytes);
    }

    /// <summary>Columns of at least this length; null if there is no room.</summary>
    public double[][]? TryRent(int count, int length)
    {
        double[] Column(int _) => Pools ? ArrayPool<double>.Shared.Rent(length) : GC.AllocateUninitializedArray<double>(length);
        return TryReserve((long)count * length * sizeof(double)) ? [.. Enumerable.Range(0, count).Select(Column)] : null;
    }

    public void Return(double[] column, int length)
    {
        Release((long)length * sizeof(double));
        if (Pools)
        {
            ArrayPool<double>.Shared.Return(column);
        }
    }

    /// <summary>Frees the room that a cancelled or failed estimate never gave back.</summary>
    public void Dispose() => budget.Release(Interlocked.Exchange(ref lent, 0));
}
