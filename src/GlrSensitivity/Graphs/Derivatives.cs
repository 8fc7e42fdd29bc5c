namespace GlrSensitivity.Graphs;

/// <summary>Pathwise derivatives, as new expressions. They see no jumps.</summary>
internal static class Derivatives
{
    /// <summary>∂root/∂by in one forward sweep. <paramref name="by"/> may be any node.</summary>
    public static Node Forward(Node root, Node by, IReadOnlySet<Node>? held = null) =>
        Tangents([root], new() { [by] = root.Graph.One }, held).GetValueOrDefault(root, root.Graph.Zero);

    /// <summary>Adds to the tangents given those of every node under the roots that they move.</summary>
    public static Dictionary<Node, Node> Tangents(IEnumerable<Node> roots, Dictionary<Node, Node> tangents, IReadOnlySet<Node>? held = null)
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
                    Node term = ChainRules.Apply(node, i, tangent);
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

    /// <summary>Σ weight · ∂node/∂by for every <paramref name="by"/>, in one reverse sweep. Held nodes do not move.</summary>
    public static Node[] Gradient(IReadOnlyList<(Node Node, Node Weight)> seeds, IReadOnlyList<Node> by, IReadOnlySet<Node>? held = null)
    {
        Dictionary<Node, Node> found = Sparse(seeds, by.ToHashSet(), Carrier(by), held);
        return [.. by.Select(node => found.GetValueOrDefault(node, node.Graph.Zero))];
    }

    /// <summary>As <c>Gradient</c>, listing only what is reached, at a cost that does not grow with the targets.</summary>
    public static Dictionary<Node, Node> Sparse(
        IReadOnlyList<(Node Node, Node Weight)> seeds, IReadOnlySet<Node> targets, Traits carrier, IReadOnlySet<Node>? held = null)
    {
        List<Node> cone = Cone.Of(seeds.Select(seed => seed.Node), node => node.Has(carrier) && (held?.Contains(node) != true || targets.Contains(node)));
        var terms = new Dictionary<Node, List<Node>?>(cone.Count);
        foreach (Node node in cone)
        {
            if (targets.Contains(node) || Array.Exists(node.Arguments, terms.ContainsKey))
            {
                terms[node] = null;
            }
        }

        foreach ((Node node, Node weight) in seeds.Where(seed => terms.ContainsKey(seed.Node)))
        {
            (terms[node] ??= []).Add(weight);
        }

        var found = new Dictionary<Node, Node>();
        var products = new Dictionary<Node, List<(double, Node)>>();
        for (int k = cone.Count - 1; k >= 0; k--)
        {
            Node node = cone[k];
            Node adjoint = terms.GetValueOrDefault(node) is { } list ? Algebra.Sum(node.Graph, list) : node.Graph.Zero;
            adjoint = products.Remove(node, out List<(double, Node)>? linear) ? adjoint + Algebra.Linear(node.Graph, linear) : adjoint;
            if (adjoint.Is(0))
            {
                continue;
            }

            if (targets.Contains(node))
            {
                found[node] = adjoint;
                continue;
            }

            for (int i = 0; i < node.Arguments.Length; i++)
            {
                Node argument = node.Arguments[i];
                if (!terms.ContainsKey(argument))
                {
                    continue;
                }

                if (node.Op == Op.Linear)
                {
                    // The transpose of a matrix product stays a matrix product.
                    (products.GetValueOrDefault(argument) ?? (products[argument] = [])).Add((((double[])node.Payload!)[i], adjoint));
                }
                else
                {
                    (terms[argument] ??= []).Add(ChainRules.Apply(node, i, adjoint));
                }
            }
        }

        return found;
    }

    private static Traits Carrier(IReadOnlyList<Node> by) =>
        by.Aggregate(Traits.None, (traits, node) => traits | (node.Has(Traits.Varies) ? Traits.Varies : node.Traits & Traits.Differentiable));
}
