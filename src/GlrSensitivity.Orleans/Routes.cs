using System.Collections.Concurrent;

namespace GlrSensitivity.Orleans;

/// <summary>The silos last known to be active, and a way to each that answers. Thread-safe.</summary>
/// <remarks>
/// Orleans ties a grain to one gateway and to one silo's part of the grain directory, and goes on using either for a
/// minute or more after it freezes. So each worker has many grains, "silo", "silo/1" and so on, which are spread over
/// them all. A call that is not answered soon is repeated on several others, and the first to answer is kept.
/// </remarks>
internal sealed class Routes(IGrainFactory cluster)
{
    /// <summary>Stands for the silo that the call reaches first.</summary>
    public const string AnySilo = "any";

    private const int Count = 64;
    private const int RoutesInAWave = 8;
    private const int Waves = 3;

    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(500);

    private readonly ConcurrentDictionary<string, int> working = new();
    private volatile string[] silos = [];

    public IReadOnlyList<string> Silos => silos;

    /// <summary>The silo, or <see cref="AnySilo"/>, that a grain's key names.</summary>
    public static string SiloOf(string key) => key.Split('/')[0];

    public Task Refresh(CancellationToken stop) => Call(AnySilo, async (worker, token) =>
    {
        string[] members = silos = await worker.Members(token);
        foreach (string gone in working.Keys.Except([AnySilo, .. members]))
        {
            working.TryRemove(gone, out _);
        }
    }, stop);

    /// <summary>Makes a small call that may be repeated, and returns the grain that answered it.</summary>
    public async Task<IWorkerGrain> Call(string silo, Func<IWorkerGrain, CancellationToken, Task> call, CancellationToken stop)
    {
        using var race = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var answered = new TaskCompletionSource<int>(TaskCreationOptions.RunContinuationsAsynchronously);
        async Task Try(int route)
        {
            await call(Grain(silo, route % Count), race.Token);
            answered.TrySetResult(route % Count);
        }

        int next = working.GetValueOrDefault(silo);
        Task tries = Try(next++);
        try
        {
            for (int wave = 0; wave < Waves; wave++)
            {
                await Task.WhenAny(answered.Task, tries, Task.Delay(FirstWait * (1 << wave), race.Token));
                if (answered.Task.IsCompleted || race.IsCancellationRequested || (wave > 0 && tries.IsCompleted))
                {
                    break;
                }

                tries = Task.WhenAll([tries, .. Enumerable.Range(next, RoutesInAWave).Select(Try)]);
                next += RoutesInAWave;
            }

            await Task.WhenAny(answered.Task, tries).WaitAsync(stop);
            if (!answered.Task.IsCompleted)
            {
                await tries;
            }

            return Grain(silo, working[silo] = await answered.Task);
        }
        finally
        {
            tries.Ignore();
            await race.CancelAsync();
        }
    }

    private IWorkerGrain Grain(string silo, int route) =>
        cluster.GetGrain<IWorkerGrain>(route == 0 ? silo : FormattableString.Invariant($"{silo}/{route}"));
}
