namespace GlrSensitivity.Execution;

/// <summary>Checks a job from outside, since the machine trusts its tape with raw pointers.</summary>
internal static class JobValidator
{
    private const long MostBytes = 2L << 30;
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

        long needed = Footprint.OfProgram(job) + Footprint.OfThread(job);
        long most = Math.Min(MostBytes, MemoryBudget.OfProcess.Share);
        Require(needed <= most, $"it needs {Footprint.Text(needed)} a thread, and this process allows {Footprint.Text(most)}");
    }

    private static bool IsValid(Layout layout, bool independent) =>
        layout is { FirstReplicate: >= 0, Replicates: > 0, Size: > 0, Sections: > 0, Dither: >= 0 and <= 1 }
        && (long)layout.FirstReplicate + layout.Replicates <= int.MaxValue
        && (long)layout.Replicates * layout.Sections <= MostGroups
        && (independent || int.IsPow2(layout.Size));

    private static bool AreFiniteAndRising(double[] edges) =>
        Array.TrueForAll(edges, double.IsFinite) && edges.Zip(edges.Skip(1)).All(pair => pair.First < pair.Second);
}
