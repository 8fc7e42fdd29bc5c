namespace GlrSensitivity.Execution;

/// <summary>Checks a job from outside, since the machine trusts its tape with raw pointers.</summary>
internal static class JobValidator
{
    private const long MostDoubles = 1L << 28;
    private const int MostGroups = 1 << 24;
    private const int LongestBlock = 1024;
    private const int LongestItem = 1 << 20;

    public static InvalidDataException Invalid(string reason) => new($"This is not a valid program: {reason}.");

    public static void Require(bool holds, string reason)
    {
        if (!holds)
        {
            throw Invalid(reason);
        }
    }

    public static void Check(Job job)
    {
        Require(IsValid(job.Layout, job.Points.IsIndependent), $"its sample is {job.Layout}");
        Require(
            job.BlockLength is > 0 and <= LongestBlock && job.BlockLength % Machine.Granule == 0,
            $"its block length is {job.BlockLength}");
        Require(
            job.ItemLength is > 0 and <= LongestItem && (long)job.Layout.Groups * job.ItemsPerGroup <= int.MaxValue,
            $"its item length is {job.ItemLength}");
        Require(job.Rows.Length > 0 && AreFiniteAndRising(job.Edges), "its thresholds are missing or out of order");
        Require(job.Tape.Variables == 1, $"it has {job.Tape.Variables} variables");
        Array.ForEach(job.Tape.Slices, slice => TapeValidator.Check(slice, isSlice: true));
        TapeValidator.Check(job.Tape, isSlice: false);

        long results = (8L * job.Rows.Length * job.Tape.Sums) + ((long)job.Tape.Histograms * job.Bins);
        long machines = job.Tape.Slices.Append(job.Tape).Sum(tape => Machine.Doubles(tape, job.BlockLength));
        Require(results + machines <= MostDoubles, "it needs more than 2 GiB a thread");
    }

    private static bool IsValid(Layout layout, bool independent) =>
        layout is { FirstReplicate: >= 0, Replicates: > 0, Size: > 0, Sections: > 0, Dither: >= 0 and <= 1 }
        && (long)layout.FirstReplicate + layout.Replicates <= int.MaxValue
        && (long)layout.Replicates * layout.Sections <= MostGroups
        && (independent || int.IsPow2(layout.Size));

    private static bool AreFiniteAndRising(double[] edges) =>
        Array.TrueForAll(edges, double.IsFinite) && edges.Zip(edges.Skip(1)).All(pair => pair.First < pair.Second);
}
