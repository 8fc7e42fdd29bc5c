using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>The boundaries of some comparisons, recognised however their terms are spread over the two sides.</summary>
internal sealed class BoundarySet
{
    private readonly HashSet<long> boundaries = [];

    /// <summary>Arbitrary numbers for the nodes, except that a sum's is the sum of its terms'.</summary>
    private readonly Dictionary<Node, long> marks = [];

    public void Add(Node comparison) => boundaries.Add(Mark(comparison));

    /// <summary>Whether a comparison has one of the boundaries when a variable is zero.</summary>
    public bool Contains(Node comparison, Node zero)
    {
        marks[zero] = 0;
        return boundaries.Contains(Mark(comparison)) || boundaries.Contains(-Mark(comparison));
    }

    private static bool IsSum(Node node) => node.Op is Op.Add or Op.Subtract or Op.Negate;

    private long Mark(Node comparison)
    {
        foreach (Node sum in Cone.Of(comparison.Arguments, node => IsSum(node) && !marks.ContainsKey(node)))
        {
            marks[sum] = sum.Op == Op.Negate ? -Of(sum.A) : Of(sum.A) + (sum.Op == Op.Add ? Of(sum.B) : -Of(sum.B));
        }

        return Of(comparison.A) - Of(comparison.B);
    }

    private long Of(Node node)
    {
        const long Odd = unchecked((long)0x9E3779B97F4A7C15);
        long seed = (node.IsConstant ? BitConverter.DoubleToInt64Bits(Math.Abs(node.Value)) : node.Id + 1) * Odd;
        return marks.TryGetValue(node, out long mark) ? mark : (node.IsConstant && node.Value < 0 ? -1 : 1) * (seed ^ (seed >>> 31)) * Odd;
    }
}
