using Orleans.Concurrency;

namespace GlrSensitivity.Orleans;

/// <summary>A way in to one silo's <see cref="WorkerPool"/>. See <see cref="Routes"/> for its key.</summary>
[Alias("GlrSensitivity.Worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>The active silos, as this one last knew them. It does not ask the membership table.</summary>
    [Alias("Members")]
    Task<string[]> Members(CancellationToken cancellationToken);

    /// <summary>Validates a program and holds it for a session. Returns how many items the silo runs at once.</summary>
    [Alias("Load")]
    Task<int> Load(Guid session, Immutable<byte[]> program, CancellationToken cancellationToken);

    /// <summary>The sums of as many of the first items as one turn allows; none if no turn came.</summary>
    [Alias("Run")]
    Task<Immutable<double[][]>> Run(Guid session, int[] items, CancellationToken cancellationToken);

    /// <summary>Stops a session's work and drops its program.</summary>
    [Alias("Close")]
    Task Close(Guid session, CancellationToken cancellationToken);
}
