using GlrSensitivity.Kernels;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Graphs;

/// <summary>1 − p for a probability p, written so that a tiny result keeps its relative precision.</summary>
internal static class Complement
{
    /// <summary>A product over a million inputs is a tree of this depth. Past it, the subtraction is left as it is.</summary>
    private const int Deepest = 40;

    public static Node Of(Node probability)
    {
        var known = new Dictionary<Node, Node>();
        return Opposite(probability, 0);

        Node Opposite(Node p, int depth)
        {
            if (!known.TryGetValue(p, out Node? opposite))
            {
                opposite = depth == Deepest ? 1 - p : Rule(p, part => Opposite(part, depth + 1));
                known[p] = opposite;
            }

            return opposite;
        }
    }

    private static Node Rule(Node p, Func<Node, Node> opposite) => p.Op switch
    {
        Op.ExponentialCdf => Exp(-Max(p.A, 0)),
        Op.Shaped when (ShapeFunction)p.Index == ShapeFunction.StudentCdf => Law.OfCdf(p)!.Value.Cdf(-p.A),
        Op.Subtract when Array.TrueForAll(p.Arguments, IsProbability) => opposite(p.A) + p.B,
        Op.Multiply or Op.Times when Array.TrueForAll(p.Arguments, IsProbability) => opposite(p.A) + Times(p.A, opposite(p.B)),
        Op.Max => Min(opposite(p.A), opposite(p.B)),
        Op.Min => Max(opposite(p.A), opposite(p.B)),
        Op.Select => Select(p.A, opposite(p.B), opposite(p.C)),
        _ => 1 - p,
    };

    private static bool IsProbability(Node node) => node.Range is { Low: >= 0, High: <= 1 };
}
