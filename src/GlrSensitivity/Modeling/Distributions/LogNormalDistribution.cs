namespace GlrSensitivity.Modeling;

/// <summary>exp(μ + σZ).</summary>
internal sealed class LogNormalDistribution(Real mu, Real sigma) : Distribution
{
    public override Real Quantile(Real probability) =>
        Real.Exp(Normal(mu, sigma).Quantile(probability));

    internal override void Check(ArgumentCheck check)
    {
        check.Finite(nameof(mu), mu);
        check.NotNegative(nameof(sigma), sigma);
        check.NoteIfConstant(sigma);
    }
}
