using GlrSensitivity.Kernels;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Graphs;

/// <summary>A continuous law in standard form, with its shapes <paramref name="A"/> and <paramref name="B"/>.</summary>
internal readonly record struct Law(Law.Family Kind, Node A, Node B)
{
    /// <summary>Stands for ∞ in a comparison that only guards against overflow.</summary>
    public const double Far = 1e300;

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
    public static Law? OfQuantile(Node node) => Of(node, Op.NormalQuantile, Op.ExponentialQuantile, Op.TriangularQuantile, ShapeFunction.GammaQuantile, ShapeFunction.BetaQuantile, ShapeFunction.StudentQuantile);

    /// <summary>The law whose CDF this node applies to its first argument, if any.</summary>
    public static Law? OfCdf(Node node) => Of(node, Op.NormalCdf, Op.ExponentialCdf, Op.TriangularCdf, ShapeFunction.GammaCdf, ShapeFunction.BetaCdf, ShapeFunction.StudentCdf);

    public static Law Uniform(Graph graph) => new(Family.Uniform, graph.One, graph.One);

    public Node Quantile(Node u) => Call(u, Op.NormalQuantile, Op.ExponentialQuantile, Op.TriangularQuantile, ShapeFunction.GammaQuantile, ShapeFunction.BetaQuantile, ShapeFunction.StudentQuantile);

    public Node Cdf(Node x) => Call(x, Op.NormalCdf, Op.ExponentialCdf, Op.TriangularCdf, ShapeFunction.GammaCdf, ShapeFunction.BetaCdf, ShapeFunction.StudentCdf);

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
        Family.Beta => Times(A - 1, LogClamped(x)) + Times(B - 1, LogClamped(1 - x)) + (LogGamma(A + B) - LogGamma(A) - LogGamma(B)),
        _ => LogGamma(0.5 * (A + 1)) - LogGamma(0.5 * A) - (0.5 * Log(Math.PI * A)) - (0.5 * (A + 1) * Log((Square(x) / A) + 1)),
    };

    /// <summary>An exponential's density holds at zero too, so that a limit set to zero has the derivative of a rising one.</summary>
    public Node Contains(Node x) => (Kind == Family.Exponential ? !Seam(x, x.Graph.Zero) : Seam(x.Graph.Zero, x)) & Seam(x, x.Graph.Constant(Math.Min(High, Far)));

    private static Node LogGamma(Node x) => Apply(Op.LogGamma, x);

    private static Law? Of(Node node, Op normal, Op exponential, Op triangular, ShapeFunction gamma, ShapeFunction beta, ShapeFunction student)
    {
        Node one = node.Graph.One;
        return node.Op == normal ? new(Family.Normal, one, one)
            : node.Op == exponential ? new(Family.Exponential, one, one)
            : node.Op == triangular ? new(Family.Triangular, node.B, one)
            : node.Op != Op.Shaped ? null
            : node.Index == (int)gamma ? new(Family.Gamma, node.B, one)
            : node.Index == (int)beta ? new(Family.Beta, node.B, node.C)
            : node.Index == (int)student ? new(Family.Student, node.B, one)
            : null;
    }

    private Node Call(Node x, Op normal, Op exponential, Op triangular, ShapeFunction gamma, ShapeFunction beta, ShapeFunction student) => Kind switch
    {
        Family.Uniform => x,
        Family.Normal => Apply(normal, x),
        Family.Exponential => Apply(exponential, x),
        Family.Triangular => x.Graph.Make(triangular, x, A),
        _ => Shaped(Kind == Family.Gamma ? gamma : Kind == Family.Beta ? beta : student, x, A, B),
    };
}
