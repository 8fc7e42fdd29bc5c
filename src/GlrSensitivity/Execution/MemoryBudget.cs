using GlrSensitivity.Graphs;

namespace GlrSensitivity.Execution;

/// <summary>
/// The memory that estimates may count on. It sets the size of caches and the number of threads, neither of which
/// changes a result; what cannot fit at all ends the call. Thread-safe.
/// </summary>
internal sealed class MemoryBudget(long available)
{
    private long cached;

    /// <summary>The heap limit, which in a container is by default three quarters of the container's; else all memory.</summary>
    public static MemoryBudget OfProcess { get; } = new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    public long Available => available;

    /// <summary>The most for any one thing: the formulas, or a pass on all its threads.</summary>
    public long Share => available / 2;

    /// <summary>Reserves room for a cache, if the caches of all running estimates then stay within an eighth.</summary>
    public bool TryCache(long bytes)
    {
        if (Interlocked.Add(ref cached, bytes) <= available / 8)
        {
            return true;
        }

        Release(bytes);
        return false;
    }

    public void Release(long bytes) => Interlocked.Add(ref cached, -bytes);

    /// <exception cref="InsufficientMemoryException">The graph and a tape of these roots do not fit together.</exception>
    public void RequireRoomToCompile(Graph graph, IEnumerable<Node> roots)
    {
        // A tape takes at most a few times its graph, so most passes are spared the walk.
        const int MostGrowth = 4;
        long needed = graph.Bytes + (MostGrowth * graph.Bytes > Share ? Footprint.OfCompiling(roots) : 0);
        if (needed > Share)
        {
            throw new InsufficientMemoryException(
                $"The formulas of this estimate need {Footprint.Text(needed)} to compile, but may take {Footprint.Text(Share)}");
        }
    }

    /// <summary>How many threads of a job fit.</summary>
    /// <exception cref="InsufficientMemoryException">Not even one does.</exception>
    public int Threads(Job job, int wanted)
    {
        long each = Footprint.OfThread(job);
        return each <= Share
            ? (int)Math.Min(wanted, Share / each)
            : throw new InsufficientMemoryException(
                $"One thread of this estimate needs {Footprint.Text(each)}, but may take {Footprint.Text(Share)}");
    }
}
