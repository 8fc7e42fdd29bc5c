namespace GlrSensitivity.Methods;

/// <summary>A smoothing that leaves nothing rare to sample, and so does better on plain points than under any measure.</summary>
internal sealed class UnweightedRecipe(Recipe inner) : Recipe(inner.Derivation)
{
    public override string Name => inner.Name;

    public override bool SolvesQuantile => inner.SolvesQuantile;

    public override bool PacksDimensions => inner.PacksDimensions;

    public override SamplingMeasure Remaining(SamplingMeasure measure) => SamplingMeasure.Plain;

    public override string Describe(Target target) => inner.Describe(target);

    protected override Formulas Derive(Target target) => inner.For(target);
}
