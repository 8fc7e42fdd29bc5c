using GlrSensitivity.Graphs;
using GlrSensitivity.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Tests.Graphs;

/// <summary>A primitive, an independent formula for it, and the range in which to try each argument.</summary>
internal sealed record PrimitiveCase(Op Op, Func<double[], double> Oracle, params (double Low, double High)[] Arguments)
{
    private static readonly (double, double) Signed = (-3, 2), Positive = (0.2, 4), Unit = (0.02, 0.98), Negative = (-4, -0.2);

    /// <summary>It stands for a condition, which is 0 or 1.</summary>
    private static readonly (double, double) Truth = (0, 1);

    public static IReadOnlyList<PrimitiveCase> All { get; } =
    [
        new(Op.Negate, x => -x[0], Signed),
        new(Op.Abs, x => Math.Abs(x[0]), Signed),
        new(Op.Abs, x => Math.Abs(x[0]), Negative),
        new(Op.Square, x => x[0] * x[0], Signed),
        new(Op.Square, x => x[0] * x[0], Negative),
        new(Op.Sqrt, x => Math.Sqrt(x[0]), Positive),
        new(Op.Exp, x => Math.Exp(x[0]), Signed),
        new(Op.Log, x => Math.Log(x[0]), Positive),
        new(Op.LogClamped, x => Math.Log(x[0]), Positive),
        new(Op.LogGamma, x => SpecialFunctions.GammaLn(x[0]), Positive),
        new(Op.Digamma, x => SpecialFunctions.DiGamma(x[0]), Positive) { HasDerivatives = 0 },
        new(Op.KernelPdf, x => Kernel(x[0]), (-0.98, 0.98)),
        new(Op.KernelCdf, x => Integrate.GaussLegendre(Kernel, -1, x[0]), (-0.98, 0.98)),
        new(Op.NormalPdf, x => Normal.PDF(0, 1, x[0]), Signed),
        new(Op.NormalCdf, x => Normal.CDF(0, 1, x[0]), Signed),
        new(Op.NormalQuantile, x => Normal.InvCDF(0, 1, x[0]), Unit),
        new(Op.ExponentialCdf, x => Exponential.CDF(1, x[0]), Positive),
        new(Op.ExponentialQuantile, x => Exponential.InvCDF(1, x[0]), Unit),
        new(Op.Add, x => x[0] + x[1], Signed, Positive),
        new(Op.Subtract, x => x[0] - x[1], Positive, Signed),
        new(Op.Multiply, x => x[0] * x[1], Signed, Negative),
        new(Op.Times, x => x[0] * x[1], Positive, Signed),
        new(Op.Divide, x => x[0] / x[1], Signed, Negative),
        new(Op.Divide, x => x[0] / x[1], Positive, Positive),
        new(Op.Max, x => Math.Max(x[0], x[1]), Signed, Positive),
        new(Op.Min, x => Math.Min(x[0], x[1]), Signed, Positive),
        new(Op.Pow, x => Math.Pow(x[0], x[1]), Positive, Positive),
        new(Op.Pow, x => Math.Pow(x[0], x[1]), Positive, Negative),
        new(Op.TriangularCdf, x => Triangular.CDF(0, 1, x[1], x[0]), Unit, Unit),
        new(Op.TriangularQuantile, x => Triangular.InvCDF(0, 1, x[1], x[0]), Unit, Unit),
        new(Op.PoissonQuantile, x => FirstToReach(x[0], k => Poisson.CDF(x[1], k)), Unit, (0.1, 60)),
        new(Op.BinomialQuantile, x => FirstToReach(x[0], k => Binomial.CDF(x[2], 70, k)), Unit, (70, 70), Unit),
        new(Op.NegativeBinomialQuantile, NegativeBinomialQuantile, Unit, Positive, (0.1, 60)),
        new(Op.Sin, x => Math.Sin(x[0]), (-9, 7)),
        new(Op.Sin, x => Math.Sin(x[0]), Positive),
        new(Op.Sin, x => Math.Sin(x[0]), (2, 4)),
        new(Op.Cos, x => Math.Cos(x[0]), Negative),
        new(Op.Cos, x => Math.Cos(x[0]), (-3, -1)),
        new(Op.Tanh, x => Math.Tanh(x[0]), Signed),
        new(Op.Atan, x => Math.Atan(x[0]), Signed),
        new(Op.Mirror, x => -Math.Log(1 - Math.Exp(-x[0])), Positive),
        new(Op.ShapedExp, x => (Math.Exp(x[0] * x[1]) - 1) / x[1], Signed, (-0.7, 0.9)),
        new(Op.ShapedExpByShape, x => (1 + (((x[0] * x[1]) - 1) * Math.Exp(x[0] * x[1]))) / (x[1] * x[1]), Signed, (0.1, 0.9))
        {
            HasDerivatives = 1,
        },
        new(Op.ShapedLog, x => Math.Log(1 + (x[0] * x[1])) / x[1], Positive, (-0.2, 0.9)),
        new(Op.Within, x => x[0], Unit, (-1, -1), (2, 2)),
        new(Op.Floor, x => Math.Floor(x[0]), Signed),
        new(Op.Less, x => x[0] < x[1] ? 1 : 0, Signed, Signed),
        new(Op.Seam, x => x[0] < x[1] ? 1 : 0, Signed, Signed),
        new(Op.Not, x => 1 - x[0], Truth),
        new(Op.And, x => x[0] * x[1], Truth, Truth),
        new(Op.Select, x => x[0] != 0 ? x[1] : x[2], Truth, Signed, Positive),
        new(Op.Linear, x => (2 * x[0]) - (3 * x[1]) + x[2], Signed, Positive, Unit) { Payload = new[] { 2.0, -3, 1 } },
        new(Op.Lookup, x => x[0] < 1 ? 5 : x[0] < 2 ? -1 : 7, (-2, 5)) { Payload = new LookupTable([5, -1, 7]) },
        Shaped(ShapeFunction.GammaCdf, x => Gamma.CDF(x[1], 1, x[0]), Positive),
        Shaped(ShapeFunction.GammaQuantile, x => Invert(x[0], t => Gamma.CDF(x[1], 1, t), 0, 50), Unit),
        Shaped(ShapeFunction.GammaUpperCdf, x => 1 - Gamma.CDF(x[1], 1, x[0]), Positive),
        Shaped(ShapeFunction.GammaUpperQuantile, x => Invert(1 - x[0], t => Gamma.CDF(x[1], 1, t), 0, 50), Unit),
        Shaped(ShapeFunction.BetaCdf, x => Beta.CDF(x[1], x[2], x[0]), Unit),
        Shaped(ShapeFunction.BetaQuantile, x => Invert(x[0], t => Beta.CDF(x[1], x[2], t), 0, 1), Unit),
        Shaped(ShapeFunction.StudentCdf, x => StudentT.CDF(0, 1, x[1], x[0]), Signed),
        Shaped(ShapeFunction.StudentQuantile, x => Invert(x[0], t => StudentT.CDF(0, 1, x[1], t), -1e3, 1e3), Unit),
    ];

