using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// A Floor, or a count inside a copula or a truncation, has a jump at every whole number. Each sample follows only the
/// one above its own step K, and counts for the steps that it missed: Σ g(k) = E[g(K) / P(K | the other inputs)].
/// </summary>
internal static class Staircases
{
    /// <summary>What rounding may leave of the chance of a step on which a sample does stand.</summary>
    private const double LeastChance = 1e-16;

    public static bool Is(Node node) => node.Rules.Continuity.Edge is not null && node.CountRule is null;

    /// <summary>Where the staircase reaches this step.</summary>
    public static Node Edge(Node staircase, Node step) => staircase.Rules.Continuity.Edge!(staircase, step);

    /// <summary>A stand-in for K, which stays as it is while an input moves onto the edge. No result depends on it.</summary>
    public static Node HeldStep(Derivation derivation) => Apply(Op.Floor, NormalQuantile(derivation.Chooser));

    /// <summary>Terms of the jump above the held step as those of the staircase, given the input that they move.</summary>
    public static Node[] Weigh(Derivation derivation, Node staircase, Node held, Node coordinate, Node[] terms)
    {
        Node below = new Integrator(derivation, [coordinate]).Probability(Less(staircase.A, Edge(staircase, held)));
        Node chance = Max(below.Replace(held, held + 1) - below, LeastChance);
        return Rewriting.Replace(Array.ConvertAll(terms, term => term / chance), new() { [held] = staircase });
    }
}
