using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Graphs;

/// <summary>
/// Collects terms in one node h, so that what is quadratic or exponential in h mentions it once and can be inverted.
/// </summary>
internal static class Separation
{
    /// <summary>An equal expression, for a root that depends on one chosen coordinate.</summary>
    public static Node Collect(Node root, Dependence dependence, Node? hub = null)
    {
        List<Node> cone = dependence.Under(root);
        cone.Sort((a, b) => a.Id.CompareTo(b.Id));
        hub ??= Hub(cone, dependence);
        Node zero = root.Graph.Zero;
        var forms = new Dictionary<Node, Form> { [hub] = new(zero, root.Graph.One, zero, null) };
        var copies = new Dictionary<Node, Node>();
        Form? FormOf(Node node) => dependence.On(node) ? forms.GetValueOrDefault(node) : new Form(node, zero, zero, null);

        foreach (Node node in cone.Where(node => node.Id > hub.Id))
        {
            Form?[] parts = Array.ConvertAll(node.Arguments, FormOf);
            if (Array.TrueForAll(parts, part => part is not null) && Rule(node, parts!) is { } form)
            {
                forms[node] = form;
                continue;
            }

            foreach (Node argument in node.Arguments.Where(forms.ContainsKey))
            {
                copies[argument] = forms[argument].Build(hub);
            }

            copies[node] = Rewriting.Rebuild(node, copies);
        }

        return forms.TryGetValue(root, out Form? whole) ? whole.Build(hub) : copies.GetValueOrDefault(root, root);
    }

    /// <summary>
    /// The highest node below the root through which every dependent path passes. What lies under it cancels exactly.
    /// </summary>
    private static Node Hub(List<Node> cone, Dependence dependence)
    {
        HashSet<Node> frontier = [];
        bool forked = false;
        for (int k = cone.Count - 1; k > 0; k--)
        {
            frontier.Remove(cone[k]);
            Node[] dependent = Array.FindAll(cone[k].Arguments, dependence.On);
            frontier.UnionWith(dependent);
            forked |= dependent.Length > 1 || cone[k].Op == Op.Linear;
            if (forked && frontier.Count == 1)
            {
                return frontier.First();
            }
        }

        return cone[0];
    }

    private static Form? Rule(Node node, Form[] parts)
    {
        Graph graph = node.Graph;
        Form a = parts[0], b = parts[^1];
        return node.Op switch
        {
            Op.Add => Add(a, b),
            Op.Subtract => Add(a, b.Map(term => -term)),
            Op.Negate => a.Map(term => -term),
            Op.Multiply => Multiply(a, b),
            Op.Square => Multiply(a, a),
            Op.Divide when b.IsFree => a.Map(term => term / b.Offset),
            Op.Divide when b.IsPureExponential => Multiply(a, b with { Scale = 1 / b.Scale, Rate = -b.Rate! }),
            Op.Exp when a.IsAffine => new Form(graph.Zero, Exp(a.Offset), graph.Zero, a.Scale),
            Op.Log when a.IsPureExponential => new Form(Log(a.Scale), a.Rate!, graph.Zero, null),
            Op.Sqrt when a.IsPureExponential => a with { Scale = Sqrt(a.Scale), Rate = 0.5 * a.Rate! },
            Op.Pow when a.IsPureExponential && b.IsFree => a with { Scale = Pow(a.Scale, b.Offset), Rate = b.Offset * a.Rate! },
            Op.Linear when Array.TrueForAll(parts, part => part.IsAffine) =>
                new Form(Combine(part => part.Offset), Combine(part => part.Scale), graph.Zero, null),
            _ => null,
        };

        Node Combine(Func<Form, Node> term) => Linear(graph, ((double[])node.Payload!).Zip(parts.Select(term)));
    }

    private static Form? Add(Form a, Form b) => a.IsFree || b.IsFree || a.Rate == b.Rate
        ? new Form(a.Offset + b.Offset, a.Scale + b.Scale, a.Curvature + b.Curvature, a.IsFree ? b.Rate : a.Rate)
        : null;

    private static Form? Multiply(Form a, Form b) => (a, b) switch
    {
        ({ IsFree: true }, _) => b.Map(term => a.Offset * term),
        (_, { IsFree: true }) => a.Map(term => b.Offset * term),
        ({ IsPureExponential: true }, { IsPureExponential: true }) =>
            a with { Scale = a.Scale * b.Scale, Rate = a.Rate! + b.Rate! },
        ({ IsAffine: true }, { IsAffine: true }) =>
            new Form(a.Offset * b.Offset, (a.Offset * b.Scale) + (a.Scale * b.Offset), a.Scale * b.Scale, null),
        _ => null,
    };

    /// <summary>Offset + Scale·h + Curvature·h², or with a rate, Offset + Scale·exp(Rate·h).</summary>
    private sealed record Form(Node Offset, Node Scale, Node Curvature, Node? Rate)
    {
        public bool IsAffine => Rate is null && Curvature.Is(0);

        public bool IsFree => Scale.Is(0) && Curvature.Is(0);

        public bool IsPureExponential => Rate is not null && Offset.Is(0);

        public Form Map(Func<Node, Node> map) => new(map(Offset), map(Scale), map(Curvature), Rate);

        public Node Build(Node h)
        {
            if (Curvature.Is(0))
            {
                return Offset + (Scale * (Rate is null ? h : Exp(Rate * h)));
            }

            // Completing the square divides by the curvature, and cancels badly when that is slight.
            bool slight = Curvature.IsFixed && Scale.IsFixed && Math.Abs(Curvature.Value) < 1e-3 * Math.Abs(Scale.Value);
            if (slight || !Curvature.Range.AlmostNeverZero)
            {
                return Offset + (h * (Scale + (Curvature * h)));
            }

            Node vertex = Scale / (2 * Curvature);
            return Offset - (Curvature * Square(vertex)) + (Curvature * Square(h + vertex));
        }
    }
}
