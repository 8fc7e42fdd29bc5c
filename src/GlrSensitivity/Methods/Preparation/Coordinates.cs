using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Substitutions that move a coordinate u. Near 1 a double cannot hold u well, so the usual functions of it are replaced too.
/// </summary>
internal static class Coordinates
{
    private const double Least = 1e-300;
    private const double Greatest = 1 - 1e-16;

    /// <summary>Short of the ends, where an input may be infinite.</summary>
    public static Node Inside(Node u) => Min(Max(u, Least), Greatest);

    public static bool IsClamp(Node node) => (node.Op == Op.Max && node.B.Is(Least)) || (node.Op == Op.Min && node.B.Is(Greatest));

    /// <summary>u = Φ(z), with a long upper tail kept exact if <paramref name="farUp"/>.</summary>
    public static void SetScore(Dictionary<Node, Node> replacements, Node u, Node z, bool farUp)
    {
        replacements[u] = Inside(NormalCdf(z));
        replacements[NormalQuantile(u)] = z;
        if (farUp)
        {
            Node above = Inside(NormalCdf(-z));
            Node near = Apply(Op.ExponentialQuantile, replacements[u]);
            replacements[1 - u] = above;
            replacements[Apply(Op.ExponentialQuantile, u)] = Select(Seam(z, z.Graph.Zero), near, -Log(above));
        }
    }

    /// <summary>u = 1 − <paramref name="above"/>.</summary>
    public static void SetFromTop(Dictionary<Node, Node> replacements, Node u, Node above)
    {
        above = Inside(above);
        replacements[u] = Min(1 - above, Greatest);
        replacements[1 - u] = above;
        replacements[NormalQuantile(u)] = -NormalQuantile(above);
        replacements[Apply(Op.ExponentialQuantile, u)] = -Log(above);
    }
}
