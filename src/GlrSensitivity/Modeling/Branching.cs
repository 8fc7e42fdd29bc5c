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
        if (!(a.Is(0) || b.Is(0)) || !FactorsChangeSign(product))
        {
            return Less(a, b);
        }

        (Node x, Node y) = (product.A, product.B);
        (Node withNegative, Node withPositive) = product == a ? (Less(zero, y), Less(y, zero)) : (Less(y, zero), Less(zero, y));
        return !(!(Less(x, zero) & withNegative) & !(Less(zero, x) & withPositive));
    }

    /// <summary>x / |x| or |x| / x as the jump that it is; null for any other quotient.</summary>
    public static Node? Sign(Node a, Node b)
    {
        static bool IsAbsOf(Node node, Node x) => node.Op == Op.Abs && node.A == x;

        if (!IsAbsOf(b, a) && !IsAbsOf(a, b))
        {
            return null;
        }

        Node x = IsAbsOf(b, a) ? a : b;
        return x.Range.AlmostNeverZero ? Select(Compare(x, x.Graph.Zero), -x.Graph.One, x.Graph.One) : null;
    }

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
        if (whenTrue == b && whenFalse == a)
        {
            return Max(a, b);
        }

        if (whenTrue == a && whenFalse == b)
        {
            return Min(b, a);
        }

        bool continuous = Meet(whenTrue, whenFalse, a, b) || Meet(whenTrue, whenFalse, b, a);
        return Select(continuous ? Seam(a, b) : condition, whenTrue, whenFalse);
    }

    private static bool FactorsChangeSign(Node product) =>
        product.Op is Op.Multiply or Op.Divide
        && Array.TrueForAll(product.Arguments, factor => factor.Has(Traits.Varies) && factor.Range.Sign == 0);

    /// <summary>Whether the branches are the same once one side of the condition is set to the other.</summary>
    private static bool Meet(Node whenTrue, Node whenFalse, Node side, Node other)
    {
        int seen = 0;
        _ = Cone.Of([whenTrue, whenFalse], node => node.Id > side.Id && seen++ < LargestSearch);
        if (side.IsConstant || seen >= LargestSearch)
        {
            return false;
        }

        Node[] ends = Rewriting.Replace([whenTrue, whenFalse], new() { [side] = other });
        return ends[0] == ends[1];
    }
}
