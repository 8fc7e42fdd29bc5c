using GlrSensitivity.Sampling;

namespace GlrSensitivity.Execution;

/// <summary>
/// One pass of a tape over a sample, cut into items. The cut depends on neither threads nor machines, and results are
/// added in the order of the items, so the bits do not either.
/// </summary>
/// <param name="Tape">What to compute.</param>
/// <param name="Rows">The thresholds to run it at.</param>
/// <param name="Edges">The increasing upper edges of its histograms' bins.</param>
/// <param name="Points">Where the points come from.</param>
/// <param name="Layout">Which of them to use.</param>
/// <param name="BlockLength">Samples in a block.</param>
/// <param name="ItemLength">Samples in an item.</param>
internal sealed record Job(
    Tape Tape, double[] Rows, double[] Edges, IPointGenerator Points, Layout Layout, int BlockLength, int ItemLength)
{
    /// <summary>One bin below each edge, one above them all, and one for keys that are NaN.</summary>
    public int Bins => Edges.Length + 2;

    /// <summary>An item's result holds the sums row by row, then the histograms.</summary>
    public int ResultLength => (Rows.Length * Tape.Sums) + (Tape.Histograms * Bins);

    public int ItemsPerGroup => (int)DivideUp(DivideUp(Layout.Size, Layout.Sections), ItemLength);

    public int Items => Layout.Groups * ItemsPerGroup;

    /// <summary>Where the histogram of largest values starts in a result; it comes last.</summary>
    public int LargestStart { get; } = Array.Exists(Tape.Code, step => step.Kind == Instruction.Code.Largest)
        ? (Rows.Length * Tape.Sums) + ((Tape.Histograms - 1) * (Edges.Length + 2))
        : int.MaxValue;

    /// <summary>An item's place among the replicates laid end to end.</summary>
    public (long Start, long End) Range(int item)
    {
        (int group, int part) = Math.DivRem(item, ItemsPerGroup);
        long end = Layout.Start(group + 1);
        long start = Math.Min(end, Layout.Start(group) + ((long)part * ItemLength));
        return (start, Math.Min(end, start + ItemLength));
    }

    private static long DivideUp(long count, int size) => (count + size - 1) / size;
}
