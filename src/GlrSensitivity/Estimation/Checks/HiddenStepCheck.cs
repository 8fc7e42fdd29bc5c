using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Sampling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Looks for jumps that no condition shows, such as that of Min(1e9 · x, 1) at 0. Their slope lies on so few samples that a
/// derivative can miss it whole. Along lines between random points, the steepest part is followed down to that size.
/// </summary>
internal static class HiddenStepCheck
{
    private const int Lines = 128;
    private const int Parts = 8;

    public static bool AreHidden(Trial trial)
    {
        Node output = trial.Model.Y;
        List<Node> cone = Cone.Random(output);
        if (!cone.Exists(MayHideStep) || Cone.Cost(output) > ModelCost.Large)
        {
            return false;
        }

        // Where this changes, so has a condition or a count, and those jumps are dealt with.
        IEnumerable<Node> discrete = cone.Where(node => node.Rules.Continuity.Jumps);
        Node state = Algebra.Sum(output.Graph, discrete.Select((node, k) => Math.Sqrt(k + 2) * node));

        double[] starts = new double[Lines];
        var rounds = new Steepest[Math.Max(4, (int)Math.Round(Math.Log(trial.Count / 32.0, Parts)))][];
        for (int round = 0; round < rounds.Length; round++)
        {
            rounds[round] = Narrow(trial, state, starts, width: Math.Pow(Parts, -1 - round));
        }

        // Over two rounds a slope's rise shrinks 64 times, a pole's grows, and a step's stays.
        double slight = 0.02 * rounds[0].Select(part => part.Rise).Where(double.IsFinite).DefaultIfEmpty().Average();
        bool IsStep(Steepest last, Steepest earlier) =>
            last.SameState && last.Rise > slight && last.Rise / earlier.Rise is > 0.4 and < 1.5;
        return rounds[^1].Zip(rounds[^3], IsStep).Count(found => found) >= 2;
    }

    private static bool MayHideStep(Node node) => node.Has(Traits.Shifts) && node.Op switch
    {
        Op.Max or Op.Min or Op.Abs or Op.Select or Op.NormalCdf => true,
        Op.Divide => !node.B.IsFixed,
        _ => false,
    };

    /// <summary>Cuts each line into parts of this width from its start, and moves the start to the steepest part.</summary>
    private static Steepest[] Narrow(Trial trial, Node state, double[] starts, double width)
    {
        var layout = new Layout(Seed: 0, FirstReplicate: 0, Replicates: 1, Size: Lines * (Parts + 1));
        using var sample = new Sample(trial.Sample.Engine.Local, new Segments(starts, width), layout, trial.Model.Cutoff);
        double[][] values = sample.Collect([trial.Model.Y, state]);
        (double[] outputs, double[] states) = (values[0], values[1]);
        double Rise(int i) => Math.Abs(outputs[i + 1] - outputs[i]);

        var found = new Steepest[Lines];
        for (int line = 0; line < Lines; line++)
        {
            int first = line * (Parts + 1);
            int steepest = Enumerable.Range(first, Parts).MaxBy(Rise);
            found[line] = new Steepest(Rise(steepest), SameState: states[steepest + 1] == states[steepest]);
            starts[line] += (steepest - first) * width;
        }

        return found;
    }

    private readonly record struct Steepest(double Rise, bool SameState);

    /// <summary>Evenly spaced points on a stretch of each line.</summary>
    private sealed class Segments(double[] starts, double width, IPointSet? ends = null) : IPointGenerator, IPointSet
    {
        public bool IsIndependent => true;

        public IPointSet CreateSet(long seed, int replicate, int dimensions, long count) =>
            new Segments(starts, width, new PseudoRandom().CreateSet(0, int.MaxValue - 2, dimensions, 2 * Lines));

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
