using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Looks for jumps that no condition shows, such as that of Min(1e9 · x, 1) at 0. Their slope lies on so few samples that a
/// derivative can miss it whole. Along lines between random points, the steepest part is followed down to that size.
/// </summary>
internal static class Steps
{
    private const int Lines = 128;
    private const int Parts = 8;
    private const long CostliestModel = 5000;

    public static bool AreHidden(Trial trial)
    {
        Node output = trial.Model.Y;
        List<Node> cone = Cone.Random(output);
        if (!cone.Exists(node => node.Has(Traits.Shifts) && (node.Op is Op.Max or Op.Min or Op.Abs or Op.Select or Op.NormalCdf || (node.Op == Op.Divide && !node.B.IsFixed))) || Cone.Cost(output) > CostliestModel)
        {
            return false;
        }

        // Where this changes, so has a condition or a count, and those jumps are dealt with.
        Node state = Algebra.Sum(output.Graph, cone.Where(node => node.Op is Op.Less or Op.PoissonQuantile).Select((node, k) => Math.Sqrt(k + 2) * node));
        double[] starts = new double[Lines];
        bool[] steady = new bool[Lines];
        double[][] rises = [.. Enumerable.Range(0, Math.Max(4, (int)Math.Round(Math.Log(trial.Count / 32.0, Parts)))).Select(_ => new double[Lines])];
        foreach ((int round, double[] rise) in rises.Index())
        {
            double width = Math.Pow(Parts, -1 - round);
            using var sample = new Sample(trial.Sample.Engine.Local, new Segments(starts, width), new Layout(0, 0, 1, Lines * (Parts + 1)), trial.Model.Cutoff);
            double[][] values = sample.Collect([output, state]);
            for (int line = 0; line < Lines; line++)
            {
                int first = line * (Parts + 1), steepest = Enumerable.Range(first, Parts).MaxBy(i => Math.Abs(values[0][i + 1] - values[0][i]));
                (rise[line], steady[line]) = (Math.Abs(values[0][steepest + 1] - values[0][steepest]), values[1][steepest + 1] == values[1][steepest]);
                starts[line] += (steepest - first) * width;
            }
        }

        // Over two rounds a slope's rise shrinks 64 times, a pole's grows, and a step's stays.
        double slight = 0.02 * rises[0].Where(double.IsFinite).DefaultIfEmpty().Average();
        return Enumerable.Range(0, Lines).Count(line => steady[line] && rises[^1][line] > slight && rises[^1][line] / rises[^3][line] is > 0.4 and < 1.5) >= 2;
    }

    /// <summary>Evenly spaced points on a stretch of each line.</summary>
    private sealed class Segments(double[] starts, double width, IPointSet? ends = null) : IPointGenerator, IPointSet
    {
        public bool IsIndependent => true;

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) => new Segments(starts, width, new PseudoRandom().CreateSet(0, int.MaxValue - 2, dimensions, 2 * Lines));

        public void Fill(int dimension, long start, Span<double> destination)
        {
            Span<double> u = stackalloc double[2 * Lines];
            ends!.Fill(dimension, 0, u);
            for (int i = 0; i < destination.Length; i++)
            {
                (int line, int part) = Math.DivRem((int)start + i, Parts + 1);
                destination[i] = double.Lerp(u[line], u[Lines + line], starts[line] + (part * width));
            }
        }
    }
}
