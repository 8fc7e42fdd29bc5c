using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>A quotient leaps from −∞ to +∞ where its divisor changes sign: a jump that no comparison shows.</summary>
internal static class Poles
{
    private const int Probes = 1 << 16;
    private const int DivisorsPerProbe = 64;

    /// <summary>The model with such quotients written as branches, where the divisor moves and is seen with both signs.</summary>
    public static TracedModel Expose(TracedModel model, Engine engine)
    {
        Node[] divisors = [.. Cone.Random(model.Y).Where(MayHaveMovingPole).Select(node => node.B).Distinct()];
        HashSet<Node> crossing = [];
        foreach (Node[] some in divisors.Chunk(DivisorsPerProbe))
        {
            double[][] values = new Probe(engine, model.Cutoff).Evaluate(some, Probes);
            crossing.UnionWith(some.Where((_, k) => HasBothSigns(values[k])));
        }

        Node Exposed(Node node, Node copy) =>
            copy.Op == Op.Divide && node.Op == Op.Divide && crossing.Contains(node.B) ? AsBranches(copy.A, copy.B) : copy;

        return crossing.Count == 0 ? model : model.Rewrite(Exposed);
    }

    private static bool MayHaveMovingPole(Node node) =>
        node.Op == Op.Divide && node.B.Range.Sign == 0 && node.B.Has(Traits.Varies) && node.B.Has(Traits.Shifts);

    private static bool HasBothSigns(double[] values) =>
        Array.Exists(values, value => value < 0) && Array.Exists(values, value => value > 0);

    private static Node AsBranches(Node a, Node b) => Select(Less(b, b.Graph.Zero), -a / Abs(b), a / Abs(b));
}
