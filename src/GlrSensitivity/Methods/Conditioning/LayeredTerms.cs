using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>The terms of a sum that are each held at a floor or a cap, as a claim is by a deductible or a limit.</summary>
/// <param name="Total">The whole sum.</param>
/// <param name="Rest">Its other terms.</param>
/// <param name="Members">Those terms, in order.</param>
/// <param name="StandIn">The coordinate that the layers are written in.</param>
internal sealed record LayeredTerms(Node Total, Node Rest, LayeredTerms.Member[] Members, Node StandIn)
{
    private const int Fewest = 3;
    private const int MostNodes = 64;

    /// <summary>Each is integrated out in every sample.</summary>
    private const int MostLayers = 6;

    /// <summary>Null unless the output has a sum of several such terms, of few laws.</summary>
    public static LayeredTerms? Find(Derivation derivation)
    {
        Graph graph = derivation.Graph;
        var standIn = new Lazy<Node>(graph.NewCoordinate);
        var layers = new Dictionary<Node, Layer?>();
        Member? MemberOf(IndependentSum.Term term)
        {
            (Node on, Node amount) = term.Own.Exists(node => node.Op is Op.Max or Op.Min) ? term.Split() : (graph.One, graph.Zero);
            if (layers.Count > MostLayers || term.CoordinatesUnder(amount) is not [Node u] || term.CoordinatesUnder(on).Contains(u))
            {
                return null;
            }

            Node law = amount.Replace(u, standIn.Value);
            Layer? layer = layers.TryGetValue(law, out Layer? known) ? known : layers[law] = LayerOf(derivation, law, standIn.Value);
            return layer is null ? null : new Member(on, amount, u, layer);
        }

        if (IndependentSum.Find(derivation.Model.Y, Fewest, term => MemberOf(term) is not null) is not { } sum)
        {
            return null;
        }

        Member?[] members = Array.ConvertAll(sum.Terms, MemberOf);
        Node rest = Sum(graph, sum.Terms.Where((_, k) => members[k] is null).Select(term => term.Value));
        return layers.Count > MostLayers ? null : new(sum.Total, rest, [.. members.OfType<Member>()], standIn.Value);
    }

    /// <summary>Null unless a term is one smooth, monotone function of its input between its floor and its cap.</summary>
    private static Layer? LayerOf(Derivation derivation, Node law, Node u)
    {
        (TracedModel model, Dependence dependence) = (derivation.Model, new Dependence([u]));
        (Node Free, Node Passes) Unclipped(Node node)
        {
            if (Array.FindAll(node.Arguments, dependence.On) is not [Node inner])
            {
                return (node, u.Graph.One);
            }

            (Node free, Node passes) = Unclipped(inner);
            Node other = node.Arguments[^1] == inner ? node.A : node.Arguments[^1];
            return node.Op is Op.Max or Op.Min ? (free, passes & (node.Op == Op.Max ? Less(other, free) : Less(free, other))) : (node.Replace(inner, free), passes);
        }

        (Node value, Node between) = dependence.Under(law).Count > MostNodes ? (law, u.Graph.One) : Unclipped(law);
        if (between.IsConstant || dependence[law].Jumps || Monotony.Of(value, dependence) is not { Direction: 1 or -1, Flat: Monotony.Plateau.None })
        {
            return null;
        }

        try
        {
            Node frozen = between.Replace(model.Theta.ToDictionary(theta => theta, theta => u.Graph.Constant(theta.Value)));
            if (new BoxPushback(derivation, [u]).Expand(frozen) is not [{ Sign: > 0 } box] || !box.Limits.ContainsKey(u) || !box.Guards.TrueForAll(guard => guard.Is(1)))
            {
                return null;
            }

            (Node low, Node high) = box.Interval(u);
            return new Layer(value, low, high, law.Replace(u, Coordinates.Inside(0.5 * low)), law.Replace(u, Coordinates.Inside(0.5 * (high + 1))));
        }
        catch (RefusalException refusal) when (!refusal.IsAboutSize)
        {
            return null;
        }
    }

    /// <param name="Free">A term between its floor and its cap.</param>
    /// <param name="Low">Where that range of its coordinate starts, at today's parameters.</param>
    /// <param name="High">Where it ends.</param>
    /// <param name="Below">The term before that range.</param>
    /// <param name="Above">The term after it.</param>
    public sealed record Layer(Node Free, Node Low, Node High, Node Below, Node Above)
    {
        public Node IsFree(Node u) => Less(Low, u) & Less(u, High);

        public Node Held(Node u) => Low.Is(0) ? Above : High.Is(1) ? Below : Select(Less(Low, u), Above, Below);
    }

    /// <param name="On">The condition that switches it on.</param>
    /// <param name="Amount">What it adds then.</param>
    /// <param name="Coordinate">Its input's.</param>
    /// <param name="Layer">Its law.</param>
    public sealed record Member(Node On, Node Amount, Node Coordinate, Layer Layer);
}
