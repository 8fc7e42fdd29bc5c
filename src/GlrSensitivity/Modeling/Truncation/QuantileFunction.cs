using System.Runtime.CompilerServices;
using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Modeling;

/// <summary>A law's quantile expression, read as a function of the chance below a point and of the chance above it.</summary>
internal sealed class QuantileFunction
{
    /// <summary>Below this chance, an expression that still forms 1 − chance may have lost it to rounding.</summary>
    private const double Tiny = 1e-9;

    /// <summary>One stand-in for each graph, so that equal laws share their nodes and their solutions.</summary>
    private static readonly ConditionalWeakTable<Graph, ChanceSolver> Solvers = [];

    private readonly ChanceSolver solver;
    private readonly Node ofBelow;
    private readonly Node ofAbove;

    public QuantileFunction(Distribution law, Graph graph)
    {
        solver = Solvers.GetValue(graph, static owner => new ChanceSolver(owner));
        Node chance = solver.Chance, rest = 1 - chance;
        ofBelow = law.Quantile(new Real(chance)).In(graph);
        ofAbove = Rewriting.Map(ChanceSolver.Under(ofBelow), (node, copy) => node == chance ? rest : Reflect(copy, rest, chance))
            .GetValueOrDefault(ofBelow, ofBelow);
    }

    public bool IsContinuous => ofBelow.Has(Traits.Slides);

    /// <summary>The point that has this chance above it.</summary>
    public Node FromAbove(Node chance) => solver.At(ofAbove, chance);

    /// <summary>The chances on either side of a bound, an atom at the bound counting as inside the window.</summary>
    public Split SplitAt(Node bound, bool isHigh)
    {
        if (double.IsInfinity(bound.Value))
        {
            return Split.At(bound.Graph, bound.Value > 0 ? 1 : 0);
        }

        Node above = solver.Solve(ofAbove, bound, rises: false, inclusive: !isHigh);
        if (!isHigh && above.Value is > 0 and < Tiny && FromAbove(0.999999 * above).Value == FromAbove(above).Value
            && ChanceSolver.Under(ofAbove).Contains(1 - solver.Chance))
        {
            throw new ModelException(
                $"A law is truncated below at {Text.Number(bound.Value)}, with a chance of about {Text.Number(above.Value)} "
                + "above that, where its Quantile has no digits left. Write its upper tail in terms of 1 - probability.");
        }

        return new(solver.Solve(ofBelow, bound, rises: true, inclusive: isHigh), above);
    }

    /// <summary>A function of 1 − q, written so that a tiny q keeps its digits.</summary>
    private static Node Reflect(Node node, Node rest, Node q)
    {
        static Node Opposite(Node p) => p.Op == Op.Subtract && p.A.Is(1) ? p.B : 1 - p;

        return node.Op switch
        {
            Op.Subtract when node.B == rest => (node.A - 1) + q,
            Op.Less or Op.Seam when node.B == rest => node.Graph.Make(node.Op, q, Opposite(node.A)),
            _ when node.Arguments.Length == 0 || node.A != rest => node,
            Op.Subtract => Opposite(node.B) - q,
            Op.Less or Op.Seam => node.Graph.Make(node.Op, Opposite(node.B), q),
            Op.Log => -Apply(Op.ExponentialQuantile, q),
            _ => Law.OfQuantile(node) switch
            {
                { Kind: Law.Family.Normal or Law.Family.Student } law => -law.Quantile(q),
                { Kind: Law.Family.Exponential } => -Log(q),
                { Kind: Law.Family.Gamma } law => Shaped(ShapeFunction.GammaUpperQuantile, q, law.A, law.B),
                { Kind: Law.Family.Beta } law => 1 - (law with { A = law.B, B = law.A }).Quantile(q),
                _ => node,
            },
        };
    }
}
