using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Graphs;

/// <summary>
/// Rewrites applied as each node is made. Each holds in a neighbourhood of the parameters, so derivatives survive.
/// Thresholds are kept in the form y − offset, which leaves the offsets to be computed once for all levels.
/// </summary>
internal static class Simplifier
{
    /// <summary>A simpler node, or null.</summary>
    public static Node? Apply(Op op, Node[] arguments)
    {
        Node a = arguments[0], b = arguments[^1];
        return op switch
        {
            Op.Negate => a.Op == Op.Negate ? a.A : null,
            Op.Not => a.Op == Op.Not ? a.A : null,
            Op.Abs => a.Range.Low >= 0 && a.Range.High > 0 && (a.Range.Low > 0 || !MayCross(a)) ? a : null,
            Op.Log or Op.LogClamped => a.Op == Op.Exp ? a.A : null,
            Op.NormalQuantile => a.Op == Op.NormalCdf ? a.A : null,
            Op.Add => Add(a, b) ?? Add(b, a),
            Op.Subtract => Subtract(a, b),
            Op.Multiply or Op.Times => Multiply(op, a, b) ?? Multiply(op, b, a),
            Op.Divide => b.Is(1) || a.Is(0) ? a : b.Is(-1) ? -a : null,
            Op.Pow => b.IsConstant ? Power(a, b.Value) : null,
            Op.Max or Op.Min => Extreme(op, a, b),
            Op.Less or Op.Seam => Compare(op, a, b),
            Op.And => a == b || b.Is(1) || a.Is(0) ? a : a.Is(1) || b.Is(0) ? b : Stricter(a, b),
            Op.Select => Choose(a, arguments[1], b),
            _ => null,
        };
    }

    /// <summary>Splits y − offset, for an offset free of variables.</summary>
    public static (Node Variable, Node Offset)? AsThreshold(Node node) =>
        node.Op == Op.Variable ? (node, node.Graph.Zero)
        : node.Op == Op.Subtract && node.A.Op == Op.Variable && !node.B.Has(Traits.Variable) ? (node.A, node.B)
        : null;

    private static Node? Add(Node a, Node b) =>
        b.Is(0) ? a
        : b.Op == Op.Negate ? a - b.A
        : AsThreshold(a) is var (y, offset) && !b.Has(Traits.Variable) ? y - (offset - b)
        : a.Op == Op.Select && b.Op == Op.Select && a.A == b.A && a.C.Is(0) && b.B.Is(0) ? Select(a.A, a.B, b.C)
        : null;

    private static Node? Subtract(Node a, Node b) =>
        b.Is(0) ? a
        : a.Is(0) ? -b
        : a == b ? a.Graph.Zero
        : a.Is(1) && b.Op == Op.NormalCdf ? NormalCdf(-b.A)
        : a.Op == Op.Subtract && AsThreshold(a) is var (y, offset) && !b.Has(Traits.Variable) ? y - (offset + b)
        : null;

    private static Node? Multiply(Op op, Node a, Node b) =>
        a.Is(0) ? a
        : a.Is(1) ? b
        : a.Is(-1) ? -b
        : a == b ? Square(a)
        : op == Op.Times && a.IsConstant && double.IsFinite(a.Value) ? a * b
        : a.Op == Op.Select && a.C.Is(0) && a.B.IsFixed && a.A.Op != Op.Seam ? Gate(a.A, a.Graph.Make(op, a.B, b))
        : null;

    private static Node? Power(Node x, double power) => power switch
    {
        0 => x.Graph.One,
        1 => x,
        2 => Square(x),
        0.5 => Sqrt(x),
        _ when double.IsNegative(power) && double.IsInteger(power) => 1 / Pow(x, x.Graph.Constant(-power)),
        _ when double.IsEvenInteger(power) => Pow(Square(x), x.Graph.Constant(power / 2)),
        _ => null,
    };

    /// <summary>Whether samples may rest on an end of the node's range, and a parameter take them past it.</summary>
    private static bool MayCross(Node node) =>
        node.Has(Traits.Drifts) && node.Has(Traits.Piecewise) && !node.Has(Traits.Variable);

    private static Node? Extreme(Op op, Node a, Node b)
    {
        // A literal that only touches the other side's range never decides; a parameter on either side might.
        static bool Below(Node low, Node high) => low.Range.High < high.Range.Low;
        static bool Touches(Node low, Node high) =>
            low.Range.High == high.Range.Low && (low.Range.Low < low.Range.High || high.Range.Low < high.Range.High);
        bool Beats(Node winner, Node loser) => op == Op.Max
            ? Below(loser, winner) || (loser.IsConstant && Touches(loser, winner) && !MayCross(winner))
            : Below(winner, loser) || (loser.IsConstant && Touches(winner, loser) && !MayCross(winner));

        return a == b || Beats(a, b) ? a
            : Beats(b, a) ? b
            : AsThreshold(a) is var (y, first) && AsThreshold(b) is var (other, second) && y == other
                ? y - a.Graph.Make(op == Op.Max ? Op.Min : Op.Max, first, second)
            : null;
    }

    private static Node? Compare(Op op, Node a, Node b)
    {
        Graph graph = a.Graph;
        bool literal = !a.Has(Traits.Parametric) && !b.Has(Traits.Parametric);
        return a.Range.High < b.Range.Low || (a.Is(0) && b.Range.IsPositive && literal) ? graph.One
            : a == b || a.Range.Low > b.Range.High || (literal && a.Range.Low == b.Range.High) ? graph.Zero
            : a.Op == Op.Subtract && AsThreshold(a) is var (y, offset) && !b.Has(Traits.Variable) ? graph.Make(op, y, b + offset)
            : b.Op == Op.Subtract && AsThreshold(b) is var (z, shift) && !a.Has(Traits.Variable) ? graph.Make(op, a + shift, z)
            : null;
    }

    /// <summary>Of two bounds on one side of the same count, as a loop's conditions are, the one that implies the other.</summary>
    private static Node? Stricter(Node a, Node b)
    {
        bool negated = a.Op == Op.Not && b.Op == Op.Not;
        (Node first, Node second) = negated ? (a.A, b.A) : (a, b);
        bool alike = first.Op == Op.Less && second.Op == Op.Less && first.B == second.B && first.A.IsConstant && second.A.IsConstant;
        return !alike ? null : first.A.Value > second.A.Value != negated ? a : b;
    }

    private static Node? Choose(Node condition, Node whenTrue, Node whenFalse) =>
        condition.Is(1) || whenTrue == whenFalse ? whenTrue
        : condition.Is(0) ? whenFalse
        : condition.Op == Op.Not ? Select(condition.A, whenFalse, whenTrue)
        : null;
}
