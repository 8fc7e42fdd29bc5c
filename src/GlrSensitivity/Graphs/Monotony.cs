namespace GlrSensitivity.Graphs;

/// <summary>How a continuous expression moves with one coordinate.</summary>
/// <param name="Direction">+1 or −1 if it is monotone, 0 if constant, null if that is not proved.</param>
/// <param name="Flat">Where it may stand still over a range of the coordinate.</param>
internal readonly record struct Monotony(int? Direction, Monotony.Plateau Flat)
{
    public enum Plateau
    {
        None,

        /// <summary>At one of a discrete set of values: an atom.</summary>
        Discrete,

        /// <summary>At a value that varies with the other inputs.</summary>
        Varying,
    }

    public Monotony Reversed => this with { Direction = -Direction };

    public static Monotony Of(Node root, Dependence dependence)
    {
        var known = new Dictionary<Node, Monotony>();
        Monotony Get(Node node) => known.TryGetValue(node, out Monotony found)
            ? found
            : new(0, node.Has(Traits.Varies) ? Plateau.Varying : Plateau.Discrete);

        foreach (Node node in dependence.Under(root))
        {
            known[node] = node.Op == Op.Coordinate
                ? new(1, Plateau.None)
                : node.Rules.Monotony(node, Array.ConvertAll(node.Arguments, Get));
        }

        return known[root];
    }

    public static Monotony Unknown(Node node, Monotony[] arguments) => new(null, Plateau.Varying);

    /// <summary>A strictly rising function of one argument.</summary>
    public static Monotony Rising(Node node, Monotony[] arguments) => arguments[0];

    /// <summary>A function that rises strictly in its first argument, and is smooth in the others.</summary>
    public static Monotony RisingInFirst(Node node, Monotony[] arguments) =>
        new(arguments.Skip(1).All(argument => argument.Direction == 0) ? arguments[0].Direction : null, AllFlat(arguments));

    public static Monotony Sum(Monotony[] terms) => new(terms.Select(term => term.Direction).Aggregate(Agree), AllFlat(terms));

    /// <summary>A value that is now one of these and now the other.</summary>
    public static Monotony Either(Monotony a, Monotony b) => new(Agree(a.Direction, b.Direction), AnyFlat([a, b]));

    /// <summary>The plateaus of what stands still wherever one argument does.</summary>
    public static Plateau AnyFlat(Monotony[] arguments) => arguments.Max(argument => argument.Flat);

    /// <summary>The plateaus of what stands still only where every argument does.</summary>
    public static Plateau AllFlat(Monotony[] arguments) =>
        Array.Exists(arguments, argument => argument.Flat == Plateau.None) ? Plateau.None : AnyFlat(arguments);

    public static Monotony Product(Monotony a, Interval first, Monotony b, Interval second)
    {
        bool strict = (a.Flat == Plateau.None && second.AlmostNeverZero)
            || (b.Flat == Plateau.None && first.AlmostNeverZero);
        Plateau flat = strict ? Plateau.None
            : a.Flat == Plateau.None || b.Flat == Plateau.None ? Plateau.Discrete
            : AnyFlat([a, b]);
        return new(Agree(Scale(a.Direction, second), Scale(b.Direction, first)), flat);
    }

    /// <summary>A function of this expression whose slope has the sign of <paramref name="slope"/>.</summary>
    public Monotony Times(Interval slope) => this with { Direction = Scale(Direction, slope) };

    private static int? Scale(int? direction, Interval factor) =>
        direction == 0 || (factor.Low == 0 && factor.High == 0) ? 0 : factor.Sign == 0 ? null : direction * factor.Sign;

    private static int? Agree(int? a, int? b) => a == 0 ? b : b == 0 || a == b ? a : null;
}
