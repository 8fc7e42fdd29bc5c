using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>A quotient leaps from −∞ to +∞ where its divisor changes sign: a jump that no comparison shows.</summary>
internal static class Poles
{
    private const int Probes = 1 << 16;

    /// <summary>The model with such quotients written as branches, where the divisor moves and is seen with both signs.</summary>
    public static TracedModel Expose(TracedModel model, Engine engine)
    {
        Node[] divisors = [.. Cone.Random(model.Y).Where(node => node.Op == Op.Divide && node.B.Range.Sign == 0 && node.B.Has(Traits.Varies) && node.B.Has(Traits.Shifts)).Select(node => node.B).Distinct()];
        HashSet<Node> crossing = [.. divisors.Chunk(64).SelectMany(some => some.Zip(new Probe(engine, model.Cutoff).Evaluate(some, Probes)))
            .Where(pair => Array.Exists(pair.Second, value => value < 0) && Array.Exists(pair.Second, value => value > 0)).Select(pair => pair.First)];
        return crossing.Count == 0 ? model : model.Rewrite((node, copy) =>
            copy.Op == Op.Divide && node.Op == Op.Divide && crossing.Contains(node.B) ? Select(Less(copy.B, model.Graph.Zero), -copy.A / Abs(copy.B), copy.A / Abs(copy.B)) : copy);
    }
}
