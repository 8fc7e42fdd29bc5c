using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Modeling;

/// <summary>Finds the chance at which a monotone expression of it meets a bound, as an expression with derivatives.</summary>
internal sealed class ChanceSolver
{
    /// <summary>The normal score of the smallest chance that the solver looks for.</summary>
    private const double Deepest = -37;

    private readonly Dictionary<(Node, Node, bool), Node> solved = [];
    private readonly Graph graph;

    public ChanceSolver(Graph graph)
    {
        this.graph = graph;
        Chance = graph.Make(Op.Within, graph.NewVariable(), graph.Zero, graph.One);
    }

    /// <summary>The stand-in for the chance.</summary>
    public Node Chance { get; }

    /// <summary>The part of an expression that depends on the chance.</summary>
    public static List<Node> Under(Node function) => Cone.Of(function, node => Depends(node) && node.Op != Op.Variable);

    public Node At(Node function, Node chance) =>
        Rewriting.Map(Under(function), (node, copy) => node == Chance ? chance : copy).GetValueOrDefault(function, function);

    /// <summary>The chance up to which the function has not passed the bound; if not inclusive, has not reached it.</summary>
    public Node Solve(Node function, Node bound, bool rises, bool inclusive)
    {
        if (!solved.TryGetValue((function, bound, inclusive), out Node? chance) || !Depends(function))
        {
            bool isFixed = bound.IsFixed && !function.Has(Traits.Random);
            chance = Invert(function, bound)
                ?? (isFixed ? Bisect(function, bound, rises ? 1 : -1, inclusive) : Root(function, bound, rises ? 1 : -1));
            solved[(function, bound, inclusive)] = chance;
        }

        return chance;
    }

    private static bool Depends(Node node) => node.Has(Traits.Variable);

    /// <summary>What is zero where a condition flips, or where a staircase reaches this step.</summary>
    private static Node Level(Node jump, double step) =>
        jump.A - (jump.Rules.Continuity.Edge?.Invoke(jump, jump.Graph.Constant(step)) ?? jump.B);

    /// <summary>Undoes one operation at a time, if the chance goes through a single chain of them that have inverses.</summary>
    private Node? Invert(Node node, Node t)
    {
        while (node != Chance)
        {
            int i = Array.FindIndex(node.Arguments, Depends);
            Preimage? inner = node.Arguments.Count(Depends) != 1 ? null : node.Op switch
            {
                Op.Multiply or Op.Times => new(node.Arguments[i], t / node.Arguments[1 - i]),
                Op.Divide => i == 0 ? new(node.A, t * node.B) : null,
                _ => node.Rules.Inverse(node, i, t),
            };
            if (inner is null)
            {
                return null;
            }

            (node, t) = (inner.Value.Argument, inner.Value.Threshold);
        }

        return Min(Max(t, 0), 1);
    }

    /// <summary>Bisects to the last bit. One Newton step from there, left as an expression, carries the derivatives.</summary>
    private Node Bisect(Node function, Node bound, int direction, bool inclusive)
    {
        Node gap = function - bound;
        List<Node> cone = Under(gap);
        IEnumerable<Node> fixedParts = cone.SelectMany(node => node.Arguments).Append(gap).Where(node => node.IsFixed).Distinct();
        (Node, double)[] known = [.. fixedParts.Select(node => (node, node.Value))];
        double[] Values(Node[] nodes, long bits) => Folding.At(nodes, [.. known, (Chance, BitConverter.Int64BitsToDouble(bits))]);

        // Positive doubles are in the order of their bits.
        long least = BitConverter.DoubleToInt64Bits(1e-300), one = BitConverter.DoubleToInt64Bits(1), before = least, after = one;
        while (after - before > 1)
        {
            long middle = before + ((after - before) / 2);
            double miss = direction * Values([gap], middle)[0];
            (before, after) = (inclusive ? miss > 0 : miss >= 0) ? (before, middle) : (middle, after);
        }

        if (before == least || after == one)
        {
            return graph.Constant(before == least ? 0 : 1);
        }

        // Where the function jumps over the bound, what moves is the place of the jump.
        Node[] jumps = [.. cone.Where(node => node.Rules.Continuity.Jumps)];
        double[] left = Values(jumps, before), right = Values(jumps, after);
        int flips = Enumerable.Range(0, jumps.Length).FirstOrDefault(k => left[k] != right[k], -1);
        Node level = flips < 0 ? gap : Level(jumps[flips], Math.Max(left[flips], right[flips]));

        Node root = graph.Constant(BitConverter.Int64BitsToDouble(before)), there = At(level, root);
        double slope = root.Value * At(Derivatives.Forward(level, Chance), root).Value;
        return double.IsNormal(slope) ? root * Exp(-1 / slope * (there - there.Value)) : root;
    }

    private Node Root(Node function, Node bound, int direction)
    {
        if (!function.Has(Traits.Slides) || Under(function).Exists(node => node.Rules.Continuity.Jumps))
        {
            throw new ModelException(
                "A law with atoms or gaps is truncated, and its arguments or bounds are random. Only Poisson, Binomial and "
                + "NegativeBinomial allow that. Use fixed bounds, or give the values outside them no probability yourself.");
        }

        (Slice slice, Node[] captures) = Slice.Of(function, Chance, Depends);
        (Node from, Node to) = (graph.Constant(Deepest), graph.Constant(Slice.Reach));
        return NormalCdf(slice.Root(captures, bound, graph.Constant(direction), from, to));
    }
}
