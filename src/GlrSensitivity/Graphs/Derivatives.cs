namespace GlrSensitivity.Graphs;

/// <summary>Pathwise derivatives, as new expressions. They see no jumps.</summary>
internal static class Derivatives
{
    /// <summary>∂root/∂by in one forward sweep. <paramref name="by"/> may be any node.</summary>
    public static Node Forward(Node root, Node by, IReadOnlySet<Node>? held = null) =>
        Tangents([root], new() { [by] = root.Graph.One }, held).GetValueOrDefault(root, root.Graph.Zero);

    /// <summary>Adds to the tangents given those of every node under the roots that they move.</summary>
    public static Dictionary<Node, Node> Tangents(
        IEnumerable<Node> roots, Dictionary<Node, Node> tangents, IReadOnlySet<Node>? held = null)
    {
        Traits carrier = Carrier([.. tangents.Keys]);
        int oldest = tangents.Keys.Min(node => node.Id);
        foreach (Node node in Cone.Of(roots, node => node.Id > oldest && node.Has(carrier) && held?.Contains(node) != true))
        {
            Node? sum = null;
            for (int i = 0; i < node.Arguments.Length; i++)
            {
                if (tangents.TryGetValue(node.Arguments[i], out Node? tangent))
                {
                    Node term = node.Rules.Derivative(node, i, tangent);
                    sum = sum is null ? term : sum + term;
                }
            }

            if (sum is not null && !sum.Is(0))
            {
                tangents[node] = sum;
            }
        }

        return tangents;
    }

    public static Node[] Gradient(Node root, IReadOnlyList<Node> by, IReadOnlySet<Node>? held = null) =>
        Gradient([(root, root.Graph.One)], by, held);

    /// <summary>Σ weight · ∂node/∂by for every <paramref name="by"/>, in one reverse sweep. Held nodes stay still.</summary>
    public static Node[] Gradient(
        IReadOnlyList<(Node Node, Node Weight)> seeds, IReadOnlyList<Node> by, IReadOnlySet<Node>? held = null)
    {
        Dictionary<Node, Node> found = Sparse(seeds, by.ToHashSet(), Carrier(by), held);
        return [.. by.Select(node => found.GetValueOrDefault(node, node.Graph.Zero))];
    }

    /// <summary>As <c>Gradient</c>, listing only what is reached, at a cost that does not grow with the targets.</summary>
    public static Dictionary<Node, Node> Sparse(
        IReadOnlyList<(Node Node, Node Weight)> seeds,
        IReadOnlySet<Node> targets,
        Traits carrier,
        IReadOnlySet<Node>? held = null)
    {
        bool Moves(Node node) => node.Has(carrier) && (held?.Contains(node) != true || targets.Contains(node));

        List<Node> cone = Cone.Of(seeds.Select(seed => seed.Node), Moves);
        var adjoints = new Adjoints(cone, targets);
        foreach ((Node node, Node weight) in seeds)
        {
            adjoints.Seed(node, weight);
        }

        var found = new Dictionary<Node, Node>();
        for (int k = cone.Count - 1; k >= 0; k--)
        {
            Node node = cone[k];
            Node adjoint = adjoints.Total(node);
            if (adjoint.Is(0))
            {
                continue;
            }

            if (targets.Contains(node))
            {
                found[node] = adjoint;
            }
            else
            {
                adjoints.PassToArguments(node, adjoint);
            }
        }

        return found;
    }

    /// <summary>Traits of which every node that moves with these has at least one.</summary>
    private static Traits Carrier(IReadOnlyList<Node> by)
    {
        Traits carrier = Traits.None;
        foreach (Node node in by)
        {
            carrier |= node.Has(Traits.Varies) ? Traits.Varies : node.Traits & Traits.Differentiable;
        }

        return carrier;
    }
}
