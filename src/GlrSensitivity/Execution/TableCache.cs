using System.Collections.Concurrent;
using GlrSensitivity.Kernels;

namespace GlrSensitivity.Execution;

/// <summary>The shape tables of one estimate, each built once.</summary>
internal sealed class TableCache
{
    private readonly ConcurrentDictionary<Tape.Table, Lazy<ShapeTable>> tables = new(concurrencyLevel: 1, capacity: 1);

    /// <param name="wanted">The tables of a tape.</param>
    /// <param name="cancellation">Stops the building.</param>
    public ShapeTable[] Get(Tape.Table[] wanted, CancellationToken cancellation)
    {
        // Threads start at different places, so that they share the building rather than queue for it.
        var found = new ShapeTable[wanted.Length];
        int offset = (int)(Environment.CurrentManagedThreadId * 0.618 % 1 * wanted.Length);
        for (int k = 0; k < wanted.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            int i = (k + offset) % wanted.Length;
            found[i] = tables.GetOrAdd(wanted[i], static key => new(() => ShapeTable.Create(key.Function, key.A, key.B))).Value;
        }

        return found;
    }
}
