using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary>Differentiates the unsmoothed sample. Subclasses smooth it first.</summary>
internal class PathwiseRecipe(Derivation derivation, JumpRule rule) : Recipe(derivation)
{
    public override string Name => "pathwise derivatives";

    protected JumpRule Rule => rule;

    protected override Formulas Derive(Target target)
    {
        (Node output, Node y) = (Derivation.Model.Y, Derivation.Model.Cutoff);
        return target switch
        {
            Target.Cdf when rule != JumpRule.All && output.Has(Traits.Varies) => throw new RefusalException("an indicator has no pathwise derivative, so it gives no density"),
            Target.Cdf => Differentiation.Of(Derivation, Indicator(Derivation.Event), rule),
            Target.Density => SecondOrder(),
            Target.Excess => Differentiation.Of(Derivation, Gate(Seam(y, output), output - y), rule, funnel: output),
            _ => Differentiation.Of(Derivation, output, rule),
        };
    }

    /// <summary>The same transformation again, on the density.</summary>
    protected Formulas SecondOrder()
    {
        Node density = For(Target.Cdf).Slope;
        static bool Singular(Node node) => node.Op is Op.Sqrt or Op.Pow || (node.Op == Op.Root && node.C.Op == Op.Turn);
        return Cone.Of([For(Target.Cdf).Value, density], static node => node.Has(Traits.Slides) && node.Has(Traits.Varies)).Exists(Singular) || Singularities.InSlope(Derivation, density)
            ? throw new RefusalException("the conditional density or its slope may be unbounded")
            : Derivation.Graph.Within(2000 + (4L * Cone.Of(For(Target.Cdf).All, static node => node.Has(Traits.Variable)).Count) + (Derivation.Model.Theta.Length == 0 ? 0 : 4L * Cone.Of(density).Count), () => Differentiation.Of(Derivation, density, JumpRule.All, seams: true));
    }
}
