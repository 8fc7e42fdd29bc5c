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
    private const int MostChoices = 2;

    /// <summary>A term that leaps by less than this share of its range does not leap.</summary>
    private const double Unbroken = 1e-9;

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
            (Node on, Node amount) = term.Own.Exists(IsChoice) ? term.Split() : (graph.One, graph.Zero);
            if (layers.Count > MostLayers || term.CoordinatesUnder(amount) is not [Node u])
            {
                return null;
            }

            // A condition on the amount's own input, as a franchise is, belongs to its law.
            IEnumerable<Node> conditions = on.Op == Op.And ? Cone.Of(on, node => node.Op == Op.And).SelectMany(both => both.Arguments).Where(node => node.Op != Op.And) : [on];
            ILookup<bool, Node> reads = conditions.ToLookup(condition => term.CoordinatesUnder(condition).Contains(u));
            Node law = Gate(All(graph, reads[true]), amount).Replace(u, standIn.Value);
            Layer? layer = layers.TryGetValue(law, out Layer? known) ? known : layers[law] = LayerOf(derivation, law, standIn.Value);
            return layer is null ? null : new Member(All(graph, reads[false]), u, layer);
        }

        if (IndependentSum.Find(derivation.Model.Y, Fewest, term => MemberOf(term) is not null) is not { } sum)
        {
            return null;
        }

        Member?[] members = Array.ConvertAll(sum.Terms, MemberOf);
        Node rest = Sum(graph, sum.Terms.Where((_, k) => members[k] is null).Select(term => term.Value));
        return layers.Count > MostLayers ? null : new(sum.Total, rest, [.. members.OfType<Member>()], standIn.Value);
    }

    private static bool IsChoice(Node node) => node.Op is Op.Max or Op.Min or Op.Less;

    /// <summary>Null unless a term moves with its input in just one of its pieces, however those are written.</summary>
    private static Layer? LayerOf(Derivation derivation, Node law, Node u)
    {
        (Graph graph, Dependence dependence) = (u.Graph, new Dependence([u]));
        List<Node> choices = dependence.Under(law).FindAll(IsChoice);
        Node Today(Node node) => node.Replace(derivation.Model.Theta.ToDictionary(theta => theta, theta => graph.Constant(theta.Value)));
        double Typical(Node node) => node.Replace(Cone.Coordinates(node).ToDictionary(shared => shared, _ => graph.Constant(0.7))).Value;
        Piece?[] pieces = choices.Count is 0 or > MostChoices ? [] : [.. Enumerable.Range(0, 1 << choices.Count).Select(ways => PieceOf(derivation, law, u, choices, ways))];
        Piece[] moving = [.. pieces.OfType<Piece>().Where(piece => Typical(piece.Low) < Typical(piece.High) && !Derivatives.Forward(piece.Value, u).Is(0))];
        if (pieces.Contains(null) || moving is not [(Node free, Node low, Node high)] || dependence[free].Jumps
            || Monotony.Of(free, dependence) is not { Direction: 1 or -1, Flat: Monotony.Plateau.None } || pieces.Count(piece => Typical(piece!.Low) < Typical(piece.High)) > 1 + (low.Is(0) ? 0 : 1) + (high.Is(1) ? 0 : 1))
        {
            return null;
        }

        Node At(Node value, Node place) => value.Replace(u, Coordinates.Inside(Today(place)));
        (Node below, Node above) = (At(law, 0.5 * low), At(law, 0.5 * (high + 1)));
        Node Edge(Node edge, Node held) =>
            Math.Abs(Typical(At(free, edge) - held)) < Unbroken * Math.Abs(Typical(At(free, 0.5 * (low + high)) - held)) ? Today(edge) : edge;
        return new Layer(free, Edge(low, below), Edge(high, above), below, above);
    }

    /// <summary>The law where each choice goes as a bit says; null unless that is one range of the coordinate, or none.</summary>
    private static Piece? PieceOf(Derivation derivation, Node law, Node u, List<Node> choices, int ways)
    {
        Graph graph = u.Graph;
        Node holds = graph.One;
        Dictionary<Node, Node> decided = [];
        foreach ((int k, Node choice) in choices.Index())
        {
            (Node a, Node b, bool less) = (choice.A.Replace(decided), choice.B.Replace(decided), (ways >> k) % 2 == 1);
            holds &= less ? Less(a, b) : !Less(a, b);
            decided[choice] = choice.Op == Op.Less ? graph.Constant(less ? 1 : 0) : less == (choice.Op == Op.Min) ? a : b;
        }

        try
        {
            return new BoxPushback(derivation, [u]).Expand(holds) switch
            {
                [] => new Piece(graph.Zero, graph.Zero, graph.Zero),
                [{ Sign: > 0 } box] when box.Limits.ContainsKey(u) && All(graph, box.Guards) is { IsFixed: true } guard =>
                    new Piece(law.Replace(decided), box.Interval(u).Low, guard.Value == 0 ? graph.Zero : box.Interval(u).High),
                _ => null,
            };
        }
        catch (RefusalException refusal) when (!refusal.IsAboutSize)
        {
            return null;
        }
    }

    /// <param name="Free">A term between its floor and its cap.</param>
    /// <param name="Low">Where that range of its coordinate starts. Unless the term leaps there, it stays where today's parameters put it.</param>
    /// <param name="High">Where it ends.</param>
    /// <param name="Below">The term before that range.</param>
    /// <param name="Above">The term after it.</param>
    public sealed record Layer(Node Free, Node Low, Node High, Node Below, Node Above)
    {
        public Node IsFree(Node u) => Less(Low, u) & Less(u, High);

        public Node Held(Node u) => Low.Is(0) ? Above : High.Is(1) ? Below : Select(Less(Low, u), Above, Below);
    }

    private sealed record Piece(Node Value, Node Low, Node High);

    /// <param name="On">The condition that switches it on.</param>
    /// <param name="Coordinate">Its input's.</param>
    /// <param name="Layer">Its law.</param>
    public sealed record Member(Node On, Node Coordinate, Layer Layer);
}
