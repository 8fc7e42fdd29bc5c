using System.Runtime.ExceptionServices;

namespace GlrSensitivity.Execution;

/// <summary>Runs the jobs of one estimate, on local threads or through an <see cref="IWorkRunner"/>.</summary>
internal sealed record Engine(int Threads, IWorkRunner? Remote, Action<double>? Progress, CancellationToken Cancellation)
{
    public TableCache Tables { get; } = new();

    /// <summary>The same threads and tables, for pilot runs: never remote, and silent.</summary>
    public Engine Local => this with { Remote = null, Progress = null };

    /// <summary>Each group's result.</summary>
    public double[][] Run(Job job, double[][] loads, double[][] stores)
    {
        Cancellation.ThrowIfCancellationRequested();
        var totals = new Totals(job, Progress);
        if (Remote is not null)
        {
            Remote.RunAsync(new Workload(job, totals), Cancellation).GetAwaiter().GetResult();
            Cancellation.ThrowIfCancellationRequested();
            return totals.IsComplete ? totals.Groups : throw new InvalidOperationException($"{Remote.GetType().Name} returned before every item was complete. Call Workload.Complete for each one.");
        }

        int next = -1;
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            try
            {
                using var runner = new ItemRunner(job, Tables, loads, stores, Cancellation);
                for (int item; failure is null && (item = Interlocked.Increment(ref next)) < job.Items;)
                {
                    double[] result = totals.Rent();
                    runner.Run(item, result);
                    totals.Add(item, result);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }

        // Below about a tenth of a millisecond, waking a thread costs more than it saves.
        bool slight = (double)job.Layout.Total * job.Tape.Code.Length * job.Rows.Length < 3e5;
        int threads = slight ? 1 : Math.Min(Threads, job.Items);
        if (threads == 1)
        {
            Work();
        }
        else
        {
            Parallel.For(0, threads, new ParallelOptions { MaxDegreeOfParallelism = threads }, _ =>
            {
                if (Volatile.Read(ref next) < job.Items - 1)
                {
                    Work();
                }
            });
        }

        failure?.Throw();
        return totals.Groups;
    }
}
