namespace GlrSensitivity.Execution;

/// <summary>One pass over a sample, as plain data and numbered items. Thread-safe.</summary>
public sealed class Workload
{
    private readonly Job job;
    private readonly Totals totals;

    internal Workload(Job job, Totals totals)
    {
        this.job = job;
        this.totals = totals;
        Program = JobFormat.Write(job);
    }

    /// <summary>All that <see cref="Worker.Load"/> needs. Its size does not depend on the number of samples.</summary>
    public ReadOnlyMemory<byte> Program { get; }

    /// <summary>How many items there are, numbered from zero.</summary>
    public int Count => job.Items;

    /// <summary>Takes the result of <see cref="Worker.Run"/>. A repeated delivery changes nothing.</summary>
    public void Complete(int item, ReadOnlySpan<double> sums)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(item);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(item, Count);
        if (sums.Length != job.ResultLength)
        {
            throw new ArgumentException(
                $"Item {item} came back with {sums.Length} sums, not {job.ResultLength}. "
                + "Pass on what Worker.Run returned for this program.",
                nameof(sums));
        }

        double[] copy = totals.Rent();
        sums.CopyTo(copy);
        totals.Add(item, copy);
    }
}
