namespace GlrSensitivity.Modeling;

/// <summary>Flat on [low, high].</summary>
internal sealed class UniformDistribution(Real low, Real high) : Distribution
{
    public override Real Quantile(Real probability) =>
        (high - low).Known == 0 ? (low + high) / 2 : low + ((high - low) * probability);

    internal override void Check(ArgumentCheck check)
    {
        check.Finite(nameof(low), low);
        check.Require(nameof(high), high, high >= low, $"finite and at least low{ArgumentCheck.Shown(low)}", high - low);
        check.NoteIfConstant(high - low);
    }
}
