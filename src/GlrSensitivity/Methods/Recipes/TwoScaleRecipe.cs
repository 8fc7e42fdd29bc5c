namespace GlrSensitivity.Methods;

/// <summary>A biased recipe beside itself at twice the step or bandwidth, so that the same pass measures its bias.</summary>
internal sealed class TwoScaleRecipe(Recipe fine, Recipe coarse) : Recipe(fine.Derivation)
{
    public override string Name => fine.Name;

    public override bool PacksDimensions => fine.PacksDimensions;

    public override SamplingMeasure Remaining(SamplingMeasure measure) => fine.Remaining(measure);

    public override string Describe(Target target) => fine.Describe(target);

    public override Finding? Caveat(Target target) => fine.Caveat(target);

    protected override Formulas Derive(Target target) => fine.For(target) with { Coarser = coarse.For(target) };
}
