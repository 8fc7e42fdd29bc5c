using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>Turns the derivatives of P(Y ≤ y) into weighted indicators.</summary>
public interface IWeightBuilder
{
    /// <summary>
    /// Terms whose sum has the density as its mean under the density weights, and ∂F/∂θ under each parameter's.
    /// </summary>
    /// <exception cref="ModelException">The weights would be biased on this model.</exception>
    IReadOnlyList<GlrTerm> Build(TracedModel model);
}
