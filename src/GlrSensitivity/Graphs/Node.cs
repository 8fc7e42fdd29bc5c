namespace GlrSensitivity.Graphs;

/// <summary>An immutable expression. Equal expressions in one <see cref="Graphs.Graph"/> are the same object.</summary>
internal sealed class Node
{
    public Node(Graph graph, Op op, Node[] arguments, int index, object? payload, double value)
    {
        (Graph, Id, Op, Arguments, Index, Payload) = (graph, graph.Count, op, arguments, index, payload);
        Traits = Inherit(op, arguments);
        Value = !IsFixed ? double.NaN : arguments.Length == 0 ? value : Primitives.Evaluate(op, index, payload, arguments);
        Range = IsFixed ? Interval.Point(Value) : Ranges.Of(this);
    }

    public Graph Graph { get; }

    /// <summary>The order of creation, hence larger than that of every argument.</summary>
    public int Id { get; }

    public Op Op { get; }

    public Node[] Arguments { get; }

    /// <summary>Which coordinate, column or shape function this is.</summary>
    public int Index { get; }

    /// <summary>The coefficients of <see cref="Op.Linear"/>, or the solver's <see cref="Slice"/>.</summary>
    public object? Payload { get; }

    public Traits Traits { get; }

    /// <summary>The value at the model's parameters, where <see cref="IsFixed"/>.</summary>
    public double Value { get; }

    public Interval Range { get; }

    /// <summary>Scratch for <see cref="Cone"/>, in place of a visited set.</summary>
    public int Visit { get; set; }

    public Node A => Arguments[0];

    public Node B => Arguments[1];

    public Node C => Arguments[2];

    public bool IsFixed => !Has(Traits.Random | Traits.Variable | Traits.Solved);

    public bool IsConstant => Op == Op.Constant;

    public static Node operator +(Node a, Node b) => a.Graph.Make(Op.Add, a, b);

    public static Node operator +(Node a, double b) => a + a.Graph.Constant(b);

    public static Node operator -(Node a, Node b) => a.Graph.Make(Op.Subtract, a, b);

    public static Node operator -(Node a, double b) => a - a.Graph.Constant(b);

    public static Node operator -(double a, Node b) => b.Graph.Constant(a) - b;

    public static Node operator -(Node a) => a.Graph.Make(Op.Negate, a);

    public static Node operator *(Node a, Node b) => a.Graph.Make(Op.Multiply, a, b);

    public static Node operator *(double a, Node b) => b.Graph.Constant(a) * b;

    public static Node operator /(Node a, Node b) => a.Graph.Make(Op.Divide, a, b);

    public static Node operator /(double a, Node b) => b.Graph.Constant(a) / b;

    public static Node operator &(Node a, Node b) => a.Graph.Make(Op.And, a, b);

    public static Node operator !(Node a) => a.Graph.Make(Op.Not, a);

    /// <summary>Whether the node has any of these traits.</summary>
    public bool Has(Traits traits) => (Traits & traits) != 0;

    public bool Is(double constant) => IsConstant && Value == constant;

    public override int GetHashCode() => Id;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    public override string ToString() => Print(depth: 6);

    private static Traits Inherit(Op op, Node[] arguments)
    {
        Traits traits = Traits.None;
        foreach (Node argument in arguments)
        {
            traits |= argument.Traits;
        }

        Traits piecewise = (traits & (Traits.Random | Traits.Variable)) != 0 ? Traits.Piecewise : Traits.None;
        return op switch
        {
            Op.Parameter => Traits.Parametric | Traits.Shifts | Traits.Drifts,
            Op.Variable => Traits.Variable | Traits.Slides,
            Op.Coordinate => Traits.Random | Traits.Varies,
            Op.Data => Traits.Random | Traits.Varies | Traits.Piecewise,
            Op.Less or Op.Seam or Op.PoissonQuantile => (traits & ~Traits.Differentiable & ~Traits.Drifts) | piecewise,
            Op.NormalCdf or Op.ExponentialCdf or Op.TriangularCdf or Op.Shaped => traits & ~Traits.Drifts,
            Op.Max or Op.Min or Op.Abs => traits | piecewise,
            Op.Root => traits | Traits.Solved | piecewise,
            Op.Turn => (traits & ~Traits.Differentiable) | Traits.Solved | piecewise,
            _ => traits,
        };
    }

    private string Print(int depth) =>
        IsConstant ? FormattableString.Invariant($"{Value}")
        : Arguments.Length == 0 || depth == 0 ? $"{Op}#{Id}"
        : $"{Op}({string.Join(", ", Arguments.Take(4).Select(argument => argument.Print(depth - 1)))})";
}
