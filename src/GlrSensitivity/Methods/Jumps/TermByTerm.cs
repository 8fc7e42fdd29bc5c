using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>
/// The gradient of E φ(S) for a sum S of many terms that each jump with inputs of their own, as the obligors of a credit
/// book do. Given everything else, term i takes the value tᵣ with probability pᵣ, and so adds
/// Σᵣ ∂pᵣ · φ(S₋ᵢ + tᵣ) + pᵣ · φ′(S₋ᵢ + tᵣ) · ∂tᵣ. That needs only S₋ᵢ = S − tᵢ, so all the terms cost O(n) a sample.
/// </summary>
internal static class TermByTerm
{
    /// <summary>With fewer terms, the general formula for jumps is as small.</summary>
    private const int FewestTerms = 8;

    /// <summary>The gradient in the parameters, less the jumps that are not listed; null if there is no such sum.</summary>
    public static (Node[] Gradient, HashSet<Node> Covered)? Of(Derivation derivation, Node value)
    {
        static bool Jumps(IndependentSum.Term term) => !term.Leaf.Has(Traits.Variable) && term.Own.Exists(IsStep);

        bool mayApply = derivation.Model.Theta.Length > 0 && Cone.Random(value).Count(IsStep) >= FewestTerms;
        if (!mayApply || IndependentSum.Find(value, FewestTerms, Jumps) is not { } sum)
        {
            return null;
        }

        Node slope = Derivatives.Forward(value, sum.Total);
        List<(Node, Node)> seeds = [(value, derivation.Graph.One)];
        HashSet<Node> covered = [];
        foreach (IndependentSum.Term term in sum.Terms)
        {
            derivation.Cancellation.ThrowIfCancellationRequested();
            (List<(Node Chance, Node Value)> cases, List<Node> steps) = Jumps(term) ? Cases(derivation, term) : ([], []);
            covered.UnionWith(steps);
            Node With(Node formula, Node outcome) => formula.Replace(sum.Total, sum.Total - term.Value + outcome);

            // The chances add up to one, so the last one's derivative is implied.
            seeds.AddRange(cases.SkipLast(1).Where(one => one.Chance.Has(Traits.Shifts))
                .Select(one => (one.Chance, With(value, one.Value) - With(value, cases[^1].Value))));
            seeds.AddRange(cases.Count == 0
                ? [(term.Value, slope)]
                : cases.Where(one => one.Value.Has(Traits.Shifts))
                    .Select(one => (one.Value, Times(one.Chance, With(slope, one.Value)))));
            foreach (Node count in steps.Where(step => step.CountRule is not null))
            {
                Node size = With(value, term.Value.Replace(count, count.CountRule!.Neighbour(count))) - value;
                seeds.AddRange(count.CountRule.Rates(count).Select(part => (part.Argument, Times(part.Rate, size))));
            }
        }

        return (Derivatives.Gradient(seeds, derivation.Model.Theta, held: new HashSet<Node> { sum.Total }), covered);
    }

    private static bool IsStep(Node node) =>
        Discontinuities.IsJump(node, Traits.Varies | Traits.Shifts, seams: false) && !Staircases.Is(node);

    /// <summary>A term's outcomes over the inputs that its conditions turn on, and the steps that are dealt with.</summary>
    private static (List<(Node Chance, Node Value)> Cases, List<Node> Steps) Cases(Derivation derivation, IndependentSum.Term term)
    {
        List<Node> steps = term.Own.FindAll(step => IsStep(step) && term.CoordinatesUnder(step).Length > 0);
        Node[] inputs = [.. steps.Where(step => step.Op == Op.Less).Select(step => term.CoordinatesUnder(step)[^1]).Distinct()];
        if (inputs.Length == 0)
        {
            return ([], steps);
        }

        try
        {
            List<(Node Chance, Node Value)> cases = new Integrator(derivation, inputs).Cases(term.Value);
            return ([.. cases.OrderBy(one => one.Value.Is(0))], steps);
        }
        catch (RefusalException refusal) when (!refusal.IsAboutSize)
        {
            return ([], []);
        }
    }
}
