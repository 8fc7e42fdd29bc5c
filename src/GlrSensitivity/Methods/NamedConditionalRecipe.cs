using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary><see cref="ConditionalMethod"/> on a model: the papers' estimator, with the user's smoother.</summary>
internal sealed class NamedConditionalRecipe(Derivation derivation, ISmoother smoother, bool smoothQuantile)
    : PathwiseRecipe(derivation, JumpRule.DiscreteScores)
{
    public override string Name => $"conditional Monte Carlo, {Describe(smoother)}";

    public override bool SolvesQuantile => smoothQuantile;

    public static string Describe(ISmoother smoother) =>
        smoother is ConditionalSmoother known ? $"integrating out {known.Inputs}" : $"smoothed by {smoother.GetType().Name}";

    public override string? Alternative(Target target) => Advice.ForSmoother(Derivation, smoothQuantile ? [target, Target.Cdf] : [target]);

    public override string? Caveat(Target target) => target is Target.Excess or Target.Mean && smoother is not ConditionalSmoother
        ? $"{smoother.GetType().Name} smooths indicators, so it was used for quantiles alone; the other measures use pathwise derivatives."
        : target == Target.Cdf && Singularities.InDensity(Derivation, For(target).Slope, 0.1, 0.9)
            ? "The conditional density is unbounded and may have infinite variance, so the error bars may be too small. Integrate out another input, or use AutomaticMethod."
        : null;

    protected override Formulas Derive(Target target)
    {
        TracedModel model = Derivation.Model;
        return (smoother, target) switch
        {
            (_, Target.Density) => SecondOrder(),
            (ConditionalSmoother known, _) => Differentiation.Of(
                Derivation, ConditionalRecipe.Smooth(new Integrator(Derivation, known.Inputs.In(model)), model.Y, model.Cutoff, target, exhaustive: false), Rule),
            (_, Target.Cdf) => Differentiation.Of(Derivation, smoother.Smooth(model, model.Output, 1).In(model.Graph), Rule),
            _ => base.Derive(target),
        };
    }
}
