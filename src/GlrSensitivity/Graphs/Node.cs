namespace GlrSensitivity.Graphs;

/// <summary>An immutable expression. Equal expressions in one <see cref="Graphs.Graph"/> are the same object.</summary>
internal sealed class Node
{
    public Node(Graph graph, Op op, Node[] arguments, int index, object? payload, double value)
    {
        (Graph, Id, Op, Arguments, Index, Payload) = (graph, graph.Count, op, arguments, index, payload);
        NewestSource = op is Op.Coordinate or Op.Data ? Id : -1;
        foreach (Node argument in arguments)
        {
            NewestSource = Math.Max(NewestSource, argument.NewestSource);
        }

        Traits = Rules.Continuity.Inherit(arguments);
        Value = !IsFixed ? double.NaN : arguments.Length == 0 ? value : Primitives.Evaluate(op, index, payload, arguments);
        Range = IsFixed ? Interval.Point(Value) : Ranges.Of(this);
    }

    public Graph Graph { get; }

    /// <summary>The order of creation, hence larger than that of every argument.</summary>
    public int Id { get; }

    /// <summary>The largest id among the coordinates and data columns under it; −1 if there are none.</summary>
    public int NewestSource { get; }

    public Op Op { get; }

    /// <summary>The operation's entry in the table of primitives.</summary>
    public Primitive Rules => Primitives.Of(Op);

    public Node[] Arguments { get; }

    /// <summary>Which coordinate, column or shape function this is.</summary>
    public int Index { get; }

    /// <summary>The coefficients of <see cref="Op.Linear"/>, a <see cref="LookupTable"/> or a <see cref="Slice"/>.</summary>
    public object? Payload { get; }

    public Traits Traits { get; }

    /// <summary>The value at the model's parameters, where <see cref="IsFixed"/>.</summary>
    public double Value { get; }

    public Interval Range { get; }

    /// <summary>Scratch for <see cref="Cone"/>, in place of a visited set.</summary>
    public int Visit { get; set; }

    /// <summary>Scratch for the tape that is being compiled, in place of a dictionary.</summary>
    public int Place { get; set; }

    public Node A => Arguments[0];

    public Node B => Arguments[1];

    public Node C => Arguments[2];

    public bool IsFixed => !Has(Traits.Random | Traits.Variable | Traits.Solved);

    public bool IsConstant => Op == Op.Constant;

    /// <summary>How a count's arguments move it, if it is drawn from a coordinate. Null for any other node.</summary>
    public CountRule? CountRule => Rules.Continuity.Count is { } rule && A.Op == Op.Coordinate ? rule : null;

    /// <summary>Whether the ranges of its arguments leave room for a sample at which the node has no value.</summary>
    public bool MayBeUndefined => IsFixed ? double.IsNaN(Value) : Rules.Domain.MayBeLeft(this);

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

    private string Print(int depth) => depth == 0 && Arguments.Length > 0
        ? $"{Op}#{Id}"
        : Rules.Print(this, [.. Arguments.Take(4).Select(argument => argument.Print(depth - 1))]);
}
