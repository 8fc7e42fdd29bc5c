using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>A sum within an expression, whose terms are independent given the inputs that they share.</summary>
/// <param name="Total">The node of the whole sum.</param>
/// <param name="Terms">What it adds up.</param>
internal sealed record IndependentSum(Node Total, IndependentSum.Term[] Terms)
{
    private const int MostSumsTried = 3;
    private const int MostFactors = 6;
    private const int Shared = -1;

    /// <summary>The longest sum under the root that has at least so many suitable terms.</summary>
    public static IndependentSum? Find(Node root, int fewest, Func<Term, bool> suits)
    {
        List<Node> cone = Cone.Random(root);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        bool IsInner(Node node) => uses.GetValueOrDefault(node) == 1 && Parts(node) is not null;

        HashSet<Node> inner = [.. cone.SelectMany(node => Parts(node) ?? []).Where(IsInner)];
        return cone.Where(node => !inner.Contains(node) && Parts(node) is not null)
            .Select(total => (Total: total, Length: Leaves(total, IsInner, (_, _) => null).Count))
            .Where(sum => sum.Length >= fewest)
            .OrderByDescending(sum => sum.Length)
            .Take(MostSumsTried)
            .Select(sum => new IndependentSum(sum.Total, WithOwnNodes(Leaves(sum.Total, IsInner, FactorOf), cone, uses)))
            .FirstOrDefault(sum => sum.Terms.Count(suits) >= fewest);
    }

    /// <summary>What a sum, or a fixed multiple of one, is made of; null for any other node.</summary>
    private static Node[]? Parts(Node node)
    {
        static bool IsSum(Node node) => node.Op is Op.Add or Op.Subtract or Op.Linear;

        node.Graph.Cancellation.ThrowIfCancellationRequested();
        return !node.Has(Traits.Random) ? null : node.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate or Op.Linear => node.Arguments,
            Op.Multiply when node.A.IsFixed && IsSum(node.B) => [node.B],
            Op.Multiply or Op.Divide when node.B.IsFixed && IsSum(node.A) => [node.A],
            _ => null,
        };
    }

    /// <summary>What a part is multiplied by. It is a new node, so it is made only for the sums that are tried.</summary>
    private static Node FactorOf(Node sum, int part) => sum.Op switch
    {
        Op.Linear => sum.Graph.Constant(((double[])sum.Payload!)[part]),
        Op.Multiply => sum.A.IsFixed ? sum.A : sum.B,
        Op.Divide => 1 / sum.B,
        _ => sum.Op == Op.Negate || (sum.Op == Op.Subtract && part == 1) ? -sum.Graph.One : sum.Graph.One,
    };

    private static List<(Node Factor, Node Node)> Leaves(Node total, Func<Node, bool> isInner, Func<Node, int, Node?> factorOf)
    {
        var leaves = new List<(Node, Node)>();
        var stack = new Stack<(Node Factor, Node Node)>([(total.Graph.One, total)]);
        while (stack.TryPop(out (Node Factor, Node Node) next))
        {
            if (next.Node != total && !isInner(next.Node))
            {
                leaves.Add(next);
                continue;
            }

            Node[] parts = Parts(next.Node)!;
            for (int k = parts.Length - 1; k >= 0; k--)
            {
                stack.Push((factorOf(next.Node, k) is { } factor ? next.Factor * factor : next.Factor, parts[k]));
            }
        }

        return leaves;
    }

    /// <summary>A node is a term's own if every path from it to the root passes through that term.</summary>
    private static Term[] WithOwnNodes(List<(Node Factor, Node Node)> leaves, List<Node> cone, Dictionary<Node, int> uses)
    {
        Term[] terms = [.. leaves.Select(leaf => new Term(leaf.Factor, leaf.Node, []))];
        Dictionary<Node, int> sole = leaves.Index()
            .Where(leaf => uses.GetValueOrDefault(leaf.Item.Node) == 1 && leaf.Item.Node.Has(Traits.Random))
            .ToDictionary(leaf => leaf.Item.Node, leaf => leaf.Index);
        var owners = new Dictionary<Node, int>(cone.Count);
        foreach (Node node in Enumerable.Reverse(cone))
        {
            int owner = sole.TryGetValue(node, out int term) ? term : owners.GetValueOrDefault(node, Shared);
            if (owner != Shared)
            {
                terms[owner].Own.Add(node);
            }

            foreach (Node argument in node.Arguments)
            {
                owners[argument] = owners.GetValueOrDefault(argument, owner) == owner ? owner : Shared;
            }
        }

        return terms;
    }

    /// <param name="Factor">Fixed.</param>
    /// <param name="Leaf">What the factor multiplies.</param>
    /// <param name="Own">The random nodes, inputs included, that act through this term alone.</param>
    public sealed record Term(Node Factor, Node Leaf, List<Node> Own)
    {
        public Node Value => Factor * Leaf;

        /// <summary>The term as the conditions that switch it on, wherever among its own factors they stand, and its amount then.</summary>
        public (Node On, Node Amount) Split()
        {
            (Node On, Node Amount) Of(Node node, int depth)
            {
                (Node On, Node Amount) Gated(Node condition, Node inner) => Of(inner, depth + 1) is var (on, amount) ? (condition & on, amount) : default;
                (Node On, Node Amount) Product((Node On, Node Amount) a, (Node On, Node Amount) b) => (a.On & b.On, node.Graph.Make(node.Op, a.Amount, b.Amount));
                return depth > MostFactors || !Own.Contains(node) ? (node.Graph.One, node) : node.Op switch
                {
                    Op.Select when node.C.Is(0) => Gated(node.A, node.B),
                    Op.Select when node.B.Is(0) => Gated(!node.A, node.C),
                    Op.Multiply or Op.Times => Product(Of(node.A, depth + 1), Of(node.B, depth + 1)),
                    _ => (node.Graph.One, node),
                };
            }

            (Node whenOn, Node size) = Of(Leaf, 0);
            return (whenOn, Factor * size);
        }

        /// <summary>Its own coordinates under one of its nodes, or under one made from those since; the oldest first.</summary>
        public Node[] CoordinatesUnder(Node node)
        {
            HashSet<Node> own = [.. Own];
            return [.. Cone.Of(node, part => own.Contains(part) || part.Id > Leaf.Id).Where(part => part.Op == Op.Coordinate && own.Contains(part)).OrderBy(part => part.Id)];
        }
    }
}
