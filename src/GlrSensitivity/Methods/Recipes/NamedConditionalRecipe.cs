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

    public override Finding? Caveat(Target target) => target switch
    {
        Target.Excess or Target.Mean when smoother is not ConditionalSmoother => Finding.SmoothsIndicatorsOnly(smoother),
        Target.Cdf or Target.CdfLessOne when Singularities.InDensity(Derivation, For(target).Slope, Deciles) =>
            Finding.UnboundedDensity,
        _ => null,
    };

    protected override Formulas Derive(Target target)
    {
        TracedModel model = Derivation.Model;
        if (target == Target.Density)
        {
            return SecondOrder();
        }

        if (smoother is ConditionalSmoother known)
        {
            return Differentiation.Of(Derivation, Smooth(new Integrator(Derivation, known.Inputs.In(model)), target), Rule);
        }

        return target switch
        {
            Target.Cdf => Differentiation.Of(Derivation, smoother.Smooth(model, model.Output, 1).In(model.Graph), Rule),
            Target.CdfLessOne => For(Target.Cdf).LessOne(),
            _ => base.Derive(target),
        };
    }

    private double[] Deciles() => [Derivation.Survey.Quantile(0.1), Derivation.Survey.Quantile(0.9)];

    private Node Smooth(Integrator integrator, Target target)
    {
        (Node output, Node y) = (Derivation.Model.Y, Derivation.Model.Cutoff);
        return target switch
        {
            Target.Cdf => integrator.TailProbability(Derivation.Event, exhaustive: false),
            Target.CdfLessOne => -integrator.TailProbability(!Derivation.Event, exhaustive: false),
            Target.Excess => integrator.Resample(!Derivation.Event, output - y),
            _ => integrator.Resample(y.Graph.One, output),
        };
    }
}
