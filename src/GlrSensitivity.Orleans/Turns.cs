namespace GlrSensitivity.Orleans;

/// <summary>Shares a silo's threads, and the memory that they work in, fairly among callers. Thread-safe.</summary>
internal sealed class Turns(int threads, long memory)
{
    private readonly Lock gate = new();
    private readonly List<Request> waiting = [];
    private int running;
    private long held;
    private long granted;

    /// <summary>A caller that starts behind those who are here already.</summary>
    public Caller Join() => new() { LastTurn = Interlocked.Increment(ref granted) };

    /// <summary>
    /// Does the work when it is the caller's turn, on a thread of its own, since the silo needs the thread pool to answer
    /// probes. Null if <paramref name="patience"/> runs out first; the caller keeps its place.
    /// </summary>
    public async Task<T?> Take<T>(Caller caller, long bytes, TimeSpan patience, Func<T> work, CancellationToken cancellation)
        where T : class
    {
        var request = new Request(caller, Math.Min(bytes, memory));
        Change(() => waiting.Add(request));
        try
        {
            Task turn = request.Turn.Task;
            await turn.WaitAsync(patience, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellation.ThrowIfCancellationRequested();
            return turn.IsCompleted
                ? await Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                : null;
        }
        finally
        {
            Change(() =>
            {
                if (!waiting.Remove(request))
                {
                    (running, held) = (running - 1, held - request.Bytes);
                }
            });
        }
    }

    /// <summary>Makes a change, then gives what is free to the callers whose last turn is longest ago.</summary>
    private void Change(Action change)
    {
        lock (gate)
        {
            change();
            while (running < threads
                && waiting.MinBy(request => request.Caller.LastTurn) is { } next && held + next.Bytes <= memory)
            {
                waiting.Remove(next);
                (running, held) = (running + 1, held + next.Bytes);
                next.Caller.LastTurn = Interlocked.Increment(ref granted);
                next.Turn.SetResult();
            }
        }
    }

    /// <summary>A new one goes before all those that have joined.</summary>
    public sealed class Caller
    {
        public long LastTurn { get; set; }
    }

    private sealed class Request(Caller caller, long bytes)
    {
        public Caller Caller => caller;

        public long Bytes => bytes;

        public TaskCompletionSource Turn { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
