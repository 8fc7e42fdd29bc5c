using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// The chance of a system of parts in series and in parallel, where no two share a chosen input: P(A and B) = P(A) · P(B), and
/// P(A or B) = P(A) + P(not A) · P(B). Its size is that of the system, and nothing is subtracted, so a tiny chance stays precise.
/// </summary>
/// <param name="chosen">The inputs that are integrated out.</param>
/// <param name="ofPart">The chance of an event that does not come apart; null if that is not to be had.</param>
internal sealed class IndependentEvents(Node[] chosen, Func<Node, Node?> ofPart)
{
    private const int MostDepth = 100;

    private readonly Dependence dependence = new(chosen);
    private readonly Dictionary<Node, Node?> chances = [];

    /// <summary>Null unless the event comes apart, and every part has a chance.</summary>
    public Node? Chance(Node condition) => Halves(Discontinuities.Test(condition)) is null ? null : Chance(condition, 0);

    private Node? Chance(Node condition, int depth)
    {
        if (!chances.TryGetValue(condition, out Node? chance))
        {
            Node test = Discontinuities.Test(condition);
            chances[condition] = chance = depth < MostDepth && Halves(test) is var (a, b, both)
                ? (both == (test == condition) ? Both(both ? a : !a, both ? b : !b) : Either(both ? !a : a, both ? !b : b))
                : ofPart(condition);
        }

        return chance;

        Node? Both(Node a, Node b) => Chance(a, depth + 1) is { } first && Chance(b, depth + 1) is { } second ? first * second : null;
        Node? Either(Node a, Node b) => Chance(a, depth + 1) is { } first && Both(!a, b) is { } otherwise ? first + otherwise : null;
    }

    /// <summary>Two independent events, and whether the test needs both or either.</summary>
    private (Node A, Node B, bool Both)? Halves(Node test)
    {
        (Node A, Node B, bool Both)? halves = test.Op == Op.And ? (test.A, test.B, true)
            : test.Op != Op.Less || dependence.On(test.A) == dependence.On(test.B) ? null
            : dependence.On(test.A) ? Halves(test.A, test.B, below: true) : Halves(test.B, test.A, below: false);
        return halves is var (a, b, _) && !Cone.Coordinates(a).Intersect(chosen).Intersect(Cone.Coordinates(b)).Any() ? halves : null;
    }

    /// <summary>The same for a node that is below or above a limit.</summary>
    private (Node A, Node B, bool Both)? Halves(Node node, Node limit, bool below)
    {
        while (node.Op is Op.Add or Op.Subtract && dependence.On(node.A) != dependence.On(node.B))
        {
            (node, limit, below) = dependence.On(node.A) ? (node.A, node.Op == Op.Add ? limit - node.B : limit + node.B, below)
                : node.Op == Op.Add ? (node.B, limit - node.A, below)
                : (node.B, node.A - limit, !below);
        }

        Node Compared(Node branch) => below ? Less(branch, limit) : Less(limit, branch);
        return node.Op is Op.Max or Op.Min ? (Compared(node.A), Compared(node.B), node.Op == Op.Max == below) : null;
    }
}
