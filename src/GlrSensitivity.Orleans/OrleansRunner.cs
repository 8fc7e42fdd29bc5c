using GlrSensitivity.Execution;

namespace GlrSensitivity.Orleans;

/// <summary>
/// Spreads an estimate's passes over every active silo. Set it as <see cref="Estimation.EstimatorOptions.Runner"/>.
/// Work that is lost or late is sent again, which cannot change the result. Keep one and share it: it remembers which
/// silos and gateways answer. Thread-safe.
/// </summary>
/// <param name="cluster">A connected cluster client, or a silo's own grain factory.</param>
public sealed class OrleansRunner(IGrainFactory cluster) : IWorkRunner
{
    private const int LargestProgram = 90 << 20;

    private readonly Routes routes = new(cluster ?? throw new ArgumentNullException(nameof(cluster)));

    /// <summary>How long to go on with no item finishing before giving up. The default is one minute.</summary>
    public TimeSpan Patience
    {
        get;
        init
        {
            if (value <= TimeSpan.Zero)
            {
                throw new ArgumentOutOfRangeException(nameof(Patience), value, "Patience must be positive.");
            }

            field = value;
        }
    } = TimeSpan.FromMinutes(1);

    /// <inheritdoc/>
    /// <exception cref="Estimation.EstimationException">
    /// No silo finished any work within <see cref="Patience"/>, or one refused the program.
    /// </exception>
    public Task RunAsync(Workload workload, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(workload);
        if (workload.Program.Length > LargestProgram)
        {
            throw new NotSupportedException(
                $"This estimate cannot be distributed: its program has {workload.Program.Length >> 20} MiB, "
                + $"and a message holds {LargestProgram >> 20}. Use a smaller model, or leave Runner out.");
        }

        // Off the caller's scheduler, which may be a grain's or be blocked waiting for this very task.
        return Task.Run(() => new Dispatcher(routes, workload, Patience).RunAsync(cancellationToken), cancellationToken);
    }
}
