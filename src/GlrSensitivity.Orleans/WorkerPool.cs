using System.Diagnostics;
using GlrSensitivity.Execution;

namespace GlrSensitivity.Orleans;

/// <summary>
/// The programs of a silo's open sessions. Half its memory is for them and half for running items. None is dropped to
/// make room for another, so any number of callers cannot make it load the same ones over and over. Thread-safe.
/// </summary>
internal sealed class WorkerPool : IDisposable
{
    public const int MostItems = 1024;

    /// <summary>Keeps a reply far below Orleans' 100 MiB limit on a message.</summary>
    private const int MostSums = 1 << 20;

    /// <summary>Reading a program holds about this many copies of it for a moment.</summary>
    private const int CopiesWhileLoading = 4;

    /// <summary>A turn starts no item after this: far above a round trip, and far below Orleans' 30-second timeout.</summary>
    private static readonly TimeSpan TurnTime = TimeSpan.FromMilliseconds(200);

    /// <summary>A call that gets no turn returns empty, so that it neither times out nor is taken for lost.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    /// <summary>A session that has made no call for this long has lost its caller, or can be opened again.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(1);

    private readonly Lock gate = new();
    private readonly Dictionary<Guid, Session> sessions = [];
    private readonly int threads;
    private readonly long half;
    private readonly Turns turns;
    private readonly Timer sweeper;

    public WorkerPool(int threads, long memory)
    {
        (this.threads, half) = (threads, memory / 2);
        turns = new Turns(threads, half);
        sweeper = new Timer(_ => CloseWhere(session => session.HasLapsed), null, Lease, Lease / 4);
    }

    public async Task<int> Load(Guid id, byte[] program, CancellationToken cancellation)
    {
        RequireRoom(program.Length);
        long bytes = (long)CopiesWhileLoading * program.Length;
        Worker worker = (await turns.Take(new(), bytes, Timeout.InfiniteTimeSpan, () => Worker.Load(program), cancellation))!;
        var session = new Session(worker, turns.Join());
        RequireRoom(Math.Max(session.Bytes, worker.ItemBytes));
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            if (sessions.Values.Sum(open => open.Bytes) + session.Bytes > half)
            {
                throw new InvalidOperationException("other estimates fill a silo's SensitivityWorkerOptions.MemoryLimit");
            }

            sessions.Add(id, session);
        }

        return threads;
    }

    public async Task<double[][]> Run(Guid id, int[] items, CancellationToken cancellation)
    {
        Session session;
        lock (gate)
        {
            session = sessions.GetValueOrDefault(id) ?? throw new InvalidOperationException("a silo no longer holds the program");
            session.Calls++;
        }

        try
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, session.Closed.Token);
            double[][] Turn() => [.. OneTurn(session.Worker, items, stop.Token)];
            return await turns.Take(session.Caller, session.Worker.ItemBytes, LongestWait, Turn, stop.Token) ?? [];
        }
        finally
        {
            lock (gate)
            {
                (session.Calls, session.LastCall) = (session.Calls - 1, Stopwatch.GetTimestamp());
            }
        }
    }

    public void Close(Guid id)
    {
        Session? session;
        lock (gate)
        {
            sessions.Remove(id, out session);
        }

        session?.Closed.Cancel();
    }

    public void Dispose()
    {
        sweeper.Dispose();
        CloseWhere(_ => true);
    }

    private static IEnumerable<double[]> OneTurn(Worker worker, int[] items, CancellationToken stop)
    {
        long start = Stopwatch.GetTimestamp();
        long sums = 0;
        foreach (int item in items.Take(MostItems))
        {
            double[] result = worker.Run(item, stop);
            yield return result;
            sums += result.Length;
            if (sums >= MostSums || Stopwatch.GetElapsedTime(start) >= TurnTime)
            {
                break;
            }
        }
    }

    private void RequireRoom(long bytes)
    {
        static string Limit(long half) => FormattableString.Invariant($"{2.0 * half / (1 << 20):0.##} MiB");
        if (bytes > half)
        {
            throw new InvalidDataException(
                $"It needs a SensitivityWorkerOptions.MemoryLimit of at least {Limit(bytes)}, and the silo's is {Limit(half)}. "
                + "Raise it, or use a smaller model.");
        }
    }

    private void CloseWhere(Func<Session, bool> isOver)
    {
        Guid[] over;
        lock (gate)
        {
            over = [.. sessions.Where(pair => isOver(pair.Value)).Select(pair => pair.Key)];
        }

        Array.ForEach(over, Close);
    }

    private sealed record Session(Worker Worker, Turns.Caller Caller)
    {
        public long Bytes { get; } = Worker.ProgramBytes;

        public CancellationTokenSource Closed { get; } = new();

        public int Calls { get; set; }

        public long LastCall { get; set; } = Stopwatch.GetTimestamp();

        public bool HasLapsed => Calls == 0 && Stopwatch.GetElapsedTime(LastCall) > Lease;
    }
}
