using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Solving a condition for an input that barely moves it, such as a late principal component, gives a density that is a
/// spike: unbiased, but missed by nearly every sample.
/// </summary>
internal static class Leverage
{
    private const int Probes = 512;
    private const int Near = Probes / 4;

    /// <summary>A slope in an input's normal score below this share of the level's spread is too slight.</summary>
    private const double Slight = 0.01;

    /// <summary>How many times stronger another input's hold must be.</summary>
    private const double FarBetter = 10;

    /// <summary>A coordinate with a far better hold on the level than these have, if theirs is slight.</summary>
    public static Node? Stronger(Derivation derivation, Node level, Node[] usual)
    {
        Node[] all = [.. Cone.Moving(level)];
        if (usual.Length == 0 || usual.Length == all.Length)
        {
            return null;
        }

        double y = derivation.TypicalThreshold([level]);
        Node slope = Sum(derivation.Graph, usual.Zip(Derivatives.Gradient(level, usual), InScore));
        double[][] seen = derivation.Probe.Evaluate([level, slope], Probes, y);
        IEnumerable<int> finite = Enumerable.Range(0, Probes).Where(i => double.IsFinite(seen[0][i]));
        int[] nearest = [.. finite.OrderBy(i => Math.Abs(seen[0][i])).Take(Near)];
        double spread = Probe.TypicalSize(seen[0].Zip(seen[0].Skip(1), (a, b) => a - b));

        // Samples that an input does not move at all are left to another; of the rest, the weakest few decide.
        double Hold(double[] slopes) =>
            nearest.Select(i => slopes[i]).Where(value => value > 0).Order().Skip(Near / 32).FirstOrDefault(double.NaN);

        double hold = Hold(seen[1]);
        if (!(hold < Slight * spread))
        {
            return null;
        }

        double[][] slopes = derivation.Probe.Evaluate([.. all.Zip(Derivatives.Gradient(level, all), InScore)], Probes, y);
        (Node best, double bestHold) = all
            .Zip(slopes, (u, values) => (u, Hold: double.MaxNumber(Hold(values), 0)))
            .MaxBy(pair => pair.Hold);
        return bestHold > FarBetter * hold ? best : null;
    }

    private static Node InScore(Node coordinate, Node slope) => Abs(Times(slope, NormalPdf(NormalQuantile(coordinate))));
}
