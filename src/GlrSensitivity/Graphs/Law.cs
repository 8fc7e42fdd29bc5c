using GlrSensitivity.Kernels;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Graphs;

/// <summary>A continuous law in standard form, with its shapes <paramref name="A"/> and <paramref name="B"/>.</summary>
internal readonly record struct Law(Law.Family Kind, Node A, Node B)
{
    /// <summary>Stands for ∞ in a comparison that only guards against overflow.</summary>
    public const double Far = 1e300;

    private static readonly Functions Quantiles = new(
        Op.NormalQuantile, Op.ExponentialQuantile, Op.TriangularQuantile,
        ShapeFunction.GammaQuantile, ShapeFunction.BetaQuantile, ShapeFunction.StudentQuantile);

    private static readonly Functions Cdfs = new(
        Op.NormalCdf, Op.ExponentialCdf, Op.TriangularCdf,
        ShapeFunction.GammaCdf, ShapeFunction.BetaCdf, ShapeFunction.StudentCdf);

    public enum Family
    {
        Uniform,
        Normal,
        Exponential,
        Triangular,
        Gamma,
        Beta,
        Student,
    }

    public double Low => Kind is Family.Normal or Family.Student ? double.NegativeInfinity : 0;

    public double High => Kind is Family.Uniform or Family.Triangular or Family.Beta ? 1 : double.PositiveInfinity;

    /// <summary>The law whose quantile function this node applies to its first argument, if any.</summary>
    public static Law? OfQuantile(Node node) => Of(node, Quantiles);

    /// <summary>The law whose CDF this node applies to its first argument, if any.</summary>
    public static Law? OfCdf(Node node) => Of(node, Cdfs);

    public static Law Uniform(Graph graph) => new(Family.Uniform, graph.One, graph.One);

    public Node Quantile(Node u) => Call(u, Quantiles);

    public Node Cdf(Node x) => Call(x, Cdfs);

    /// <summary>The density at any real x.</summary>
    public Node Density(Node x) => Kind is Family.Normal or Family.Student ? InnerDensity(x) : Gate(Contains(x), InnerDensity(x));

    /// <summary>The density on the support, ends included.</summary>
    public Node InnerDensity(Node x) => Kind switch
    {
        Family.Normal => NormalPdf(x),
        Family.Triangular => 2 * Select(Seam(x, A), x / A, Select(Seam(A, x), (1 - x) / (1 - A), x.Graph.One)),
        _ => Exp(LogDensity(x)),
    };

    /// <summary>The log density on the support.</summary>
    public Node LogDensity(Node x) => Kind switch
    {
        Family.Uniform => x.Graph.Zero,
        Family.Normal => (-0.5 * Square(x)) - (0.5 * Math.Log(2 * Math.PI)),
        Family.Exponential => -x,
        Family.Triangular => Log(InnerDensity(x)),
        Family.Gamma => Times(A - 1, LogClamped(x)) - x - LogGamma(A),
        Family.Beta => Times(A - 1, LogClamped(x)) + Times(B - 1, LogClamped(1 - x))
            + (LogGamma(A + B) - LogGamma(A) - LogGamma(B)),
        _ => LogGamma(0.5 * (A + 1)) - LogGamma(0.5 * A) - (0.5 * Log(Math.PI * A)) - (0.5 * (A + 1) * Log((Square(x) / A) + 1)),
    };

    /// <summary>That x is in the support.</summary>
    public Node Contains(Node x)
    {
        // An exponential's density holds at zero too, so that a limit set to zero has the derivative of a rising one.
        Node aboveLow = Kind == Family.Exponential ? !Seam(x, x.Graph.Zero) : Seam(x.Graph.Zero, x);
        Node belowHigh = Seam(x, x.Graph.Constant(Math.Min(High, Far)));
        return aboveLow & belowHigh;
    }

    private static Node LogGamma(Node x) => Apply(Op.LogGamma, x);

    private static Law? Of(Node node, Functions functions)
    {
        Node one = node.Graph.One;
        return node.Op switch
        {
            Op.Shaped when node.Index == (int)functions.Gamma => new(Family.Gamma, node.B, one),
            Op.Shaped when node.Index == (int)functions.Beta => new(Family.Beta, node.B, node.C),
            Op.Shaped when node.Index == (int)functions.Student => new(Family.Student, node.B, one),
            _ when node.Op == functions.Normal => new(Family.Normal, one, one),
            _ when node.Op == functions.Exponential => new(Family.Exponential, one, one),
            _ when node.Op == functions.Triangular => new(Family.Triangular, node.B, one),
            _ => null,
        };
    }

    private Node Call(Node x, Functions functions) => Kind switch
    {
        Family.Uniform => x,
        Family.Normal => Apply(functions.Normal, x),
        Family.Exponential => Apply(functions.Exponential, x),
        Family.Triangular => x.Graph.Make(functions.Triangular, x, A),
        Family.Gamma => Shaped(functions.Gamma, x, A, B),
        Family.Beta => Shaped(functions.Beta, x, A, B),
        _ => Shaped(functions.Student, x, A, B),
    };

    /// <summary>The primitive that is each family's quantile function, or each family's CDF.</summary>
    private sealed record Functions(
        Op Normal, Op Exponential, Op Triangular, ShapeFunction Gamma, ShapeFunction Beta, ShapeFunction Student);
}
