using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>The Beta law on [low, high] with this mode and mean (low + 4 · mode + high) / 6.</summary>
internal sealed class PertDistribution(Real low, Real mode, Real high) : Distribution
{
    public override Real Quantile(Real probability)
    {
        Real width = high - low;
        if (width.Known == 0)
        {
            return low + (((4 * (mode - low)) + width) / 6);
        }

        Real lean = 4 * (mode - low) / width;
        return Between(low, high, Standard(Law.Family.Beta, probability, 1 + lean, 5 - lean));
    }

    internal override void Check(ArgumentCheck check) => check.Ordered(low, mode, high);
}
