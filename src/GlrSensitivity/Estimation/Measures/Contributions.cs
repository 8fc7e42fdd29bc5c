using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// Where the output is proportional to some parameters together, as a book's loss is to its exposures, Euler's theorem says
/// that Σ θ · ∂risk/∂θ over them is the risk. Estimates that miss it by their noise are made to add up, which also removes
/// the part of the noise that they share.
/// </summary>
internal sealed class Contributions(Derivation derivation)
{
    private readonly Lazy<int[]> exposures = new(() => Exposures(derivation));

    public Outcome AddUp(Outcome outcome)
    {
        Node[] theta = derivation.Model.Theta;
        if (theta.Length < 2 || exposures.Value.Length < 2 || outcome.Notes.Count > 0 && outcome.IsAtom)
        {
            return outcome;
        }

        LinearizedEstimate[] entries = [.. outcome.Entries];
        LinearizedEstimate missing = entries[0], size = 0;
        foreach (int k in exposures.Value)
        {
            LinearizedEstimate share = theta[k].Value * entries[k + 1];
            (missing, size) = (missing - share, size + (Math.Sign(share.Value) * share));
        }

        if (!(size.Value > 0) || Math.Abs(missing.Value) <= Quantiles.Accuracy * size.Value)
        {
            return outcome;
        }

        // The sum of their roundings would count once for each of them.
        LinearizedEstimate excess = (missing / size) with { Budget = new(Bias: (missing / size).Budget.Bias) };
        Array.ForEach(exposures.Value, k => entries[k + 1] *= 1 + (Math.Sign(theta[k].Value * entries[k + 1].Value) * excess));
        return outcome with { Entries = entries };
    }

    /// <summary>The parameters that move no condition, or those of them that are used once, if the output is proportional to them.</summary>
    private static int[] Exposures(Derivation derivation)
    {
        TracedModel model = derivation.Untouched;
        List<Node> cone = Cone.Of(model.Y);
        Dictionary<Node, int> uses = Cone.Uses(cone);
        HashSet<Node> inConditions = [.. Cone.Of(cone.Where(node => node.Rules.Continuity.Jumps || node.Op == Op.Shaped))];
        int[] free = [.. Enumerable.Range(0, model.Theta.Length).Where(k => uses.ContainsKey(model.Theta[k]) && !inConditions.Contains(model.Theta[k]))];

        int[][] guesses = inConditions.Count == 0 ? [] : [free, Array.FindAll(free, k => uses[model.Theta[k]] == 1)];
        return Array.Find(guesses, some => some.Length > 1 && Homogeneity.Degree(model.Y, [.. model.Theta.Pick(some)]) == 1) ?? [];
    }
}
