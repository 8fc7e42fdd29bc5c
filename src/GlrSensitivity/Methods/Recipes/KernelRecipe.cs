using GlrSensitivity.Graphs;
using static GlrSensitivity.Graphs.Algebra;

namespace GlrSensitivity.Methods;

/// <summary><see cref="KernelMethod"/> on a model: the indicator is replaced by the integral of a Gaussian kernel.</summary>
internal sealed class KernelRecipe(Derivation derivation, Func<double> bandwidth) : PathwiseRecipe(derivation, JumpRule.DiscreteScores)
{
    private readonly Lazy<double> width = new(bandwidth);

    public override string Name => "a kernel average of pathwise derivatives";

    public override string Describe(Target target) => (target is Target.Excess or Target.Mean ? base.Name : Name) + For(target).Jumps;

    public override Finding? Caveat(Target target) => target is Target.Excess or Target.Mean ? null : Finding.KernelBias(width.Value);

    protected override Formulas Derive(Target target)
    {
        (Node output, Node y) = (Derivation.Model.Y, Derivation.Model.Cutoff);
        if (target is Target.Excess or Target.Mean)
        {
            return base.Derive(target);
        }

        if (!output.Has(Traits.Varies) || !(width.Value > 0))
        {
            throw new RefusalException("the output is not continuous");
        }

        Node smooth = NormalCdf(1 / width.Value * (y - output));
        return target switch
        {
            Target.Cdf => Differentiation.Of(Derivation, smooth, Rule, funnel: output) with { Value = Indicator(Derivation.Event) },
            Target.CdfLessOne => For(Target.Cdf).LessOne(),
            _ => Differentiation.Of(Derivation, Derivatives.Forward(smooth, y), Rule, funnel: output),
        };
    }
}
