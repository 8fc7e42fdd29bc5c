using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>A Poisson count whose mean is itself Gamma, with shape size and this mean.</summary>
internal sealed class NegativeBinomialDistribution(Real size, Real mean)
    : CountDistribution(Op.NegativeBinomialQuantile, [size, mean])
{
    internal override double? Chance => 1 - Math.Pow(1 + (mean.Known / size.Known), -size.Known);

    internal override void Check(ArgumentCheck check)
    {
        check.Shape(nameof(size), size, limit: "Poisson");
        check.CountMean(mean);
    }
}
