using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Modeling;

/// <summary>Records an <c>If</c>, noticing when its branches meet, as in If(x &gt; k, x − k, 0), so that it is no jump.</summary>
internal static class Branching
{
    private const int LargestSearch = 200;

    /// <summary>a &lt; b. The sign of a product is told from its factors', since each has a boundary of its own.</summary>
    public static Node Compare(Node a, Node b)
    {
        Node zero = a.Graph.Zero, product = a.Is(0) ? b : a;
        if (!(a.Is(0) || b.Is(0)) || product.Op is not (Op.Multiply or Op.Divide) || !Array.TrueForAll(product.Arguments, factor => factor.Has(Traits.Varies) && factor.Range.Sign == 0))
        {
            return Less(a, b);
        }

        (Node x, Node y) = (product.A, product.B);
        (Node withNegative, Node withPositive) = product == a ? (Less(zero, y), Less(y, zero)) : (Less(y, zero), Less(zero, y));
        return !(!(Less(x, zero) & withNegative) & !(Less(zero, x) & withPositive));
    }

    /// <summary>x / |x| or |x| / x as the jump that it is; null for any other quotient.</summary>
    public static Node? Sign(Node a, Node b) => (b.Op == Op.Abs && b.A == a ? a : a.Op == Op.Abs && a.A == b ? b : null) is { Range.AlmostNeverZero: true } x
        ? Select(Compare(x, x.Graph.Zero), -x.Graph.One, x.Graph.One)
        : null;

    public static Node Choose(Node condition, Node whenTrue, Node whenFalse)
    {
        if (condition.Op == Op.Not)
        {
            return Choose(condition.A, whenFalse, whenTrue);
        }

        if (condition.Op != Op.Less)
        {
            return Select(condition, whenTrue, whenFalse);
        }

        (Node a, Node b) = (condition.A, condition.B);
        return (whenTrue, whenFalse) == (b, a) ? Max(a, b)
            : (whenTrue, whenFalse) == (a, b) ? Min(b, a)
            : Select(Meet(a, b) || Meet(b, a) ? Seam(a, b) : condition, whenTrue, whenFalse);

        bool Meet(Node side, Node other)
        {
            int seen = 0;
            _ = Cone.Of([whenTrue, whenFalse], node => node.Id > side.Id && seen++ < LargestSearch);
            return !side.IsConstant && seen < LargestSearch
                && Rewriting.Replace([whenTrue, whenFalse], new() { [side] = other }) is var ends && ends[0] == ends[1];
        }
    }
}
