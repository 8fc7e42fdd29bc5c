using System.Diagnostics;

namespace GlrSensitivity.Orleans;

/// <summary>Which items are waiting, out with a silo, or done. Thread-safe.</summary>
internal sealed class Ledger(int count)
{
    /// <summary>An item that has been out this long is offered to an idle silo too, as its own may be dead.</summary>
    private static readonly TimeSpan Overdue = TimeSpan.FromSeconds(3);

    private readonly Lock gate = new();
    private readonly SortedSet<int> waiting = [.. Enumerable.Range(0, count)];
    private readonly Dictionary<int, long> sent = [];
    private readonly TaskCompletionSource finished = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long lastDone = Stopwatch.GetTimestamp();
    private int callers;

    public Task Finished => finished.Task;

    public TimeSpan Idle => Stopwatch.GetElapsedTime(Volatile.Read(ref lastDone));

    public void AddCallers(int change) => Interlocked.Add(ref callers, change);

    /// <summary>Up to this many items, and fewer near the end, so that the callers finish together.</summary>
    public int[] Take(int most)
    {
        lock (gate)
        {
            int[] items = waiting.Count > 0
                ? [.. waiting.Take(Math.Clamp(waiting.Count / (2 * Math.Max(1, callers)), 1, most))]
                : [.. sent.Where(pair => Stopwatch.GetElapsedTime(pair.Value) > Overdue).Select(pair => pair.Key).Take(most)];
            foreach (int item in items)
            {
                waiting.Remove(item);
                sent[item] = Stopwatch.GetTimestamp();
            }

            return items;
        }
    }

    /// <summary>Marks the first items done, and puts the others back.</summary>
    public void Settle(int[] items, int done)
    {
        lock (gate)
        {
            foreach ((int k, int item) in items.Index())
            {
                if (k < done)
                {
                    lastDone = sent.Remove(item) | waiting.Remove(item) ? Stopwatch.GetTimestamp() : lastDone;
                }
                else if (sent.Remove(item))
                {
                    waiting.Add(item);
                }
            }

            if (waiting.Count + sent.Count == 0)
            {
                finished.TrySetResult();
            }
        }
    }

    public void Fail(Exception exception) => finished.TrySetException(exception);
}
