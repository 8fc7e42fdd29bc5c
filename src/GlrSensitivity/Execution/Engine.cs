using System.Runtime.ExceptionServices;

namespace GlrSensitivity.Execution;

/// <summary>Runs the jobs of one estimate, on local threads or through an <see cref="IWorkRunner"/>.</summary>
internal sealed record Engine(int Threads, IWorkRunner? Remote, Action<double>? Progress, CancellationToken Cancellation)
{
    /// <summary>Below about a tenth of a millisecond of operations, waking a thread costs more than it saves.</summary>
    private const double SlightWork = 3e5;

    public TableCache Tables { get; } = new();

    public CacheAllowance Caches { get; init; } = new(MemoryBudget.OfProcess);

    /// <summary>The same threads and tables, for pilot runs: never remote, and silent.</summary>
    public Engine Local => this with { Remote = null, Progress = null };

    /// <summary>Each group's result.</summary>
    public double[][] Run(Job job, double[][] loads, double[][] stores)
    {
        Cancellation.ThrowIfCancellationRequested();
        var totals = new Totals(job, Progress);
        if (Remote is null)
        {
            RunOnThreads(job, loads, stores, totals);
        }
        else
        {
            RunRemotely(Remote, job, totals);
        }

        return totals.Groups;
    }

    private void RunRemotely(IWorkRunner remote, Job job, Totals totals)
    {
        var workload = new Workload(job, totals);
        try
        {
            remote.RunAsync(workload, Cancellation).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is not MachineryException)
        {
            // Whatever a runner throws once the caller has cancelled is part of its stopping.
            Cancellation.ThrowIfCancellationRequested();
            throw new MachineryException(failure, remote);
        }

        Cancellation.ThrowIfCancellationRequested();
        if (!totals.IsComplete)
        {
            string fault = $"{remote.GetType().Name} returned before every item was complete. Call Workload.Complete for each one.";
            throw new MachineryException(new InvalidOperationException(fault), runner: null);
        }
    }

    private void RunOnThreads(Job job, double[][] loads, double[][] stores, Totals totals)
    {
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            try
            {
                if (Volatile.Read(ref next) >= job.Items - 1)
                {
                    return;
                }

                using var runner = new ItemRunner(job, Tables, loads, stores, Cancellation);
                int Claim() => Interlocked.Increment(ref next);
                for (int item = Claim(); failure is null && item < job.Items; item = Claim())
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

        bool slight = (double)job.Layout.Total * job.Tape.Code.Length * job.Rows.Length < SlightWork;
        int threads = Caches.Budget.Threads(job, slight ? 1 : Math.Min(Threads, job.Items));
        if (threads == 1)
        {
            Work();
        }
        else
        {
            HelperThreads.Run(Work, threads - 1);
        }

        failure?.Throw();
    }
}
