namespace GlrSensitivity.Graphs;

/// <summary>Proves that scaling some leaves by t scales an expression by a power of t. Samples could not, as they miss rare branches.</summary>
internal static class Homogeneity
{
    /// <summary>That power; NaN if none is proved.</summary>
    public static double Degree(Node root, HashSet<Node> scaled)
    {
        var degrees = new Dictionary<Node, double>();

        // Zero has every degree.
        double Common(IEnumerable<Node> nodes) =>
            nodes.Where(node => !node.Is(0)).Select(node => degrees[node]).Distinct().ToArray() is [var only] ? only : double.NaN;

        foreach (Node node in Cone.Of(root))
        {
            degrees[node] = scaled.Contains(node) ? 1 : Array.TrueForAll(node.Arguments, argument => degrees[argument] == 0) ? 0 : node.Op switch
            {
                Op.Add or Op.Subtract or Op.Linear or Op.Negate or Op.Abs or Op.Max or Op.Min => Common(node.Arguments),
                Op.Select when degrees[node.A] == 0 => Common([node.B, node.C]),
                Op.Multiply or Op.Times => degrees[node.A] + degrees[node.B],
                Op.Divide => degrees[node.A] - degrees[node.B],
                Op.Square => 2 * degrees[node.A],
                Op.Sqrt => degrees[node.A] / 2,
                _ => double.NaN,
            };
        }

        return degrees[root];
    }
}
