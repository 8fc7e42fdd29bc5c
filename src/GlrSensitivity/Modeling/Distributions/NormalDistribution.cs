namespace GlrSensitivity.Modeling;

/// <summary>μ + σZ.</summary>
internal sealed class NormalDistribution(Real mean, Real standardDeviation) : Distribution
{
    public override Real Quantile(Real probability) =>
        standardDeviation.Known == 0 ? mean : mean + (standardDeviation * Real.NormalQuantile(probability));

    internal override void Check(ArgumentCheck check)
    {
        check.Finite(nameof(mean), mean);
        check.NotNegative(nameof(standardDeviation), standardDeviation);
        check.NoteIfConstant(standardDeviation);
    }
}
