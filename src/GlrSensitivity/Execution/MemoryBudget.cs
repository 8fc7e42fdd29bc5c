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

    /// <summary>Ends the call unless something fits in its <see cref="Share"/>.</summary>
    public void Require(string what, long bytes)
    {
        if (bytes > Share)
        {
            throw new InsufficientMemoryException($"{what} needs {Footprint.Text(bytes)}, but may take {Footprint.Text(Share)}");
        }
    }

    public void RequireRoomToCompile(Graph graph, IEnumerable<Node> roots)
    {
        // A tape takes at most a few times its graph, so most passes are spared the walk.
        const int MostGrowth = 4;
        long compiling = MostGrowth * graph.Bytes > Share ? Footprint.OfCompiling(roots) : 0;
        Require("Compiling the formulas of this estimate", graph.Bytes + compiling);
    }

    /// <summary>How many threads of a job fit. At least one must.</summary>
    public int Threads(Job job, int wanted)
    {
        long each = Footprint.OfThread(job);
        Require("One thread of this estimate", each);
        return (int)Math.Min(wanted, Share / each);
    }
}
