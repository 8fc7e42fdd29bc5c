using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>One term of an event: ± 1{guards} · 1{each limited node is within its limits}.</summary>
internal sealed class Region(Node? value)
{
    private SortedList<Bound, Node> pending = new(Comparer<Bound>.Create(static (a, b) => a.Order.CompareTo(b.Order)));

    public double Sign { get; set; } = 1;

    /// <summary>Conditions that are free of the chosen inputs.</summary>
    public List<Node> Guards { get; private init; } = [];

    public OrderedDictionary<Node, (Node? Low, Node? High)> Limits { get; private init; } = [];

    /// <summary>Conditions on the chosen inputs that are still to be turned into bounds.</summary>
    public Stack<Node> Conditions { get; private init; } = [];

    /// <summary>The branches taken: each condition, and the constant that it is here.</summary>
    public Dictionary<Node, Node> Decided { get; private init; } = [];

    /// <summary>The integrand, which ends up free of jumps in the chosen inputs.</summary>
    public Node? Value { get; set; } = value;

    public bool IsEmpty { get; private set; }

    public Region Copy() => new(Value)
    {
        Sign = Sign,
        Guards = [.. Guards],
        Limits = new(Limits),
        Conditions = new(Conditions.Reverse()),
        Decided = new(Decided),
        pending = new(pending, pending.Comparer),
        IsEmpty = IsEmpty,
    };

    public void Guard(Node condition)
    {
        bool contradicted = condition.Op == Op.Not
            ? Guards.Contains(condition.A)
            : Guards.Exists(guard => guard.Op == Op.Not && guard.A == condition);
        IsEmpty |= condition.Is(0) || contradicted;
        Guards.Add(condition);
    }

    /// <summary>A shared node takes the tightest threshold that reaches it.</summary>
    public void Push(Bound bound, Node threshold)
    {
        pending[bound] = Tighter(pending.GetValueOrDefault(bound), threshold, bound.Upper);

        // Dropping contradictions early keeps a ladder of thresholds from doubling the cases at every rung.
        foreach (bool strict in (ReadOnlySpan<bool>)[false, true])
        {
            IsEmpty |= pending.TryGetValue(new Bound(bound.Node, !bound.Upper, strict), out Node? opposite)
                && (bound.Upper ? threshold.Range.High < opposite.Range.Low : opposite.Range.High < threshold.Range.Low);
        }
    }

    /// <summary>The newest node first, so that all of a node's thresholds have arrived when its turn comes.</summary>
    public (Bound Bound, Node Threshold)? Pop()
    {
        if (pending.Count == 0)
        {
            return null;
        }

        (Bound, Node) last = (pending.GetKeyAtIndex(pending.Count - 1), pending.GetValueAtIndex(pending.Count - 1));
        pending.RemoveAt(pending.Count - 1);
        return last;
    }

    public void Limit(Node node, bool upper, Node threshold)
    {
        (Node? low, Node? high) = Limits.GetValueOrDefault(node);
        Limits[node] = upper ? (low, Tighter(high, threshold, upper)) : (Tighter(low, threshold, upper), high);
    }

    /// <summary>Turns many guards key ≤ y into one on the largest key.</summary>
    public void MergeGuards()
    {
        var merged = new List<Node>();
        foreach (IGrouping<Node?, Node> group in Guards.Where(guard => !guard.Is(1)).Distinct().GroupBy(ThresholdOf))
        {
            if (group.Key is null)
            {
                merged.AddRange(group);
            }
            else
            {
                Node largest = Fold(Op.Max, group.Select(guard => guard.A.B))!;
                merged.Add(AtMost(largest, group.Key));
            }
        }

        Guards.Clear();
        Guards.AddRange(merged);
    }

    /// <summary>The limits of a coordinate, within [0, 1].</summary>
    public (Node Low, Node High) Interval(Node coordinate)
    {
        (Node? low, Node? high) = Limits[coordinate];
        static Node Clamp(Node limit) => Min(Max(limit, 0), 1);
        return (low is null ? coordinate.Graph.Zero : Clamp(low), high is null ? coordinate.Graph.One : Clamp(high));
    }

    /// <summary>That a limited node is within its limits at the sampled point.</summary>
    public Node Holds(Node node)
    {
        (Node? low, Node? high) = Limits[node];
        return (low is null ? node.Graph.One : Less(low, node)) & (high is null ? node.Graph.One : AtMost(node, high));
    }

    private static Node Tighter(Node? old, Node threshold, bool upper)
    {
        if (old is null)
        {
            return threshold;
        }

        return upper ? Min(old, threshold) : Max(old, threshold);
    }

    /// <summary>The y of a guard key ≤ y, whose key is continuous and free of y; null for any other guard.</summary>
    private static Node? ThresholdOf(Node guard)
    {
        if (guard is not { Op: Op.Not, A: { Op: Op.Less, A: { Op: Op.Variable } y, B: Node key } })
        {
            return null;
        }

        return key.Has(Traits.Varies) && !key.Has(Traits.Variable) ? y : null;
    }

    /// <summary>That a node is below (or above) a threshold, or may also equal it.</summary>
    public readonly record struct Bound(Node Node, bool Upper, bool Strict)
    {
        public long Order => (4L * Node.Id) + (Upper ? 2 : 0) + (Strict ? 1 : 0);

        public Bound On(Node node) => this with { Node = node };

        /// <summary>The bound on an argument that the node decreases in.</summary>
        public Bound Against(Node node) => new(node, !Upper, Strict);

        public Bound Complement() => new(Node, !Upper, !Strict);

        public Node At(Node threshold)
        {
            (Node small, Node large) = Upper ? (Node, threshold) : (threshold, Node);
            return Strict ? Less(small, large) : AtMost(small, large);
        }
    }
}
