namespace GlrSensitivity.Methods;

/// <summary>
/// Forward differences with common random numbers: the papers' FDC. It is biased by about half the step times the
/// second derivative, runs the model once more for each parameter, and keeps 32 bytes a sample.
/// </summary>
/// <param name="step">What is added to each parameter in turn; for a density, also to the threshold.</param>
public sealed class FiniteDifferenceMethod(double step) : IDerivativeMethod
{
    internal double Step { get; } = double.IsFinite(step) && step != 0
        ? step
        : throw new ArgumentOutOfRangeException(
            nameof(step), step, "The step must be finite and not zero. About 1% of the parameter is usual.");
}
