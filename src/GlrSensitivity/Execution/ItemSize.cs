using GlrSensitivity.Graphs;

namespace GlrSensitivity.Execution;

/// <summary>
/// How a pass is cut, so that an item takes a fraction of a second. It follows the expressions alone, and not what is
/// kept or how much memory there is, so that sums are added in the same order everywhere.
/// </summary>
/// <param name="Cost">Operations a sample, at one threshold.</param>
/// <param name="RowCost">Operations that each further threshold adds.</param>
/// <param name="Outputs">How many sums there are.</param>
internal readonly record struct ItemSize(long Cost, long RowCost, int Outputs)
{
    private const int Log2Operations = 30;

    /// <summary>With fewer blocks, clearing and adding an item's sums would rival computing them.</summary>
    private const int FewestBlocks = 4;

    /// <summary>The reverse sweep behind so many sums keeps more columns alive than the caches hold.</summary>
    private const int ManyOutputs = 4096;

    public int BlockLength => Outputs > ManyOutputs ? 64 : Cost switch
    {
        < 300 => 512,
        < 200_000 => 256,
        < 2_000_000 => 128,
        _ => 64,
    };

    /// <summary>The thresholds that fit in one pass, or enough to outweigh the work that each pass repeats.</summary>
    public long MostRows => Math.Max((1L << Log2Operations) / (FewestBlocks * BlockLength), Cost) / Math.Max(1, RowCost);

    public static ItemSize Of(Node[] outputs, bool manyRows)
    {
        long cost = Cone.Cost(outputs);
        if (!manyRows)
        {
            return new(cost, RowCost: 0, outputs.Length);
        }

        Node[] moving = Array.FindAll(outputs, output => output.Has(Traits.Variable));
        return new(cost, Cone.Cost(moving) - Cone.Cost(TapeCompiler.Frontier(moving)) + moving.Length, outputs.Length);
    }

    /// <summary>About 2³⁰ operations, but short enough that a large sample has 64 items to share out.</summary>
    public int ItemLength(int rows, long samples)
    {
        long byCost = (1L << Log2Operations) >> (int)Math.Log2(Cost + ((rows - 1) * RowCost) + 1);
        long byCount = 1L << (int)Math.Log2(Math.Min(1 << 18, (samples / 64) + 1));
        return (int)Math.Clamp(byCost, BlockLength, Math.Max(4096, byCount));
    }
}
