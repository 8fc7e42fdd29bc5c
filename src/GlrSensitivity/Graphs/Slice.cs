using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Graphs;

/// <summary>
/// An expression seen as a function of one coordinate's normal score z, in a graph of its own, for the solver.
/// What it needs from outside are its captures.
/// </summary>
internal sealed class Slice
{
    /// <summary>The largest normal score whose probability is still below 1 in double precision.</summary>
    public const double Reach = 8.2;

    /// <summary>How many arguments of <see cref="Op.Root"/> precede the captures.</summary>
    public const int RootArguments = 4;

    private readonly Dictionary<Node, Node[]> partialsAtRoots = [];

    private Slice(Node body, Node coordinate, Node[] captures)
    {
        var graph = new Graph { Cancellation = body.Graph.Cancellation };
        Score = graph.NewVariable();
        Inputs = Array.ConvertAll(captures, capture => capture.IsFixed ? graph.NewParameter(capture.Value) : graph.NewVariable());
        Dictionary<Node, Node> leaves = captures.Zip(Inputs).ToDictionary();
        leaves[coordinate] = NormalCdf(Score);
        Value = Extended(Rewriting.Transplant([body], graph, leaves)[0]);
        Slope = Derivatives.Forward(Value, Score);
        Cost = Cone.Cost(Value, Slope);
    }

    public Node Score { get; }

    /// <summary>The stand-ins for the captures.</summary>
    public Node[] Inputs { get; }

    public Node Value { get; }

    public Node Slope { get; }

    public long Cost { get; }

    /// <summary>The cost of one step of a search: the body, and the search's own arithmetic.</summary>
    public long StepCost => Cost + 60;

    public static (Slice Slice, Node[] Captures) Of(Node body, Node coordinate, Func<Node, bool> depends)
    {
        IEnumerable<Node> arguments = Cone.Of(body, depends).SelectMany(node => node.Arguments);
        Node[] captures = [.. arguments.Where(node => !node.IsConstant && !depends(node)).Distinct()];
        return (new Slice(body, coordinate, captures), captures);
    }

    /// <summary>
    /// The largest z in [low, high] with direction · (value − target) ≤ 0: −∞ if there is none, +∞ if all are.
    /// </summary>
    public Node Root(Node[] captures, Node target, Node direction, Node low, Node high) =>
        target.Graph.Make(Op.Root, [target, direction, low, high, .. captures], 0, this);

    /// <summary>The next z after <paramref name="from"/> where the slope changes sign, or <see cref="Reach"/>.</summary>
    public Node Turn(Node[] captures, Node from) => from.Graph.Make(Op.Turn, [from, .. captures], 0, this);

    public Node ValueAt(Node[] captures, Node z) => Inline([Value], captures, z)[0];

    public Node SlopeAt(Node[] captures, Node z) => Inline([Slope], captures, z)[0];

    /// <summary>∂root/∂(argument i), by the implicit function theorem.</summary>
    public Node RootPartial(Node root, int i)
    {
        if (i < RootArguments)
        {
            return i == 0 ? 1 / SlopeAt(root.Arguments[RootArguments..], root) : root.Graph.Zero;
        }

        if (!partialsAtRoots.TryGetValue(root, out Node[]? partials))
        {
            Node step = -RootPartial(root, 0);
            Node[] captures = root.Arguments[RootArguments..];
            Node[] gradient = Inline(Derivatives.Gradient(Value, Inputs), captures, root);
            partials = Array.ConvertAll(gradient, partial => Times(step, partial));
            partialsAtRoots[root] = partials;
        }

        return partials[i - RootArguments];
    }

    /// <summary>One branch of a model is solved over the whole line, so it must have a value beyond where it holds.</summary>
    private static Node Extended(Node body) => Rewriting.Map(Cone.Of(body), static (_, copy) =>
    {
        bool partial = copy.Op is Op.Log or Op.Sqrt || (copy.Op == Op.Pow && !double.IsInteger(copy.B.Value));
        return partial && copy.A.Range.Low < 0
            ? copy.Graph.Make(copy.Op, [Max(copy.A, 1 / Law.Far), .. copy.Arguments[1..]])
            : copy;
    })[body];

    private Node[] Inline(Node[] nodes, Node[] captures, Node z)
    {
        Dictionary<Node, Node> leaves = Inputs.Zip(captures).ToDictionary();
        leaves[Score] = z;
        return Rewriting.Transplant(nodes, z.Graph, leaves);
    }
}
