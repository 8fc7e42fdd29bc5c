using GlrSensitivity.Graphs;

namespace GlrSensitivity.Methods;

/// <summary>Another recipe, whose series of inputs are drawn as a <see cref="Bridge"/>.</summary>
internal sealed class BridgedRecipe(Recipe inner) : Recipe(inner.Derivation)
{
    private const string Clause = ", on a Brownian bridge";

    public override string Name => inner.Name + Clause;

    public override bool SolvesQuantile => inner.SolvesQuantile;

    public override bool PacksDimensions => inner.PacksDimensions;

    public override SamplingMeasure Remaining(SamplingMeasure measure) => inner.Remaining(measure);

    public override string Describe(Target target) => inner.Describe(target) + Clause;

    public override Finding? Caveat(Target target) => inner.Caveat(target);

    protected override Formulas Derive(Target target) => inner.For(target);

    /// <summary>The bridge comes last, as the measure's shifts are those of the inputs themselves.</summary>
    protected override Formulas Under(Target target, SamplingMeasure measure)
    {
        Formulas formulas = inner.For(target, measure);
        Dictionary<Node, Node> bridge = Bridge.Of(Derivation.Model, Cone.Coordinates(formulas.All));
        return formulas.Map(nodes => Rewriting.Replace(nodes, bridge)) with { Weight = formulas.Weight?.Replace(bridge) };
    }
}
