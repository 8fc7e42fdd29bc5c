namespace GlrSensitivity.Graphs;

/// <summary>Evaluates expressions at one point, in a graph of their own, so that a search leaves no nodes behind.</summary>
internal static class Folding
{
    /// <param name="roots">The expressions.</param>
    /// <param name="leaves">A value for every parameter, coordinate and variable under them.</param>
    public static double[] At(IReadOnlyList<Node> roots, IEnumerable<(Node Leaf, double Value)> leaves)
    {
        var graph = new Graph();
        Dictionary<Node, Node> constants = leaves.ToDictionary(pair => pair.Leaf, pair => graph.Constant(pair.Value));
        return Array.ConvertAll(Rewriting.Transplant(roots, graph, constants), node => node.Value);
    }
}
