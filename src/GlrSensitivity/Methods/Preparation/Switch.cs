using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// An input that only decides whether one event happens, as a Bernoulli's does. A measure changes that event's chance and
/// nothing else, since a shifted normal would add noise to the weights for every switch that stays off.
/// </summary>
/// <param name="Edge">The normal score beyond which, away from zero, the rarer outcome happens.</param>
internal sealed record Switch(double Edge)
{
    public const double Likeliest = 0.85;

    // Beside the rare outcome, a strip half as wide gets a quarter of its boost, so that differences see the edge move both ways.
    public const double StripWidth = 0.5;
    public const double StripBoost = 0.25;

    public int Side => Edge < 0 ? -1 : 1;

    /// <summary>Of the rarer outcome.</summary>
    public double Chance => ChanceUnder(0);

    /// <summary>A score just inside the rarer outcome.</summary>
    public double JustOn => Edge + (0.02 * Side);

    /// <summary>Sets a coordinate at some distance from its top (1) or its bottom (−1).</summary>
    public static void Place(Dictionary<Node, Node> replacements, Node u, int side, Node distance)
    {
        if (side > 0)
        {
            Coordinates.SetFromTop(replacements, u, distance);
        }
        else
        {
            replacements[u] = Coordinates.Inside(distance);
        }
    }

    public bool HappensAt(double score) => Side * (score - Edge) > 0;

    public double ChanceUnder(double mean, double scale = 1) => Math.Min(Primitives.Evaluate(Op.NormalCdf, Side * (mean - Edge) / scale), Likeliest);

    /// <summary>The mean of a unit normal that gives the rarer outcome this chance.</summary>
    public double MeanFor(double chance) => Edge + (Side * Primitives.Evaluate(Op.NormalQuantile, Math.Min(chance, Likeliest)));

    /// <summary>The new density over the old in the rare outcome, in the strip and in the rest.</summary>
    public (double Rare, double Strip, double Usual) Densities(double chance)
    {
        (double rare, double strip) = (chance / Chance, StripWidth * Chance);
        double rest = (1 - chance - (strip * StripBoost * rare)) / (1 - Chance - (strip * StripBoost));
        return (rare, double.Lerp(rest, rare, StripBoost), rest);
    }

    /// <summary>Redraws a coordinate, and gives the conditions that it lies in the rare outcome, and in that or the strip.</summary>
    /// <param name="replacements">Receives the substitution.</param>
    /// <param name="u">The coordinate.</param>
    /// <param name="parts">The chance under each component that changes it, with the condition that the sample is that component's.</param>
    public (Node Rare, Node Near) Draw(Dictionary<Node, Node> replacements, Node u, (double Chance, Node Chosen)[] parts)
    {
        Node Density(Func<(double Rare, double Strip, double Usual), double> of) =>
            Linear(u.Graph, parts.Select(part => (of(Densities(part.Chance)) - 1, part.Chosen))) + 1;

        // From the rare end, the inverse of a CDF in three straight pieces.
        (Node rare, Node strip, Node rest) = (Density(d => d.Rare), Density(d => d.Strip), Density(d => d.Usual));
        (Node first, Node v) = (Chance * rare, Side > 0 ? 1 - u : u);
        Node second = first + (StripWidth * Chance * strip);
        (Node inRare, Node near) = (Seam(v, first), Seam(v, second));
        Node moved = Select(inRare, v / rare, Select(near, ((v - first) / strip) + Chance, 1 - ((1 - v) / rest)));
        Place(replacements, u, Side, moved);
        return (inRare, near);
    }
}
