using GlrSensitivity.Execution;
using Orleans.Concurrency;

namespace GlrSensitivity.Orleans;

/// <summary>One silo's work on one pass, until the pass ends or anything goes wrong.</summary>
/// <param name="routes">The ways to the silos.</param>
/// <param name="silo">Its address.</param>
/// <param name="workload">The pass.</param>
/// <param name="ledger">Its items.</param>
internal sealed class SiloSession(Routes routes, string silo, Workload workload, Ledger ledger)
{
    private static readonly TimeSpan IdlePoll = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);

    private readonly Guid id = Guid.NewGuid();

    /// <param name="program">The workload's program.</param>
    /// <param name="silence">How long the silo may take to answer a heartbeat.</param>
    /// <param name="stop">Ends the pass.</param>
    public async Task Run(Immutable<byte[]> program, TimeSpan silence, CancellationToken stop)
    {
        IWorkerGrain worker = await routes.Call(silo, (grain, token) => grain.Members(token), stop);
        try
        {
            await UntilOneEnds([token => Watch(worker, silence, token), token => Work(worker, program, token)], stop);
        }
        finally
        {
            // Orleans forgets the token of a call that has timed out, and a cancellation may be stuck where its call is.
            routes.Call(silo, (grain, token) => grain.Close(id, token), CancellationToken.None).Ignore();
        }
    }

    /// <summary>Runs loops side by side. The first to end stops the others, and gives the outcome.</summary>
    private static async Task UntilOneEnds(IEnumerable<Func<CancellationToken, Task>> loops, CancellationToken stop)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(stop);
        Task[] running = [.. loops.Select(loop => loop(ended.Token))];
        Task first = await Task.WhenAny(running);
        await ended.CancelAsync();
        await Task.WhenAll(running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    /// <summary>Notices a frozen silo or gateway long before a call to it times out.</summary>
    private async Task Watch(IWorkerGrain worker, TimeSpan silence, CancellationToken stop)
    {
        while (true)
        {
            await Task.Delay(Heartbeat, stop);
            Task beat = worker.Members(stop);
            beat.Ignore();
            if (await Task.WhenAny(beat, Task.Delay(silence, stop)) != beat)
            {
                stop.ThrowIfCancellationRequested();
                throw new TimeoutException($"the silo {silo} stopped answering");
            }

            await beat;
        }
    }

    private async Task Work(IWorkerGrain worker, Immutable<byte[]> program, CancellationToken stop)
    {
        // One call more than it has threads, so that a silo never waits for the network.
        int callers = await worker.Load(id, program, stop).WaitAsync(stop) + 1;
        ledger.AddCallers(callers);
        try
        {
            await UntilOneEnds(Enumerable.Repeat((CancellationToken token) => Feed(worker, token), callers), stop);
        }
        finally
        {
            ledger.AddCallers(-callers);
        }
    }

    private async Task Feed(IWorkerGrain worker, CancellationToken stop)
    {
        for (int batch = 1; !stop.IsCancellationRequested;)
        {
            int[] items = ledger.Take(batch);
            if (items.Length == 0)
            {
                await Task.Delay(IdlePoll, stop);
                continue;
            }

            int done = 0;
            try
            {
                double[][] results = (await worker.Run(id, items, stop).WaitAsync(stop)).Value;
                for (; done < results.Length; done++)
                {
                    Deliver(items[done], results[done]);
                }
            }
            finally
            {
                ledger.Settle(items, done);
            }

            batch = done == items.Length ? Math.Min(4 * batch, WorkerPool.MostItems) : Math.Max(1, done);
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
}
