using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>Conditional Monte Carlo: replaces a weighted indicator by its expectation over some of the inputs.</summary>
public interface ISmoother
{
    /// <summary>
    /// An expression with the same mean as 1{output ≤ y} · weight, where y is <see cref="TracedModel.Threshold"/>.
    /// </summary>
    /// <exception cref="ModelException">The inputs cannot be integrated out of this model.</exception>
    Real Smooth(TracedModel model, Real output, Real weight);
}
