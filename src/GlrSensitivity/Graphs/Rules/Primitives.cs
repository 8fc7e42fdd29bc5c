namespace GlrSensitivity.Graphs;

/// <summary>The table of primitives: one entry for each <see cref="Op"/>, and the parts that many entries share.</summary>
internal static partial class Primitives
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly Primitive[] Table = Array.ConvertAll(Enum.GetValues<Op>(), Entry);

    public static Primitive Of(Op op) => Table[(int)op];

    public static bool Exists(Op op) => (int)op < Table.Length;

    /// <summary>The value of an operation on fixed arguments.</summary>
    public static double Evaluate(Op op, int index, object? payload, Node[] arguments) =>
        Of(op).Kernel.Evaluate(index, payload, arguments);

    /// <summary>The value of a unary operation, which ignores <paramref name="b"/>, or of a binary one.</summary>
    public static double Evaluate(Op op, double a, double b = 0) => Of(op).Kernel.Evaluate(a, b);

    // With no default arm, an operation that has no entry fails to compile. Only numbers that name none are let through.
#pragma warning disable CS8524
    private static Primitive Entry(Op op) => op switch
    {
        Op.Constant => Leaf(Traits.None, -Infinity, Infinity),
        Op.Parameter => Leaf(Traits.Parametric | Traits.Shifts | Traits.Drifts, -Infinity, Infinity),
        Op.Variable => Leaf(Traits.Variable | Traits.Slides, double.MinValue, double.MaxValue),
        Op.Coordinate => Leaf(Traits.Random | Traits.Varies, 0, 1) with { Nonzero = Always },
        Op.Data => Leaf(Traits.Random | Traits.Varies | Traits.Piecewise, double.MinValue, double.MaxValue),
        Op.Negate => Arithmetic.Negate,
        Op.Abs => Branches.Abs,
        Op.Square => Powers.Square,
        Op.Sqrt => Powers.Sqrt,
        Op.Exp => Powers.Exp,
        Op.Log => Powers.Log,
        Op.LogClamped => Powers.LogClamped,
        Op.LogGamma => Laws.LogGamma,
        Op.Digamma => Laws.Digamma,
        Op.NormalPdf => Laws.NormalPdf,
        Op.KernelPdf => Laws.KernelPdf,
        Op.KernelCdf => Laws.KernelCdf,
        Op.NormalCdf => Laws.NormalCdf,
        Op.NormalQuantile => Laws.NormalQuantile,
        Op.ExponentialCdf => Laws.ExponentialCdf,
        Op.ExponentialQuantile => Laws.ExponentialQuantile,
        Op.Add => Arithmetic.Add,
        Op.Subtract => Arithmetic.Subtract,
        Op.Multiply => Arithmetic.Multiply,
        Op.Times => Arithmetic.Times,
        Op.Divide => Arithmetic.Divide,
        Op.Max => Branches.Max,
        Op.Min => Branches.Min,
        Op.Pow => Powers.Pow,
        Op.TriangularCdf => Laws.TriangularCdf,
        Op.TriangularQuantile => Laws.TriangularQuantile,
        Op.PoissonQuantile => Counts.Poisson,
        Op.Less => Branches.Less,
        Op.Seam => Branches.Seam,
        Op.Not => Branches.Not,
        Op.And => Branches.And,
        Op.Select => Branches.Select,
        Op.Shaped => Laws.Shaped,
        Op.Linear => Arithmetic.Linear,
        Op.Root => Solved.Root,
        Op.Turn => Solved.Turn,
        Op.Lookup => Steps.Lookup,
        Op.Floor => Steps.Floor,
        Op.Sin => Angles.Sin,
        Op.Cos => Angles.Cos,
        Op.Tanh => Angles.Tanh,
        Op.Atan => Angles.Atan,
        Op.Mirror => Tails.Mirror,
        Op.ShapedExp => Tails.ShapedExp,
        Op.ShapedExpByShape => Tails.ShapedExpByShape,
        Op.ShapedLog => Tails.ShapedLog,
        Op.Within => Tails.Within,
        Op.BinomialQuantile => Counts.Binomial,
        Op.NegativeBinomialQuantile => Counts.NegativeBinomial,
    };
#pragma warning restore CS8524

    private static Primitive Leaf(Traits traits, double low, double high) => new()
    {
        Kernel = Kernel.None,
        Derivative = Flat,
        Bounds = _ => (low, high),
        Nonzero = Unproved,
        Monotony = Monotony.Unknown,
        Inverse = NoInverse,
        Continuity = Continuity.Smooth with { Adds = traits },
        Domain = Domain.Everywhere,
        Cost = _ => 1,
        Print = (node, _) => node.IsConstant ? FormattableString.Invariant($"{node.Value}") : $"{node.Op}#{node.Id}",
    };

    /// <summary>The chain rule, given ∂node/∂(argument i).</summary>
    private static Func<Node, int, Node, Node> Partial(Func<Node, int, Node> partial) =>
        (node, i, t) => Algebra.Times(t, partial(node, i));

    private static Node Flat(Node node, int i, Node t) => node.Graph.Zero;

    private static RefusalException SecondShapeDerivative() => new("it needs a second derivative in a distribution's shape");

    private static (double, double) Unbounded(Node node) => (-Infinity, Infinity);

    private static (double, double) ZeroToOne(Node node) => (0, 1);

    private static (double, double) NotNegative(Node node) => (0, Infinity);

    /// <summary>The bounds of a rising function. Its kernel gives them, so that no sample falls outside by rounding.</summary>
    private static (double, double) AtTheEnds(Node node) =>
        (node.Rules.Kernel.AsSampled(node.A.Range.Low), node.Rules.Kernel.AsSampled(node.A.Range.High));

    private static bool Always(Node node, Func<Node, bool> nonzero) => true;

    private static bool Unproved(Node node, Func<Node, bool> nonzero) => false;

    private static bool WhereFirstIs(Node node, Func<Node, bool> nonzero) => nonzero(node.A);

    private static bool WhereBothAre(Node node, Func<Node, bool> nonzero) => nonzero(node.A) && nonzero(node.B);

    private static Preimage? NoInverse(Node node, int i, Node t) => null;

    private static string Call(Node node, string[] arguments) => $"{node.Op}({string.Join(", ", arguments)})";

    private static Func<Node, string[], string> Infix(string sign) => (_, arguments) => $"({arguments[0]} {sign} {arguments[1]})";
}
