using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// The derivative in a count's parameters is the effect of one more term. Where the count does nothing but switch on terms
/// of one law, that term can have inputs of its own: they get good dimensions, and the sum need not be taken again.
/// </summary>
/// <param name="Frozen">The terms, with a count that no parameter moves.</param>
/// <param name="Happens">False, until a derivative raises the count.</param>
/// <param name="Fits">Whether the loop has room for another term.</param>
/// <param name="Term">That term, drawn more densely in its tails.</param>
/// <param name="Weight">Of that draw.</param>
internal sealed record NextTerm(HeavyTerms.Kind Frozen, Node Happens, Node Fits, Node Term, Node Weight)
{
    /// <summary>With more kinds, smoothing all of them again for each would cost more than it saves.</summary>
    private const int MostKinds = 4;

    /// <summary>For each kind; null where it has no such count.</summary>
    public static NextTerm?[] Of(TracedModel model, HeavyTerms heavy) =>
        Array.ConvertAll(heavy.Kinds, kind =>
            heavy.Kinds.Length <= MostKinds && CountOf(kind) is { } count && OnlySwitches(count, kind, model.Y) ? Of(model, kind, count) : null);

    private static NextTerm Of(TracedModel model, HeavyTerms.Kind kind, Node count)
    {
        Graph graph = model.Graph;
        Node frozen = count.Replace(model.Theta.ToDictionary(theta => theta, theta => graph.Constant(theta.Value)));
        Node v = graph.NewCoordinate();
        Dictionary<Node, Node> fresh = Cone.Coordinates(kind.Term).Where(u => u != kind.Coordinate && model.InputOf(u) is null)
            .ToDictionary(u => u, _ => graph.NewCoordinate());
        Coordinates.SetFromTop(fresh, kind.Coordinate, Square(v) * v * ((((6 * v) - 15) * v) + 10));
        return new(
            kind with { Members = [.. kind.Members.OrderBy(member => member.On.A.Value).Select(member => (Less(member.On.A, frozen), member.Term))] },
            Less(frozen, count),
            Less(frozen, graph.Constant(kind.Members.Count)),
            kind.Term.Replace(fresh),
            30 * Square(v * (1 - v)));
    }

    /// <summary>The count N, if term i is on where i &lt; N and a parameter can raise N.</summary>
    private static Node? CountOf(HeavyTerms.Kind kind) =>
        kind.Members[0].On is { Op: Op.Less, B: { CountRule: { } rule } count }
        && Discontinuities.IsJump(count, Traits.Shifts, seams: false) && rule.Neighbour(count) == count + 1
        && kind.Members.TrueForAll(member => member.On.Op == Op.Less && member.On.B == count)
        && kind.Members.Select(member => member.On.A).OrderBy(bound => bound.Value).Index().All(one => one.Item.Is(one.Index))
            ? count
            : null;

    private static bool OnlySwitches(Node count, HeavyTerms.Kind kind, Node output)
    {
        Dictionary<Node, int> uses = Cone.Uses(Cone.Random(output));
        return uses[count] == kind.Members.Count && kind.Members.TrueForAll(member => uses[member.On] == 1);
    }
}
