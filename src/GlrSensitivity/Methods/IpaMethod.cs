namespace GlrSensitivity.Methods;

/// <summary>
/// Infinitesimal perturbation analysis (Jiang and Fu): a quantile's gradient is the pathwise derivative at the order
/// statistic. It refuses a model with jumps. For quantiles it keeps 8 · (parameters + 2) bytes a sample.
/// </summary>
/// <param name="batches">
/// How many batches to average over; 1 is the unbatched estimator. By default it is unbatched where that is
/// consistent, and otherwise uses about the cube root of the number of samples.
/// </param>
public sealed class IpaMethod(int? batches = null) : IDerivativeMethod
{
    internal int? Batches { get; } = batches is null or > 0
        ? batches
        : throw new ArgumentOutOfRangeException(
            nameof(batches), batches, "There must be at least one batch. Leave it out to have the number chosen.");

    Recipe IDerivativeMethod.Bind(Derivation derivation) => new PathwiseRecipe(derivation, JumpRule.Refuse);
}
