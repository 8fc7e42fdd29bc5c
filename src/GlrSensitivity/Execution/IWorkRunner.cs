namespace GlrSensitivity.Execution;

/// <summary>Runs an estimate's passes somewhere other than on local threads.</summary>
public interface IWorkRunner
{
    /// <summary>
    /// Has every item of the workload run by a <see cref="Worker"/>, and hands each result to
    /// <see cref="Workload.Complete"/>, in any order. An estimate makes a few such calls, one after another.
    /// If one throws, the estimate ends at once.
    /// </summary>
    Task RunAsync(Workload workload, CancellationToken cancellationToken);
}
