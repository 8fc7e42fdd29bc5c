namespace GlrSensitivity.Methods;

/// <summary>
/// A way to estimate derivatives: one of the immutable classes in this namespace. To add your own, implement
/// <see cref="IWeightBuilder"/> or <see cref="ISmoother"/>.
/// </summary>
public interface IDerivativeMethod
{
    /// <summary>The method's formulas for a model; null for a method that is not a mean of per-sample formulas.</summary>
    internal Recipe? Bind(Derivation derivation) => null;
}
