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

    public override string? Caveat(Target target)
    {
        if (target is Target.Excess or Target.Mean && smoother is not ConditionalSmoother)
        {
            return $"{smoother.GetType().Name} smooths indicators, so it was used for quantiles alone; "
                + "the other measures use pathwise derivatives.";
        }

        if (target == Target.Cdf && Singularities.InDensity(Derivation, For(target).Slope, levels: [0.1, 0.9]))
        {
            return "The conditional density is unbounded and may have infinite variance, so the error bars may be too small. "
                + "Integrate out another input, or use AutomaticMethod.";
        }

        return null;
    }

    protected override Formulas Derive(Target target)
    {
        TracedModel model = Derivation.Model;
        if (target == Target.Density)
        {
            return SecondOrder();
        }

        if (smoother is ConditionalSmoother known)
        {
            var integrator = new Integrator(Derivation, known.Inputs.In(model));
            Node value = ConditionalRecipe.Smooth(integrator, model.Y, model.Cutoff, target, exhaustive: false);
            return Differentiation.Of(Derivation, value, Rule);
        }

        return target == Target.Cdf
            ? Differentiation.Of(Derivation, smoother.Smooth(model, model.Output, 1).In(model.Graph), Rule)
            : base.Derive(target);
    }
}