    public int Index { get; init; }

    public object Payload { get; init; }

    /// <summary>How many of the first arguments it has a derivative in. It refuses the others.</summary>
    public int HasDerivatives { get; init; } = int.MaxValue;

    /// <summary>Argument i, placed in its range by a fraction.</summary>
    public Node Argument(int i, Node fraction) => Arguments[i] == Truth
        ? Algebra.Less(fraction, fraction.Graph.Constant(0.5))
        : ((Arguments[i].High - Arguments[i].Low) * fraction) + Arguments[i].Low;

    public Node Apply(Node[] arguments) => arguments[0].Graph.Make(Op, arguments, Index, Payload);

    public override string ToString() => $"{Op} {Index} on {string.Join(", ", Arguments)}";

    private static PrimitiveCase Shaped(ShapeFunction function, Func<double[], double> oracle, (double, double) first) =>
        new(Op.Shaped, oracle, first, (0.8, 4), function is ShapeFunction.BetaCdf or ShapeFunction.BetaQuantile ? (0.8, 4) : (1, 1))
        {
            Index = (int)function,
        };

    private static double NegativeBinomialQuantile(double[] x) =>
        FirstToReach(x[0], k => NegativeBinomial.CDF(x[1], x[1] / (x[1] + x[2]), k));

    private static double FirstToReach(double u, Func<int, double> cdf) => Enumerable.Range(0, 100_000).First(k => cdf(k) >= u);

    public static double Invert(double u, Func<double, double> cdf, double low, double high)
    {
        for (int step = 0; step < 70; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = cdf(middle) < u ? (middle, high) : (low, middle);
        }

        return low;
    }

    private static double Kernel(double x) => 105.0 / 64 * Math.Pow(1 - (x * x), 2) * (1 - (3 * x * x));
}
