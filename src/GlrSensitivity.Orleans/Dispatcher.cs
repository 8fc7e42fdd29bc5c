using GlrSensitivity.Estimation;
using GlrSensitivity.Execution;
using Orleans.Concurrency;

namespace GlrSensitivity.Orleans;

/// <summary>Feeds one workload to the silos, each as fast as it goes. Orleans never resends a call, so this does.</summary>
internal sealed class Dispatcher(Routes routes, Workload workload, TimeSpan patience)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan RosterPoll = TimeSpan.FromSeconds(1);

    /// <summary>A silo that is silent this long is given up. Each new attempt allows longer, as it may only be slow.</summary>
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(3);

    private readonly Ledger ledger = new(workload.Count);
    private readonly Immutable<byte[]> program = new(workload.Program.ToArray());
    private readonly Dictionary<string, (Task Session, int Attempts)> serving = [];
    private Exception? lastError;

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
        while (!stop.IsCancellationRequested)
        {
            // Work starts on the silos last known, whether or not the question is answered.
            Task pause = Task.Delay(RosterPoll, stop);
            Enlist(stop);
            await Survive(() => routes.Refresh(stop));
            Enlist(stop);
            await pause.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private void Enlist(CancellationToken stop)
    {
        foreach (string silo in routes.Silos)
        {
            (Task? last, int attempts) = serving.GetValueOrDefault(silo);
            if (last?.IsCompleted != false && !stop.IsCancellationRequested)
            {
                var session = new SiloSession(routes, silo, workload, ledger);
                serving[silo] = (Survive(() => session.Run(program, Silence * (attempts + 1), stop)), attempts + 1);
            }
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
