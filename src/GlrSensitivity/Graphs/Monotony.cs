using GlrSensitivity.Kernels;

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

    public static Monotony Of(Node root, Dependence dependence)
    {
        var known = new Dictionary<Node, Monotony>();
        Monotony Get(Node node) => known.TryGetValue(node, out Monotony found)
            ? found
            : new(0, node.Has(Traits.Varies) ? Plateau.Varying : Plateau.Discrete);

        foreach (Node node in dependence.Under(root))
        {
            known[node] = node.Op == Op.Coordinate ? new(1, Plateau.None) : Rule(node, Array.ConvertAll(node.Arguments, Get));
        }

        return known[root];
    }

    private static Monotony Rule(Node node, Monotony[] arguments)
    {
        Monotony a = arguments[0], b = arguments[^1];
        Plateau worst = arguments.Max(argument => argument.Flat);
        Plateau additive = arguments.Any(argument => argument.Flat == Plateau.None) ? Plateau.None : worst;
        bool fixedShapes = arguments.Skip(1).All(argument => argument.Direction == 0);
        return node.Op switch
        {
            Op.Add => new(Agree(a.Direction, b.Direction), additive),
            Op.Subtract => new(Agree(a.Direction, -b.Direction), additive),
            Op.Linear => new(LinearDirection(arguments, (double[])node.Payload!), additive),
            Op.Negate => a with { Direction = -a.Direction },
            Op.Multiply or Op.Times => Product(a, node.A.Range, b, node.B.Range),
            Op.Divide => Product(a, node.A.Range, b with { Direction = -b.Direction }, node.B.Range),
            Op.Max or Op.Min => new(Agree(a.Direction, b.Direction), worst),
            Op.Abs or Op.Square => a with { Direction = Scale(a.Direction, node.A.Range) },
            Op.Exp or Op.Log or Op.Sqrt or Op.NormalCdf => a,
            Op.Select when a.Direction == 0 => new(Agree(arguments[1].Direction, b.Direction), Worse(arguments[1].Flat, b.Flat)),
            Op.Pow when fixedShapes && node.B.Range.AlmostNeverZero => new(PowerDirection(node, a.Direction), additive),
            Op.Shaped when fixedShapes && (ShapeFunction)node.Index == ShapeFunction.StudentCdf => new(a.Direction, additive),
            _ when Law.OfQuantile(node) is not null => new(fixedShapes ? a.Direction : null, additive),
            Op.Pow => new(null, node.A.Has(Traits.Piecewise) || node.B.Has(Traits.Piecewise) ? worst : additive),
            _ => new(null, Plateau.Varying),
        };
    }

    private static int? LinearDirection(Monotony[] terms, double[] weights) =>
        terms.Zip(weights, (term, weight) => term.Direction * Math.Sign(weight)).Aggregate(Agree);

    private static int? PowerDirection(Node power, int? ofBase) =>
        power.A.Range.Low >= 0 || double.IsOddInteger(power.B.Value) ? Scale(ofBase, power.B.Range) : null;

    private static Plateau Worse(Plateau a, Plateau b) => a > b ? a : b;

    private static Monotony Product(Monotony a, Interval first, Monotony b, Interval second)
    {
        bool strict = (a.Flat == Plateau.None && second.AlmostNeverZero)
            || (b.Flat == Plateau.None && first.AlmostNeverZero);
        Plateau flat = strict ? Plateau.None
            : a.Flat == Plateau.None || b.Flat == Plateau.None ? Plateau.Discrete
            : Worse(a.Flat, b.Flat);
        return new(Agree(Scale(a.Direction, second), Scale(b.Direction, first)), flat);
    }

    private static int? Scale(int? direction, Interval factor) =>
        direction == 0 || (factor.Low == 0 && factor.High == 0) ? 0 : factor.Sign == 0 ? null : direction * factor.Sign;

    private static int? Agree(int? a, int? b) => a == 0 ? b : b == 0 || a == b ? a : null;
}
