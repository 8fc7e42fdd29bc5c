using Orleans.Concurrency;

namespace GlrSensitivity.Orleans;

/// <summary>Hands each call to the thread pool, as work on the grain scheduler would stall the silo.</summary>
[Reentrant]
[GrainType("glrsensitivity.worker")]
[NamedSiloPlacement.Use]
internal sealed class WorkerGrain(WorkerPool pool) : Grain, IWorkerGrain
{
    public Task<int> Load(Immutable<byte[]> program, CancellationToken cancellationToken) =>
        Task.Run(() => pool.Load(program.Value), cancellationToken);

    public Task<Immutable<double[][]?>> Run(string program, int[] items, CancellationToken cancellationToken) =>
        Task.Run(async () => new Immutable<double[][]?>(await pool.Run(program, items, cancellationToken)), cancellationToken);
}
