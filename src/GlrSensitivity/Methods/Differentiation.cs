using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// Differentiates the mean of a piecewise smooth expression φ:
/// ∂ E φ = E ∂φ + Σ over jumps of E[size of the jump · rate at which samples cross it].
/// </summary>
internal static class Differentiation
{
    /// <param name="derivation">The model.</param>
    /// <param name="value">φ.</param>
    /// <param name="rule">What to do about jumps.</param>
    /// <param name="seams">Whether φ is itself a derivative, so that its kinks have become jumps.</param>
    /// <param name="funnel">A node through which alone parameters reach φ. Its gradient then serves every threshold.</param>
    public static Formulas Of(Derivation derivation, Node value, JumpRule rule, bool seams = false, Node? funnel = null)
    {
        Node[] theta = derivation.Model.Theta;
        Node slope = Derivatives.Forward(value, derivation.Model.Cutoff);
        Node[] gradient = funnel is null ? Derivatives.Gradient(value, theta) : Array.ConvertAll(Derivatives.Gradient(funnel, theta), inner => Times(-slope, inner));
        Node[] pathwise = [slope, .. gradient];
        List<Node> jumps = Jumps.Find([value], seams);
        if (jumps.Count == 0)
        {
            return new Formulas(value, pathwise, derivation.Zeros(), slope);
        }

        (Node[] crossings, List<(Node, Node)> scores) = rule switch
        {
            JumpRule.Refuse => throw Jumps.Unhandled(derivation.Model, jumps[0]),
            JumpRule.DiscreteScores => (derivation.Zeros(), Jumps.DiscreteScores(derivation, jumps, [value])),
            _ => AllJumps(derivation, jumps.Count > 4 ? Rewriting.BalanceSums(value) : value, seams),
        };
        Node[] controls = Derivatives.Gradient(scores, derivation.Variables);
        Node[] derivatives = [.. pathwise.Select((part, k) => part + crossings[k] + Times(value, controls[k]))];
        string jumpTerms = jumps.Count == 1 ? "a term for 1 jump" : $"terms for {jumps.Count} jumps";
        return new Formulas(value, derivatives, controls, derivatives[0])
        {
            Jumps = scores.Count == 0 ? $", with {jumpTerms}" : $", with {jumpTerms} ({scores.Count} by likelihood-ratio scores)",
        };
    }

    private static (Node[] Crossings, List<(Node, Node)> Scores) AllJumps(Derivation derivation, Node value, bool seams)
    {
        List<Node> cone = Cone.Random(value);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        Dictionary<Node, Node?> owners = Jumps.Find([value], seams).ToDictionary(jump => jump, jump => Jumps.PrivateCoordinate(jump, uses));
        long budget = 20_000 + (8L * cone.Count);
        try
        {
            return (derivation.Graph.Within(budget, () => Crossings.Of(derivation, value, [.. owners.Keys], owners)), []);
        }
        catch (RefusalException) when (owners.Values.Any(owner => owner is not null))
        {
            Dictionary<Node, (Node, Node)?> scores = owners.ToDictionary(pair => pair.Key, pair => pair.Value is null ? null : Jumps.Score(derivation, pair.Key, pair.Value));
            List<Node> rest = [.. scores.Where(pair => pair.Value is null).Select(pair => pair.Key)];
            return (derivation.Graph.Within(10 * budget, () => Crossings.Of(derivation, value, rest, owners)), [.. scores.Values.OfType<(Node, Node)>()]);
        }
        catch (RefusalException refusal) when (refusal.IsAboutSize)
        {
            return (derivation.Graph.Within(10 * budget, () => Crossings.Of(derivation, value, [.. owners.Keys], owners)), []);
        }
    }
}
