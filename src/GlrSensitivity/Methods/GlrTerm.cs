using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>One term 1{output ≤ y} · weight of a GLR estimator, with a weight for each derivative.</summary>
/// <param name="output">The model's output, or for a boundary term, the output with an input at one end of its range.</param>
/// <param name="densityWeight">The weight for ∂F/∂y.</param>
/// <param name="parameterWeights">The weights for ∂F/∂θ, in the order of <see cref="TracedModel.Parameters"/>.</param>
public sealed class GlrTerm(Real output, Real densityWeight, IReadOnlyList<Real> parameterWeights)
{
    /// <summary>What is compared with the threshold.</summary>
    public Real Output { get; } = output;

    /// <summary>The weight for ∂F/∂y.</summary>
    public Real DensityWeight { get; } = densityWeight;

    /// <summary>The weights for ∂F/∂θ.</summary>
    public IReadOnlyList<Real> ParameterWeights { get; } =
        [.. parameterWeights ?? throw new ArgumentNullException(nameof(parameterWeights))];
}
