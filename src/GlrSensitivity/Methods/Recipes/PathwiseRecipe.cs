using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Differentiates the unsmoothed sample. Subclasses smooth it first.</summary>
internal class PathwiseRecipe(Derivation derivation, JumpRule rule) : Recipe(derivation)
{
    // The density's derivatives may add so many nodes, and more for each node that they are taken of.
    private const long BaseBudget = 2000;
    private const long BudgetPerNode = 4;

    public override string Name => "pathwise derivatives";

    protected JumpRule Rule => rule;

    /// <summary>What a target other than the density is the mean of.</summary>
    public static Node Integrand(Node output, Node y, Target target) => target switch
    {
        Target.Cdf => Indicator(AtMost(output, y)),
        Target.CdfLessOne => Gate(Less(y, output), -y.Graph.One),
        Target.Excess => Gate(Seam(y, output), output - y),
        _ => output,
    };

    protected override Formulas Derive(Target target)
    {
        (Node output, Node y) = (Derivation.Model.Y, Derivation.Model.Cutoff);
        return target switch
        {
            Target.Cdf or Target.CdfLessOne when rule != JumpRule.All && output.Has(Traits.Varies) =>
                throw new RefusalException("an indicator has no pathwise derivative, so it gives no density"),
            Target.Density => SecondOrder(),
            _ => Differentiation.Of(Derivation, Integrand(output, y, target), rule, funnel: target == Target.Excess ? output : null),
        };
    }

    /// <summary>The same transformation again, on the density.</summary>
    protected Formulas SecondOrder()
    {
        Formulas cdf = For(Target.Cdf);
        Node density = cdf.Slope;
        List<Node> sliding = Cone.Of([cdf.Value, density], static node => node.Has(Traits.Slides) && node.Has(Traits.Varies));
        if (sliding.Exists(IsSingular) || Singularities.InSlope(Derivation, density))
        {
            throw new RefusalException("the conditional density or its slope may be unbounded");
        }

        long forThreshold = Cone.Of(cdf.All, static node => node.Has(Traits.Variable)).Count;
        long forParameters = Derivation.Model.Theta.Length == 0 ? 0 : Cone.Of(density).Count;
        long budget = BaseBudget + (BudgetPerNode * (forThreshold + forParameters));
        return Derivation.Graph.Within(budget, () => Differentiation.Of(Derivation, density, JumpRule.All, seams: true));
    }

    private static bool IsSingular(Node node) => node.Op is Op.Sqrt or Op.Pow || (node.Op == Op.Root && node.C.Op == Op.Turn);
}
