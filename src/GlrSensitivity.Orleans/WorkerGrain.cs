using Orleans.Concurrency;

namespace GlrSensitivity.Orleans;

/// <summary>Hands each call to the silo's pool, as work on the grain scheduler would stall the silo.</summary>
[Reentrant]
[GrainType("glrsensitivity.worker")]
[NamedSiloPlacement.Use]
internal sealed class WorkerGrain(WorkerPool pool, IClusterMembershipService membership) : Grain, IWorkerGrain
{
    public Task<string[]> Members(CancellationToken cancellationToken) => Task.FromResult<string[]>(
    [
        .. membership.CurrentSnapshot.Members.Values
            .Where(member => member.Status == SiloStatus.Active)
            .Select(member => member.SiloAddress.ToParsableString()),
    ]);

    public Task<int> Load(Guid session, Immutable<byte[]> program, CancellationToken cancellationToken) =>
        Task.Run(() => pool.Load(session, program.Value, cancellationToken), cancellationToken);

    public Task<Immutable<double[][]>> Run(Guid session, int[] items, CancellationToken cancellationToken) =>
        Task.Run(async () => new Immutable<double[][]>(await pool.Run(session, items, cancellationToken)), cancellationToken);

    public Task Close(Guid session, CancellationToken cancellationToken) =>
        Task.Run(() => pool.Close(session), CancellationToken.None);
}
