namespace GlrSensitivity.Methods;

/// <summary>
/// Differentiates the conditional CDF: the papers' CMC and SPA. It refuses a smoother that leaves the CDF with a jump.
/// </summary>
/// <param name="smoother">Integrates inputs out of the indicator.</param>
public sealed class ConditionalMethod(ISmoother smoother) : IDerivativeMethod
{
    private readonly ISmoother smoother = smoother ?? throw new ArgumentNullException(nameof(smoother));

    /// <summary>Solves the smoothed CDF for the quantile. Off by default: the papers take an order statistic.</summary>
    public bool SmoothQuantile { get; init; }

    Recipe IDerivativeMethod.Bind(Derivation derivation) => new NamedConditionalRecipe(derivation, smoother, SmoothQuantile);
}
