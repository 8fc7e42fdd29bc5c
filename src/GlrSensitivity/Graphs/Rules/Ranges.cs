namespace GlrSensitivity.Graphs;

/// <summary>Interval arithmetic, from which the primitives make their bounds.</summary>
internal static class Ranges
{
    private const double Infinity = double.PositiveInfinity;

    public static Interval Of(Node node)
    {
        Primitive rules = node.Rules;
        (double low, double high) = rules.Bounds(node);
        (low, high) = (double.IsNaN(low) ? -Infinity : low, double.IsNaN(high) ? Infinity : high);
        bool never = low > 0 || high < 0 || rules.Nonzero(node, static other => other.Range.NeverZero);

        // An analytic function that is not constant vanishes only on a null set.
        bool analytic = node.Has(Traits.Varies) && !node.Has(Traits.Piecewise) && low < high;
        return new(low, high, never, never || analytic || rules.Nonzero(node, static other => other.Range.AlmostNeverZero));
    }

    /// <summary>The bounds of a function that is monotone in each of its two arguments.</summary>
    public static (double Low, double High) AtTheCorners(Node node)
    {
        (Kernel kernel, Interval a, Interval b) = (node.Rules.Kernel, node.A.Range, node.B.Range);
        return Hull(
            kernel.AsSampled(a.Low, b.Low), kernel.AsSampled(a.Low, b.High),
            kernel.AsSampled(a.High, b.Low), kernel.AsSampled(a.High, b.High));
    }

    public static (double Low, double High) Quotient(Interval a, Interval b) => b.Sign switch
    {
        > 0 => Product(a, 1 / b.High, 1 / Math.Abs(b.Low)),
        < 0 => Product(a, -1 / Math.Abs(b.High), 1 / b.Low),
        _ => (-Infinity, Infinity),
    };

    public static (double Low, double High) Magnitude(Interval a) =>
        (a.Sign == 0 ? 0 : Math.Min(Math.Abs(a.Low), Math.Abs(a.High)), Math.Max(Math.Abs(a.Low), Math.Abs(a.High)));

    public static (double Low, double High) Product(Interval a, double low, double high)
    {
        static double Times(double x, double y) => x == 0 || y == 0 ? 0 : x * y;
        return Hull(Times(a.Low, low), Times(a.Low, high), Times(a.High, low), Times(a.High, high));
    }

    public static (double Low, double High) Linear(Node[] terms, double[] coefficients)
    {
        (double low, double high) = (0, 0);
        for (int i = 0; i < terms.Length; i++)
        {
            (double from, double to) = Product(terms[i].Range, coefficients[i], coefficients[i]);
            (low, high) = (low + from, high + to);
        }

        return (low, high);
    }

    private static (double Low, double High) Hull(double a, double b, double c, double d) =>
        (Math.Min(Math.Min(a, b), Math.Min(c, d)), Math.Max(Math.Max(a, b), Math.Max(c, d)));
}
