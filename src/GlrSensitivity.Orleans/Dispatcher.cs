using System.Diagnostics;
using GlrSensitivity.Estimation;
using GlrSensitivity.Execution;
using Orleans.Concurrency;

namespace GlrSensitivity.Orleans;

/// <summary>Feeds one workload to the silos, each as fast as it goes. Orleans never resends a call, so this does.</summary>
internal sealed class Dispatcher(IGrainFactory cluster, Workload workload, TimeSpan patience)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);

    /// <summary>A call aims to take this long: far above a round trip, and far below Orleans' 30-second timeout.</summary>
    private static readonly TimeSpan CallTime = TimeSpan.FromMilliseconds(200);

    private readonly Ledger ledger = new(workload.Count);
    private readonly Immutable<byte[]> program = new(workload.Program.ToArray());
    private readonly string hash = WorkerPool.Hash(workload.Program.Span);
    private Exception? lastError;
    private int lanes;

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _ = Recruit(stop.Token);
        try
        {
            while (await Task.WhenAny(ledger.Finished, Task.Delay(Poll, cancellation)) != ledger.Finished)
            {
                cancellation.ThrowIfCancellationRequested();
                if (ledger.Idle > patience)
                {
                    string cause = lastError?.Message ?? "none answered";
                    string seconds = FormattableString.Invariant($"{patience.TotalSeconds:0.#}");
                    throw new EstimationException($"No silo finished any work for {seconds} seconds ({cause}). "
                        + "Check that a silo is running and calls AddSensitivityWorker, or raise OrleansRunner.Patience.");
                }
            }

            await ledger.Finished;
        }
        finally
        {
            await stop.CancelAsync();
        }
    }

    /// <summary>Keeps every active silo at work, taking in those that join and trying again those that failed.</summary>
    private async Task Recruit(CancellationToken stop)
    {
        var serving = new Dictionary<SiloAddress, Task>();
        while (!stop.IsCancellationRequested)
        {
            await Survive(async () =>
            {
                foreach (SiloAddress silo in (await cluster.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true)).Keys)
                {
                    if (serving.GetValueOrDefault(silo)?.IsCompleted != false)
                    {
                        serving[silo] = Survive(() => Serve(cluster.GetGrain<IWorkerGrain>(silo.ToParsableString()), stop));
                    }
                }
            });
            await Task.Delay(4 * Poll, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task Serve(IWorkerGrain worker, CancellationToken stop)
    {
        int threads = await worker.Load(program, stop);

        // One call more than it has threads, so that a silo never waits for the network. Cancelling the rest when one
        // fails also stops work whose call timed out, which Orleans leaves running by default.
        using var failed = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task[] calls = [.. Enumerable.Range(0, threads + 1).Select(_ => Survive(() => Feed(worker, failed.Token)))];
        Interlocked.Add(ref lanes, calls.Length);
        await Task.WhenAny(calls);
        await failed.CancelAsync();
        Interlocked.Add(ref lanes, -calls.Length);
    }

    private async Task Feed(IWorkerGrain worker, CancellationToken stop)
    {
        int batch = 1;
        while (!stop.IsCancellationRequested)
        {
            int[] items = ledger.Take(batch, Math.Max(1, Volatile.Read(ref lanes)));
            if (items.Length == 0)
            {
                await Task.Delay(Poll, stop);
                continue;
            }

            int done = 0;
            long start = Stopwatch.GetTimestamp();
            try
            {
                double[][]? results = (await worker.Run(hash, items, stop).WaitAsync(stop)).Value;
                if (results is null)
                {
                    throw new InvalidOperationException("a silo dropped the program to make room for others");
                }

                for (; done < results.Length; done++)
                {
                    Deliver(items[done], results[done]);
                }
            }
            finally
            {
                ledger.Settle(items, done);
            }

            double itemsPerCallTime = done * (CallTime / Stopwatch.GetElapsedTime(start));
            batch = (int)Math.Clamp(itemsPerCallTime, 1, Math.Min(4 * batch, WorkerPool.MostItems));
        }
    }

    private void Deliver(int item, double[] sums)
    {
        try
        {
            workload.Complete(item, sums);
        }
        catch (Exception exception)
        {
            // This is the caller's own progress handler, or sums of the wrong shape: trying again would not help.
            ledger.Fail(exception);
        }
    }

    private async Task Survive(Func<Task> attempt)
    {
        try
        {
            await attempt();
        }
        catch (InvalidDataException refusal)
        {
            ledger.Fail(new EstimationException($"A silo refused the work. {refusal.Message}"));
        }
        catch (Exception exception)
        {
            lastError = exception is OperationCanceledException ? lastError : exception;
        }
    }
}
