using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>A density that rises from low to the mode and falls to high.</summary>
internal sealed class TriangularDistribution(Real low, Real mode, Real high) : Distribution
{
    public override Real Quantile(Real probability) => (high - low).Known == 0
        ? low + ((mode - low + (high - low)) / 3)
        : Between(low, high, Standard(Law.Family.Triangular, probability, (mode - low) / (high - low)));

    internal override void Check(ArgumentCheck check)
    {
        check.Ordered(low, mode, high);
    }
}
