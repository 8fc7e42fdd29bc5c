using GlrSensitivity.Graphs;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Execution;

/// <summary>A few fixed pseudo-random points, for looking at expressions while a method is derived.</summary>
internal sealed class Probe(Engine engine, Node threshold)
{
    public double[][] Evaluate(IReadOnlyList<Node> nodes, int count, double y = 0)
    {
        using Sample sample = Points(count);
        return sample.Collect(nodes, y);
    }

    /// <summary>The sum of each node, at each threshold in turn.</summary>
    public double[] Sum(Node[] nodes, int count, double[]? thresholds = null)
    {
        using Sample sample = Points(count);
        return sample.Sum(nodes, thresholds ?? [0])[0];
    }

    /// <summary>The median size of the finite, non-zero values; zero if there are none.</summary>
    public static double TypicalSize(IEnumerable<double> values)
    {
        double[] sizes = [.. values.Where(value => double.IsFinite(value) && value != 0).Select(Math.Abs).Order()];
        return sizes.Length == 0 ? 0 : sizes[sizes.Length / 2];
    }

    private Sample Points(int count)
    {
        var layout = new Layout(Seed: 0, FirstReplicate: int.MaxValue - 1, Replicates: 1, count);
        return new Sample(engine.Local, new PseudoRandom(), layout, threshold);
    }
}
