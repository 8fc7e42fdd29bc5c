using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// A <see cref="Switch"/> whose chance turns on other inputs, as an obligor's default does on the factors. A measure multiplies
/// its odds given those inputs (Glasserman and Li 2005).
/// </summary>
/// <param name="Side">Whether the rarer outcome is at the top of its coordinate (1) or the bottom (−1).</param>
/// <param name="Chance">Of the rarer outcome, in the graph and at the parameters where it was found.</param>
internal sealed record DependentSwitch(int Side, Node Chance)
{
    private const double FurthestMean = 7;

    /// <summary>The indices of the coordinates that the chance reads. Any other is taken at its median.</summary>
    public int[] Factors { get; init; } = [.. Cone.Coordinates(Chance).Select(u => u.Index)];

    /// <summary>The factor on the odds that a shift stands for: the one that makes an outcome so far out as likely as not.</summary>
    public double OddsUnder(double mean) => (1 / Primitives.Evaluate(Op.NormalCdf, -Math.Clamp(Side * mean, -FurthestMean, FurthestMean))) - 1;

    public double MeanFor(double odds) => -Side * Primitives.Evaluate(Op.NormalQuantile, 1 / (1 + odds));

    /// <summary>The chance in any trace of the model, where it no longer moves with the parameters.</summary>
    public Node ChanceIn(Graph graph)
    {
        Dictionary<Node, Node> leaves = Cone.Of(Chance).Where(node => node.Op is Op.Coordinate or Op.Parameter)
            .ToDictionary(node => node, node => node.Op == Op.Parameter ? graph.Constant(node.Value) : Factors.Contains(node.Index) ? graph.Sources[node.Index] : graph.Constant(0.5));
        return Rewriting.Transplant([Chance], graph, leaves)[0];
    }

    /// <summary>Redraws a coordinate, and gives the log of the new density over the old as a function of the factor on the odds.</summary>
    /// <param name="replacements">Receives the substitution.</param>
    /// <param name="u">The coordinate.</param>
    /// <param name="chance">At the sample's other inputs.</param>
    /// <param name="odds">The factor of the sample's own component.</param>
    public Func<double, Node> Draw(Dictionary<Node, Node> replacements, Node u, Node chance, Node odds)
    {
        Node strip = Min(Switch.StripWidth * chance, 1 - chance), boosted = chance + (Switch.StripBoost * strip);
        (Node total, Node inStrip, Node v) = (((odds - 1) * boosted) + 1, (Switch.StripBoost * (odds - 1)) + 1, Side > 0 ? 1 - u : u);
        (Node x, Node first) = (v * total, odds * chance);
        (Node inRare, Node near) = (Seam(x, first), Seam(x, first + (inStrip * strip)));
        Switch.Place(replacements, u, Side, Select(inRare, x / odds, Select(near, ((x - first) / inStrip) + chance, 1 - ((1 - v) * total))));

        Node boost = Select(inRare, u.Graph.One, Gate(near, u.Graph.Constant(Switch.StripBoost)));
        return factor => Log((((factor - 1) * boost) + 1) / (((factor - 1) * boosted) + 1));
    }
}
