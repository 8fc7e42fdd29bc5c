namespace GlrSensitivity.Execution;

/// <summary>Adds the items of a job into their groups, in a fixed order, whatever order they arrive in. Thread-safe.</summary>
internal sealed class Totals(Job job, Action<double>? progress)
{
    private readonly Lock gate = new();
    private readonly Dictionary<int, double[]> waiting = [];
    private readonly Stack<double[]> spare = [];
    private readonly int[] next = new int[job.Layout.Groups];
    private int done;

    public double[][] Groups { get; } = new double[job.Layout.Groups][];

    public bool IsComplete => Volatile.Read(ref done) == job.Items;

    /// <summary>A result array, which <see cref="Add"/> takes back.</summary>
    public double[] Rent()
    {
        lock (gate)
        {
            return spare.TryPop(out double[]? array) ? array : new double[job.ResultLength];
        }
    }

    /// <summary>Takes an item's result. One that has arrived before is ignored.</summary>
    public void Add(int item, double[] result)
    {
        (int group, int part) = Math.DivRem(item, job.ItemsPerGroup);
        lock (gate)
        {
            if (part < next[group] || !waiting.TryAdd(item, result))
            {
                return;
            }

            AddWaiting(group);
            done++;
            progress?.Invoke((double)done / job.Items);
        }
    }

    public static void Merge(Job job, double[] total, double[] part)
    {
        for (int k = 0; k < total.Length; k++)
        {
            total[k] = k < job.LargestStart ? total[k] + part[k] : Math.Max(total[k], part[k]);
        }
    }

    /// <summary>Adds a group's waiting results, as far as they follow on without a gap.</summary>
    private void AddWaiting(int group)
    {
        int first = group * job.ItemsPerGroup;
        for (; next[group] < job.ItemsPerGroup && waiting.Remove(first + next[group], out double[]? ready); next[group]++)
        {
            if (next[group] == 0)
            {
                Groups[group] = ready;
            }
            else
            {
                Merge(job, Groups[group], ready);
                spare.Push(ready);
            }
        }
    }
}
