using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

/// <summary>Interval arithmetic: one rule per primitive.</summary>
internal static class Ranges
{
    private const double Infinity = double.PositiveInfinity;

    public static Interval Of(Node node)
    {
        (double low, double high) = Bounds(node);
        (low, high) = (double.IsNaN(low) ? -Infinity : low, double.IsNaN(high) ? Infinity : high);
        bool never = low > 0 || high < 0 || KeepsFromZero(node, low, high, static range => range.NeverZero);

        // An analytic function that is not constant vanishes only on a null set.
        bool analytic = node.Has(Traits.Varies) && !node.Has(Traits.Piecewise) && low < high;
        return new(low, high, never, never || analytic || KeepsFromZero(node, low, high, static range => range.AlmostNeverZero));
    }

    private static bool KeepsFromZero(Node node, double low, double high, Func<Interval, bool> nonzero) => node.Op switch
    {
        Op.Coordinate or Op.Exp or Op.NormalCdf or Op.NormalPdf => true,
        Op.Negate or Op.Abs or Op.Square or Op.Sqrt or Op.Pow or Op.Divide => nonzero(node.A.Range),
        Op.ExponentialQuantile or Op.TriangularQuantile => nonzero(node.A.Range),
        Op.Shaped => (ShapeFunction)node.Index is ShapeFunction.GammaQuantile or ShapeFunction.BetaQuantile
            && nonzero(node.A.Range),
        Op.Multiply or Op.Times => nonzero(node.A.Range) && nonzero(node.B.Range),
        Op.Add => node.A.Range.Sign * node.B.Range.Sign > 0 && (nonzero(node.A.Range) || nonzero(node.B.Range)),
        Op.Subtract when node.A.Is(1) && node.B.Op == Op.Coordinate => true,
        Op.Subtract => node.A.Range.Sign * node.B.Range.Sign < 0 && (nonzero(node.A.Range) || nonzero(node.B.Range)),
        Op.Max => (nonzero(node.A.Range) && (node.A.Range.Low >= 0 || nonzero(node.B.Range)))
            || (nonzero(node.B.Range) && node.B.Range.Low >= 0),
        Op.Min => nonzero(node.A.Range) && nonzero(node.B.Range),
        Op.Select => nonzero(node.B.Range) && nonzero(node.C.Range),
        Op.Linear => (low >= 0 || high <= 0)
            && Array.TrueForAll(node.Arguments, term => term.Range.Low >= 0 && nonzero(term.Range))
            && ((double[])node.Payload!).Select(Math.Sign).Distinct().Count() == 1,
        _ => false,
    };

    private static (double Low, double High) Bounds(Node node)
    {
        Interval a = node.Arguments.Length > 0 ? node.A.Range : default, b = node.Arguments.Length > 1 ? node.B.Range : default;
        return node.Op switch
        {
            Op.Variable or Op.Data => (double.MinValue, double.MaxValue),
            Op.Coordinate or Op.NormalCdf or Op.ExponentialCdf or Op.TriangularCdf or Op.TriangularQuantile => (0, 1),
            Op.Less or Op.Seam or Op.Not or Op.And or Op.NormalPdf => (0, 1),
            Op.ExponentialQuantile or Op.PoissonQuantile => (0, Infinity),
            Op.Negate => (-a.High, -a.Low),
            Op.Abs => Magnitude(a),
            Op.Square => (Math.Pow(Magnitude(a).Low, 2), Math.Pow(Magnitude(a).High, 2)),
            Op.Sqrt => (Math.Sqrt(Math.Max(a.Low, 0)), Math.Sqrt(a.High)),
            Op.Exp => (At(Op.Exp, a.Low), At(Op.Exp, a.High)),
            Op.Log or Op.LogClamped => (At(Op.Log, a.Low), At(Op.Log, a.High)),
            Op.Add => (a.Low + b.Low, a.High + b.High),
            Op.Subtract => (a.Low - b.High, a.High - b.Low),
            Op.Multiply or Op.Times => Product(a, b.Low, b.High),
            Op.Divide when b.Sign > 0 => Product(a, 1 / b.High, 1 / Math.Abs(b.Low)),
            Op.Divide when b.Sign < 0 => Product(a, -1 / Math.Abs(b.High), 1 / b.Low),
            Op.Max => (Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
            Op.Min => (Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
            Op.Pow when a.Low >= 0 => Hull(
                At(Op.Pow, a.Low, b.Low), At(Op.Pow, a.Low, b.High), At(Op.Pow, a.High, b.Low), At(Op.Pow, a.High, b.High)),
            Op.Select => (Math.Min(b.Low, node.C.Range.Low), Math.Max(b.High, node.C.Range.High)),
            Op.Shaped => (ShapeFunction)node.Index switch
            {
                ShapeFunction.GammaQuantile => (0, Infinity),
                ShapeFunction.BetaQuantile => (0, 1),
                ShapeFunction.GammaCdf or ShapeFunction.BetaCdf or ShapeFunction.StudentCdf => (0, 1),
                _ => (-Infinity, Infinity),
            },
            Op.Linear => Linear(node.Arguments, (double[])node.Payload!),
            _ => (-Infinity, Infinity),
        };
    }

    /// <summary>As a sample would get it, to the last bit, so that none falls outside its range.</summary>
    private static double At(Op op, double a, double b = 0) => Primitives.ByKernel(op, a, b);

    private static (double Low, double High) Magnitude(Interval a) =>
        (a.Sign == 0 ? 0 : Math.Min(Math.Abs(a.Low), Math.Abs(a.High)), Math.Max(Math.Abs(a.Low), Math.Abs(a.High)));

    private static (double Low, double High) Product(Interval a, double low, double high)
    {
        static double Times(double x, double y) => x == 0 || y == 0 ? 0 : x * y;
        return Hull(Times(a.Low, low), Times(a.Low, high), Times(a.High, low), Times(a.High, high));
    }

    private static (double Low, double High) Hull(double a, double b, double c, double d) =>
        (Math.Min(Math.Min(a, b), Math.Min(c, d)), Math.Max(Math.Max(a, b), Math.Max(c, d)));

    private static (double Low, double High) Linear(Node[] terms, double[] coefficients)
    {
        (double low, double high) = (0, 0);
        for (int i = 0; i < terms.Length; i++)
        {
            (double from, double to) = Product(terms[i].Range, coefficients[i], coefficients[i]);
            (low, high) = (low + from, high + to);
        }

        return (low, high);
    }
}
