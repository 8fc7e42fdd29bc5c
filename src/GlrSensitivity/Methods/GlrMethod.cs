namespace GlrSensitivity.Methods;

/// <summary>The generalized likelihood ratio method: the papers' GLR, and with a smoother, their CGLR.</summary>
/// <param name="weights">Supplies the weights.</param>
/// <param name="smoother">Integrates inputs out of each weighted indicator.</param>
public sealed class GlrMethod(IWeightBuilder weights, ISmoother? smoother = null) : IDerivativeMethod
{
    private readonly IWeightBuilder weights = weights ?? throw new ArgumentNullException(nameof(weights));

    /// <summary>
    /// Uses (1{Y ≤ y} − F) · w, as the weights have mean zero. Far better in the upper tail; off by default, as in the papers.
    /// </summary>
    public bool Centered { get; init; }

    /// <summary>
    /// With a smoother, solves the smoothed CDF for the quantile. Off by default: the papers take an order statistic.
    /// </summary>
    public bool SmoothQuantile { get; init; }

    internal IWeightBuilder? UnsmoothedWeights => smoother is null && !Centered ? weights : null;

    Recipe IDerivativeMethod.Bind(Derivation derivation) =>
        new GlrRecipe(derivation, weights, smoother, Centered, SmoothQuantile && smoother is not null);
}
