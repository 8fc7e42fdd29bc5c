using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Finds a loop over If(count &gt; i, term, 0) whose bound cuts the count off. The witness cannot, as the model that it
/// evaluates has the same loop.
/// </summary>
internal static class LoopBounds
{
    /// <summary>Fewer comparisons than this are a table of cases rather than a loop.</summary>
    private const int FewestTerms = 3;

    /// <summary>A cut is visible if it happens this often, as a share of the rarest event asked about.</summary>
    private const double Visible = 1e-3;

    private const int Probes = 4096;

    public static IEnumerable<Finding> Check(Problem problem, double rarest)
    {
        TracedModel model = problem.Derivation.Untouched;
        ILookup<Node, Node> comparisons = Cone.Random(model.Y)
            .Where(node => node.Op == Op.Less && node.A.IsConstant != node.B.IsConstant)
            .ToLookup(node => node.A.IsConstant ? node.B : node.A);
        foreach (RandomInput input in model.Inputs.Where(input => input.IsDiscrete && comparisons.Contains(input.Value)))
        {
            // Both count > i and !(count < i + 1) switch on term i.
            int[] terms = [.. comparisons[input.Value]
                .Select(test => (int)(test.A.IsConstant ? Math.Floor(test.A.Value) + 1 : Math.Ceiling(test.B.Value))).Order()];
            bool isLoop = terms.Length >= FewestTerms && terms[0] <= 2 && terms.Zip(terms.Skip(1)).All(pair => pair.Second == pair.First + 1);
            if (isLoop && ChanceAbove(problem, input, terms[^1]) is var chance && chance > Visible * rarest)
            {
                yield return Finding.CountIsCut(input.Name, terms[^1], chance);
            }
        }
    }

    /// <summary>By bisection in the count's own coordinate, or if its law is itself random, by a sample.</summary>
    private static double ChanceAbove(Problem problem, RandomInput input, int bound)
    {
        Graph graph = input.Value.Graph;
        if (Cone.Coordinates(input.Value).Length > 1)
        {
            return problem.Derivation.Probe.Sum([Algebra.Less(graph.Constant(bound), input.Value)], Probes)[0] / Probes;
        }

        (double low, double high) = (-8, 8);
        for (int halving = 0; halving < 14; halving++)
        {
            double middle = (low + high) / 2;
            bool above = input.Value.Replace(input.Coordinate, graph.Constant(Cloud.NormalTail(-middle))).Value > bound;
            (low, high) = above ? (low, middle) : (middle, high);
        }

        return high == 8 ? 0 : Cloud.NormalTail(high);
    }
}
