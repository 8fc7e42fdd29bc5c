using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Differentiates the mean of a piecewise smooth expression φ:
/// ∂ E φ = E ∂φ + Σ over jumps of E[size of the jump · rate at which samples cross it].
/// </summary>
internal static class Differentiation
{
    /// <summary>Each jump copies the path from itself to φ, so with more than this many, long sums are balanced first.</summary>
    private const int FewJumps = 4;

    // The jumps' terms may add so many nodes, and more for each node of φ. A last attempt may add a multiple of that.
    private const long BaseBudget = 20_000;
    private const long BudgetPerNode = 8;
    private const long LastAttemptFactor = 10;

    /// <param name="derivation">The model.</param>
    /// <param name="value">φ.</param>
    /// <param name="rule">What to do about jumps.</param>
    /// <param name="seams">Whether φ is itself a derivative, so that its kinks have become jumps.</param>
    /// <param name="funnel">A node through which alone parameters reach φ. Its gradient then serves every threshold.</param>
    public static Formulas Of(Derivation derivation, Node value, JumpRule rule, bool seams = false, Node? funnel = null)
    {
        Node[] pathwise = Pathwise(derivation, value, funnel);
        List<Node> jumps = Discontinuities.Find([value], seams);
        if (jumps.Count == 0)
        {
            return new Formulas(value, pathwise, derivation.Zeros(), Witness: pathwise[0]);
        }

        (Node[] crossings, List<(Node, Node)> scores) = rule switch
        {
            JumpRule.Refuse => throw Scores.Unhandled(derivation.Model, jumps[0]),
            JumpRule.DiscreteScores => (derivation.Zeros(), Scores.DiscreteScores(derivation, jumps, [value])),
            _ => AllJumps(derivation, jumps.Count > FewJumps ? Rewriting.BalanceSums(value) : value, seams),
        };
        Node[] controls = Derivatives.Gradient(scores, derivation.Variables);
        Node[] derivatives = [.. pathwise.Select((part, k) => part + crossings[k] + Times(value, controls[k]))];
        return new Formulas(value, derivatives, controls, Witness: derivatives[0]) { Jumps = Clause(jumps.Count, scores.Count) };
    }

    /// <summary>∂φ in the threshold, then in each parameter.</summary>
    private static Node[] Pathwise(Derivation derivation, Node value, Node? funnel)
    {
        Node slope = Derivatives.Forward(value, derivation.Model.Cutoff);
        Node[] gradient = Derivatives.Gradient(funnel ?? value, derivation.Model.Theta);

        // A φ that is a function of funnel − y has ∂θφ = −∂yφ · ∂θ funnel.
        return funnel is null ? [slope, .. gradient] : [slope, .. gradient.Select(inner => Times(-slope, inner))];
    }

    private static string Clause(int jumps, int scores)
    {
        string terms = jumps == 1 ? "a term for 1 jump" : $"terms for {jumps} jumps";
        return scores == 0 ? $", with {terms}" : $", with {terms} ({scores} by likelihood-ratio scores)";
    }

    private static (Node[] Crossings, List<(Node, Node)> Scores) AllJumps(Derivation derivation, Node value, bool seams)
    {
        List<Node> cone = Cone.Random(value);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        List<Node> jumps = Discontinuities.Find([value], seams);
        Dictionary<Node, Node?> owners = jumps.ToDictionary(jump => jump, jump => Scores.PrivateCoordinate(jump, uses));
        Node[] Cross(List<Node> some, long nodes) =>
            derivation.Graph.Within(nodes, () => Crossings.Of(derivation, value, some, owners));

        long budget = BaseBudget + (BudgetPerNode * cone.Count);
        try
        {
            return (Cross(jumps, budget), []);
        }
        catch (RefusalException) when (owners.Values.Any(owner => owner is not null))
        {
            (List<(Node, Node)> scores, List<Node> unscored) = Scored(derivation, owners);
            return (Cross(unscored, LastAttemptFactor * budget), scores);
        }
        catch (RefusalException refusal) when (refusal.IsAboutSize)
        {
            return (Cross(jumps, LastAttemptFactor * budget), []);
        }
    }

    /// <summary>The scores of the jumps that have one, and the jumps that do not.</summary>
    private static (List<(Node, Node)> Scores, List<Node> Unscored) Scored(Derivation derivation, Dictionary<Node, Node?> owners)
    {
        var scores = new List<(Node, Node)>();
        var unscored = new List<Node>();
        foreach ((Node jump, Node? owner) in owners)
        {
            if (owner is not null && Scores.Of(derivation, jump, owner) is { } score)
            {
                scores.Add(score);
            }
            else
            {
                unscored.Add(jump);
            }
        }

        return (scores, unscored);
    }
}
