namespace GlrSensitivity.Graphs;

/// <summary>Copies of expressions with some nodes replaced.</summary>
internal static class Rewriting
{
    public static Node Replace(this Node root, Node old, Node replacement) => Replace([root], new() { [old] = replacement })[0];

    public static Node Replace(this Node root, Dictionary<Node, Node> replacements) => Replace([root], replacements)[0];

    public static Node[] Replace(IReadOnlyList<Node> roots, Dictionary<Node, Node> replacements)
    {
        if (replacements.Count == 0)
        {
            return [.. roots];
        }

        int oldest = replacements.Keys.Min(node => node.Id);
        int oldestSource = replacements.Keys.Min(node => node.NewestSource);
        var copies = new Dictionary<Node, Node>(replacements);
        foreach (Node node in Cone.Of(roots, node => node.Id > oldest && node.NewestSource >= oldestSource && !replacements.ContainsKey(node)))
        {
            Node copy = Rebuild(node, copies);
            if (copy != node)
            {
                copies[node] = copy;
            }
        }

        return [.. roots.Select(root => copies.GetValueOrDefault(root, root))];
    }

    /// <summary>A copy of each node of a cone, chosen given the node and the same operation on its arguments' copies.</summary>
    public static Dictionary<Node, Node> Map(List<Node> cone, Func<Node, Node, Node> choose)
    {
        var copies = new Dictionary<Node, Node>(cone.Count);
        foreach (Node node in cone)
        {
            copies[node] = choose(node, Rebuild(node, copies));
        }

        return copies;
    }

    /// <summary>The same operation on the copies of its arguments.</summary>
    public static Node Rebuild(Node node, Dictionary<Node, Node> copies)
    {
        Node[]? arguments = null;
        for (int i = 0; i < node.Arguments.Length; i++)
        {
            if (copies.TryGetValue(node.Arguments[i], out Node? copy) && copy != node.Arguments[i])
            {
                (arguments ??= [.. node.Arguments])[i] = copy;
            }
        }

        return arguments is null ? node : node.Graph.Make(node.Op, arguments, node.Index, node.Payload);
    }

    /// <summary>Copies expressions into another graph. <paramref name="leaves"/> must cover all but the constants.</summary>
    public static Node[] Transplant(IReadOnlyList<Node> roots, Graph target, Dictionary<Node, Node> leaves)
    {
        var copies = new Dictionary<Node, Node>(leaves);
        foreach (Node node in Cone.Of(roots, node => !leaves.ContainsKey(node)))
        {
            copies[node] = node.IsConstant
                ? target.Constant(node.Value)
                : target.Make(node.Op, Array.ConvertAll(node.Arguments, argument => copies[argument]), node.Index, node.Payload);
        }

        return [.. roots.Select(root => copies[root])];
    }

    /// <summary>Turns running totals into balanced trees, so that replacing one term rebuilds few nodes.</summary>
    public static Node BalanceSums(Node root)
    {
        List<Node> cone = Cone.Random(root);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        HashSet<Node> inner = [.. cone.Where(node => node.Op == Op.Add).SelectMany(node => node.Arguments)
            .Where(node => node.Op == Op.Add && node.Has(Traits.Random) && uses[node] == 1)];
        var copies = new Dictionary<Node, Node>();
        foreach (Node node in cone.Where(node => !inner.Contains(node)))
        {
            copies[node] = node.Op == Op.Add ? Algebra.Sum(root.Graph, Terms(node)) : Rebuild(node, copies);
        }

        return copies.GetValueOrDefault(root, root);

        IEnumerable<Node> Terms(Node sum)
        {
            var stack = new Stack<Node>([sum.B, sum.A]);
            while (stack.TryPop(out Node? term))
            {
                if (inner.Contains(term))
                {
                    stack.Push(term.B);
                    stack.Push(term.A);
                }
                else
                {
                    yield return copies.GetValueOrDefault(term, term);
                }
            }
        }
    }
}
