namespace GlrSensitivity.Graphs;

/// <summary>How nodes depend on a chosen set of coordinates. Answers are worked out on demand and remembered.</summary>
internal sealed class Dependence
{
    private readonly Dictionary<Node, Fact> facts;
    private readonly int oldest;

    public Dependence(IReadOnlyList<Node> chosen)
    {
        facts = chosen.ToDictionary(coordinate => coordinate, coordinate => new Fact(coordinate, null, false, false));
        oldest = chosen.Count == 0 ? int.MaxValue : chosen.Min(coordinate => coordinate.Id);
    }

    public Fact this[Node node]
    {
        get
        {
            if (!MayDepend(node))
            {
                return default;
            }

            if (!facts.TryGetValue(node, out Fact fact))
            {
                foreach (Node next in Cone.Of(node, other => MayDepend(other) && !facts.ContainsKey(other)))
                {
                    facts[next] = fact = Combine(next);
                }
            }

            return fact;
        }
    }

    public bool On(Node node) => this[node].Source is not null;

    /// <summary>The part of a node's cone that depends on the chosen coordinates, arguments first.</summary>
    public List<Node> Under(Node node) => On(node) ? Cone.Of(node, On) : [];

    private bool MayDepend(Node node) => node.NewestSource >= oldest;

    private Fact Combine(Node node)
    {
        Fact sum = default;
        foreach (Node argument in node.Arguments)
        {
            if (facts.GetValueOrDefault(argument) is { Source: { } source } fact)
            {
                Node? other = sum.Other ?? (sum.Source is null || sum.Source == source ? fact.Other : source);
                sum = new Fact(sum.Source ?? source, other, sum.Kinks || fact.Kinks, sum.Jumps || fact.Jumps);
            }
        }

        Continuity own = node.Rules.Continuity;
        return sum.Source is null ? sum : sum with { Kinks = sum.Kinks || own.Kinks, Jumps = sum.Jumps || own.Jumps };
    }

    /// <param name="Source">A chosen coordinate that the node depends on.</param>
    /// <param name="Other">A second one.</param>
    /// <param name="Kinks">The node is not smooth in them.</param>
    /// <param name="Jumps">The node is not continuous in them.</param>
    public readonly record struct Fact(Node? Source, Node? Other, bool Kinks, bool Jumps);
}
