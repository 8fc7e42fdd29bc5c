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

    // A reverse sweep keeps every column of a long formula alive, so for few parameters forward sweeps are faster.
    private const int FewParameters = 4;
    private const int LongFormula = 1000;

    // Following every jump may add so many nodes, and more for each node of φ. A last attempt may add a multiple of that.
    private const long BaseBudget = 4000;
    private const long BudgetPerNode = 8;
    private const long LastAttemptFactor = 20;

    /// <param name="derivation">The model.</param>
    /// <param name="value">φ.</param>
    /// <param name="rule">What to do about jumps.</param>
    /// <param name="seams">Whether φ is itself a derivative, so that its kinks have become jumps.</param>
    /// <param name="funnel">A node through which alone parameters reach φ. Its gradient then serves every threshold.</param>
    public static Formulas Of(Derivation derivation, Node value, JumpRule rule, bool seams = false, Node? funnel = null)
    {
        Node slope = Derivatives.Forward(value, derivation.Model.Cutoff);
        (Node[] Gradient, HashSet<Node> Covered)? book = rule == JumpRule.All && !seams ? TermByTerm.Of(derivation, value) : null;
        Node[] smooth = [slope, .. book?.Gradient ?? Pathwise(derivation, value, slope, funnel)];
        HashSet<Node> covered = book?.Covered ?? [];
        string clause = covered.Count == 0 ? "" : $", with {covered.Count} conditions of a sum each integrated out in turn";
        List<Node> Remaining(Node root) => Discontinuities.Find([root], seams).FindAll(jump => !covered.Contains(jump));

        List<Node> jumps = Remaining(value);
        if (jumps.Count == 0)
        {
            return new Formulas(value, smooth, derivation.Zeros(), Watched: slope) { Jumps = clause };
        }

        Node balanced = rule == JumpRule.All && jumps.Count > FewJumps && book is null ? Rewriting.BalanceSums(value) : value;
        JumpTerms terms = rule switch
        {
            JumpRule.Refuse => throw Scores.Unhandled(derivation.Model, jumps[0]),
            JumpRule.DiscreteScores => new(derivation.Zeros(), Scores.DiscreteScores(derivation, jumps, [value])),
            _ => AllJumps(derivation, (balanced, Remaining(balanced)), seams ? null : (value, jumps)),
        };
        Node[] controls = Derivatives.Gradient(terms.Scores, derivation.Variables);
        Node[] derivatives = [.. smooth.Select((part, k) => part + terms.Totals[k] + Times(value, controls[k]))];
        return new Formulas(value, derivatives, controls, Watched: derivatives[0]) { Jumps = clause + terms.Clause(jumps.Count), Crossings = terms.Parts };
    }

    /// <summary>∂φ in each parameter. A φ that is a function of funnel − y has ∂θφ = −∂yφ · ∂θ funnel.</summary>
    private static Node[] Pathwise(Derivation derivation, Node value, Node slope, Node? funnel)
    {
        (Node root, Node[] theta) = (funnel ?? value, derivation.Model.Theta);
        Node[] gradient = theta.Length <= FewParameters && Cone.Random(root).Count > LongFormula
            ? Array.ConvertAll(theta, parameter => Derivatives.Forward(root, parameter))
            : Derivatives.Gradient(root, theta);
        return funnel is null ? gradient : Array.ConvertAll(gradient, inner => Times(-slope, inner));
    }

    /// <summary>Every jump where that is a small formula; else one drawn in each sample; else scores; else a large formula.</summary>
    private static JumpTerms AllJumps(Derivation derivation, (Node Value, List<Node> Jumps) all, (Node Value, List<Node> Jumps)? toDraw)
    {
        (Node value, List<Node> jumps) = all;
        List<Node> cone = Cone.Random(value);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        Dictionary<Node, Node?> owners = jumps.ToDictionary(jump => jump, jump => Scores.PrivateCoordinate(jump, uses));
        long budget = BaseBudget + (BudgetPerNode * cone.Count);
        List<Dictionary<Node, Node>> Cross(List<Node> some, long nodes) => Copies(cone, some) > nodes
            ? throw Graph.TooLarge()
            : derivation.Graph.Within(2 * nodes, () => Crossings.Of(derivation, value, some, owners));

        JumpTerms Of(List<Dictionary<Node, Node>> crossings, List<(Node, Node)> scores) => new(Crossings.Totals(derivation, crossings), scores) { Parts = crossings };

        RefusalException first;
        try
        {
            return Of(Cross(jumps, budget), []);
        }
        catch (RefusalException refusal)
        {
            first = refusal;
        }

        if (first.IsAboutSize && toDraw is var (original, itsJumps) && TryDraw(derivation, original, itsJumps) is { } drawn)
        {
            return drawn;
        }

        (List<(Node, Node)> scores, List<Node> unscored) = Scored(derivation, owners);
        return scores.Count > 0 || first.IsAboutSize ? Of(Cross(unscored, LastAttemptFactor * budget), scores) : throw first;
    }

    private static JumpTerms? TryDraw(Derivation derivation, Node value, List<Node> jumps)
    {
        try
        {
            return new(SampledCrossing.Of(derivation, value, jumps), [], Drawn: true);
        }
        catch (RefusalException refusal) when (!refusal.IsAboutSize)
        {
            return null;
        }
    }

    /// <summary>About how many nodes the two sides of every jump would copy, judged by the middle one.</summary>
    private static long Copies(List<Node> cone, List<Node> jumps)
    {
        HashSet<Node> above = [.. jumps.Skip(jumps.Count / 2).Take(1)];
        foreach (Node node in cone.Where(node => Array.Exists(node.Arguments, above.Contains)))
        {
            above.Add(node);
        }

        return 2L * jumps.Count * above.Count;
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

    private sealed record JumpTerms(Node[] Totals, List<(Node, Node)> Scores, bool Drawn = false)
    {
        public List<Dictionary<Node, Node>> Parts { get; init; } = [];

        public string Clause(int jumps)
        {
            string terms = jumps == 1 ? "a term for 1 jump" : $"terms for {jumps} jumps";
            return Drawn ? $", following one of {jumps} jumps in each sample"
                : Scores.Count == 0 ? $", with {terms}"
                : $", with {terms} ({Scores.Count} by likelihood-ratio scores)";
        }
    }
}
