namespace GlrSensitivity.Execution;

/// <summary>Runs items of a <see cref="Workload"/> from its program alone, with no user code. Thread-safe.</summary>
public sealed class Worker
{
    private readonly Job job;
    private readonly TableCache tables = new();

    private Worker(Job job) => this.job = job;

    /// <summary>About how many bytes this worker holds for as long as it lives.</summary>
    public long ProgramBytes => Footprint.OfProgram(job);

    /// <summary>About how many more bytes each call of <see cref="Run"/> holds while it lasts.</summary>
    public long ItemBytes => Footprint.OfThread(job);

    /// <summary>Reads a program, checking its version, operations, indices and sizes.</summary>
    /// <exception cref="InvalidDataException">The bytes are not a valid program, or it cannot fit in memory.</exception>
    public static Worker Load(ReadOnlyMemory<byte> program) => new(JobFormat.Read(program));

    /// <summary>The sums of one item, computed on the calling thread.</summary>
    public double[] Run(int item, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(item);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(item, job.Items);
        using var runner = new ItemRunner(job, tables, [], [], cancellationToken);
        double[] result = new double[job.ResultLength];
        runner.Run(item, result);
        return result;
    }
}
