using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>
/// Proposes sets of inputs such that each branch of a maximum meets one and no sum meets two. They are only guesses:
/// <see cref="Pushback"/> decides whether one is valid.
/// </summary>
internal sealed class Cuts
{
    private readonly Node root;
    private readonly List<Node> cone;
    private readonly Dictionary<Node, int> uses;
    private readonly Dictionary<Node, double> depth;

    public Cuts(Node root)
    {
        this.root = root;
        cone = Cone.Of(root, static node => node.Has(Traits.Varies));
        cone.Sort(static (a, b) => a.Id.CompareTo(b.Id));
        uses = Cone.Uses(cone);
        depth = Propagate(_ => 0, node => Combines(node) ? 1 : 0);
    }

    /// <summary>In a network, the last activities once the excluded ones are set aside.</summary>
    public Node[] Last(HashSet<Node> excluded) => Grow(excluded, node => (-depth[node], uses[node], node.Id));

    /// <summary>In a network, the first activities.</summary>
    public Node[] First() => Grow([], node => (depth[node], uses[node], -node.Id));

    /// <summary>Follows the side of each sum that holds the most important input.</summary>
    public Node[] Heaviest(Func<Node, double> importance)
    {
        Dictionary<Node, double> weight = Propagate(importance, _ => 0);
        return Grow([], node => (weight[node], uses[node], node.Id));
    }

    private static bool Branches(Node node) => node.Op is Op.Max or Op.Min or Op.Select;

    private static bool Combines(Node node) =>
        !Branches(node) && node.Arguments.Count(argument => argument.Has(Traits.Varies)) > 1;

    /// <summary>The largest value among a node's inputs, plus what each step adds.</summary>
    private Dictionary<Node, double> Propagate(Func<Node, double> atCoordinate, Func<Node, double> step)
    {
        var values = new Dictionary<Node, double>(cone.Count);
        foreach (Node node in cone)
        {
            double most = node.Arguments.Length == 0 ? atCoordinate(node) : 0;
            foreach (Node argument in node.Arguments)
            {
                most = Math.Max(most, values.GetValueOrDefault(argument));
            }

            values[node] = most + step(node);
        }

        return values;
    }

    private Node[] Grow(HashSet<Node> excluded, Func<Node, (double, int, int)> preference)
    {
        Dictionary<Node, double> available = Propagate(coordinate => excluded.Contains(coordinate) ? 0 : 1, _ => 0);
        HashSet<Node> wanted = [root], barred = [];
        bool Open(Node node) => available.GetValueOrDefault(node) > 0 && !barred.Contains(node);
        foreach (Node node in Enumerable.Reverse(cone).Where(node => wanted.Contains(node) && Open(node)))
        {
            Node[] sides = Array.FindAll(node.Arguments, Open);
            if (Branches(node) || sides.Length == 0)
            {
                wanted.UnionWith(sides);
                continue;
            }

            bool isInput = Law.OfQuantile(node) is not null && sides[0] == node.A;
            Node side = isInput ? node.A : sides.MaxBy(side => (wanted.Contains(side), preference(side)))!;
            wanted.Add(side);
            IEnumerable<Node> others = node.Arguments.Where(other => other != side);
            barred.UnionWith(Cone.Of(others, other => other.Has(Traits.Random) && !barred.Contains(other)));
        }

        return [.. cone.Where(node => node.Op == Op.Coordinate && wanted.Contains(node) && Open(node))];
    }
}
