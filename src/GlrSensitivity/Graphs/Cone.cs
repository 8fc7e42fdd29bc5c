using System.Runtime.CompilerServices;

namespace GlrSensitivity.Graphs;

/// <summary>Walks over everything that a node depends on, without recursion.</summary>
internal static class Cone
{
    public static List<Node> Of(Node root, Func<Node, bool>? include = null) => Of([root], include);

    /// <summary>The nodes under the roots, arguments first. A node that is left out hides those beneath it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<Node> Of(IEnumerable<Node> roots, Func<Node, bool>? include = null)
    {
        var order = new List<Node>();
        var stack = new (Node Node, int Next)[16];
        (int visit, int depth) = (0, 0);
        foreach (Node root in roots as Node[] ?? [.. roots])
        {
            visit = visit == 0 ? root.Graph.NextVisit() : visit;
            for (Node? node = root; node is not null;)
            {
                if (node.Visit != visit)
                {
                    node.Visit = visit;
                    if (include?.Invoke(node) ?? true)
                    {
                        Array.Resize(ref stack, depth == stack.Length ? 2 * depth : stack.Length);
                        stack[depth++] = (node, 0);
                    }
                }

                while (depth > 0 && stack[depth - 1].Next == stack[depth - 1].Node.Arguments.Length)
                {
                    order.Add(stack[--depth].Node);
                }

                node = depth == 0 ? null : stack[depth - 1].Node.Arguments[stack[depth - 1].Next++];
            }
        }

        order.FirstOrDefault()?.Graph.Spend(order.Count);
        return order;
    }

    public static List<Node> Random(params IEnumerable<Node> roots) => Of(roots, static node => node.Has(Traits.Random));

    /// <summary>The coordinates and data columns under the roots, in the order of their creation.</summary>
    public static Node[] Coordinates(params IEnumerable<Node> roots) =>
        [.. Random(roots).Where(node => node.Arguments.Length == 0).OrderBy(node => node.Index)];

    /// <summary>The coordinates in which a node has a derivative, in the order of the walk.</summary>
    public static IEnumerable<Node> Moving(Node root) =>
        Of(root, static node => node.Has(Traits.Varies)).Where(node => node.Op == Op.Coordinate);

    /// <summary>How many times each node is an argument within a cone.</summary>
    public static Dictionary<Node, int> Uses(List<Node> cone)
    {
        var uses = new Dictionary<Node, int>(cone.Count);
        foreach (Node node in cone)
        {
            foreach (Node argument in node.Arguments)
            {
                uses[argument] = uses.GetValueOrDefault(argument) + 1;
            }
        }

        return uses;
    }

    /// <summary>A rough cost of one sample, in units of one addition.</summary>
    public static long Cost(params IEnumerable<Node> roots) =>
        Of(roots, static node => !node.IsFixed).Sum(static node => node.Rules.Cost(node));
}
