using Orleans.Concurrency;

namespace GlrSensitivity.Orleans;

/// <summary>The worker of one silo. Its key is that silo's address.</summary>
[Alias("GlrSensitivity.Worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>Validates a program and keeps it under its hash. Returns how many items the silo runs at once.</summary>
    [Alias("Load")]
    Task<int> Load(Immutable<byte[]> program, CancellationToken cancellationToken);

    /// <summary>The sums of each item; null if the silo no longer holds the program.</summary>
    [Alias("Run")]
    Task<Immutable<double[][]?>> Run(string program, int[] items, CancellationToken cancellationToken);
}
