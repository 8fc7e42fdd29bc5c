using GlrSensitivity.Sampling;

namespace GlrSensitivity.Benchmarks;

/// <summary>
/// Sobol points that tell when the main run asks for them. The pilot has its own, and the check of the sample size asks
/// for one dimension.
/// </summary>
internal sealed class WatchedSobol(Action asked) : IPointGenerator
{
    public bool IsIndependent => false;

    public IPointSet CreateSet(long seed, int replicate, int dimensions, long count)
    {
        if (dimensions > 1)
        {
            asked();
        }

        return new ScrambledSobol().CreateSet(seed, replicate, dimensions, count);
    }
}
