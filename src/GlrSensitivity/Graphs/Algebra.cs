using GlrSensitivity.Kernels;

namespace GlrSensitivity.Graphs;

/// <summary>Named constructors for nodes, so that formulas read as they are printed.</summary>
internal static class Algebra
{
    public static Node Apply(Op op, Node x) => x.Graph.Make(op, x);

    public static Node Exp(Node x) => Apply(Op.Exp, x);

    public static Node Log(Node x) => Apply(Op.Log, x);

    public static Node LogClamped(Node x) => Apply(Op.LogClamped, x);

    public static Node Sqrt(Node x) => Apply(Op.Sqrt, x);

    public static Node Square(Node x) => Apply(Op.Square, x);

    public static Node Abs(Node x) => Apply(Op.Abs, x);

    public static Node NormalPdf(Node x) => Apply(Op.NormalPdf, x);

    public static Node NormalCdf(Node x) => Apply(Op.NormalCdf, x);

    public static Node NormalQuantile(Node u) => Apply(Op.NormalQuantile, u);

    public static Node Pow(Node x, Node power) => x.Graph.Make(Op.Pow, x, power);

    public static Node Times(Node a, Node b) => a.Graph.Make(Op.Times, a, b);

    public static Node Max(Node a, Node b) => a.Graph.Make(Op.Max, a, b);

    public static Node Max(Node a, double b) => Max(a, a.Graph.Constant(b));

    public static Node Min(Node a, Node b) => a.Graph.Make(Op.Min, a, b);

    public static Node Min(Node a, double b) => Min(a, a.Graph.Constant(b));

    public static Node Less(Node a, Node b) => a.Graph.Make(Op.Less, a, b);

    public static Node AtMost(Node a, Node b) => !Less(b, a);

    public static Node Seam(Node a, Node b) => a.Graph.Make(Op.Seam, a, b);

    /// <summary>a = b, as seams, so that it counts as no jump.</summary>
    public static Node Equal(Node a, Node b) => !Seam(a, b) & !Seam(b, a);

    public static Node Select(Node condition, Node whenTrue, Node whenFalse) =>
        condition.Graph.Make(Op.Select, condition, whenTrue, whenFalse);

    /// <summary>1{condition} · x.</summary>
    public static Node Gate(Node condition, Node x) => Select(condition, x, x.Graph.Zero);

    public static Node Indicator(Node condition) => Gate(condition, condition.Graph.One);

    public static Node Shaped(ShapeFunction function, Node x, Node a, Node b) =>
        x.Graph.Make(Op.Shaped, [x, a, b], (int)function, null);

    /// <summary>Σ coefficient · term. A short sum is written out, which lets more rules see into it.</summary>
    public static Node Linear(Graph graph, IEnumerable<(double Coefficient, Node Term)> products)
    {
        (double Coefficient, Node Term)[] kept = [.. products.Where(p => p.Coefficient != 0 && !p.Term.Is(0))];
        return kept.Length <= 3
            ? Sum(graph, kept.Select(p => p.Coefficient * p.Term))
            : graph.Make(Op.Linear, [.. kept.Select(p => p.Term)], 0, kept.Select(p => p.Coefficient).ToArray());
    }

    public static Node Sum(Graph graph, IEnumerable<Node> terms) => Fold(Op.Add, terms) ?? graph.Zero;

    public static Node All(Graph graph, IEnumerable<Node> conditions) => Fold(Op.And, conditions) ?? graph.One;

    /// <summary>Combines in a balanced tree, so that changing one item rebuilds few nodes. Null when empty.</summary>
    public static Node? Fold(Op op, IEnumerable<Node> items)
    {
        Node[] level = [.. items];
        for (int count = level.Length; count > 1; count = (count + 1) / 2)
        {
            for (int i = 0; i < count; i += 2)
            {
                level[i / 2] = i + 1 < count ? level[i].Graph.Make(op, level[i], level[i + 1]) : level[i];
            }
        }

        return level.FirstOrDefault();
    }
}
