using GlrSensitivity.Execution;

namespace GlrSensitivity.Estimation;

/// <summary>P(depth &gt; t), from a weighted sample.</summary>
internal sealed class TailCurve
{
    private readonly double[] beyond;

    public TailCurve(double[] depths, double[] weights)
    {
        int[] order = [.. Enumerable.Range(0, depths.Length).Where(j => double.IsFinite(depths[j])).OrderBy(j => depths[j])];
        Depths = depths.Pick(order);
        beyond = new double[order.Length + 1];
        for (int j = order.Length - 1; j >= 0; j--)
        {
            beyond[j] = beyond[j + 1] + weights[order[j]];
        }
    }

    private TailCurve(TailCurve other, double floor) =>
        (Depths, beyond) = (Array.ConvertAll(other.Depths, depth => Math.Max(depth, floor)), other.beyond);

    /// <summary>In rising order.</summary>
    public double[] Depths { get; }

    public TailCurve AtLeast(double floor) => new(this, floor);

    public double Beyond(double threshold) => beyond[Selection.CountBelow(Depths, Math.BitIncrement(threshold))];

    /// <summary>The depth that is passed with this probability, but none that leaves fewer than so many samples beyond it.</summary>
    public double DepthAt(double probability, int leaving = 0) => Depths.Length == 0
        ? double.NaN
        : Depths[Math.Clamp(Array.FindLastIndex(beyond, mass => mass > probability), 0, Math.Max(Depths.Length - 1 - leaving, 0))];
}
