namespace GlrSensitivity.Methods;

/// <summary>
/// Averages pathwise derivatives near the threshold under a Gaussian kernel (Liu and Hong), for continuous outputs.
/// It is biased at any finite size.
/// </summary>
/// <param name="bandwidth">In the output's units. By default 1.06 · s · n^(−1/5), for a robust standard deviation s.</param>
public sealed class KernelMethod(double? bandwidth = null) : IDerivativeMethod
{
    private readonly double? bandwidth = bandwidth is null or (> 0 and < double.PositiveInfinity)
        ? bandwidth
        : throw new ArgumentOutOfRangeException(
            nameof(bandwidth), bandwidth, "A bandwidth must be positive and finite. Leave it out to have one chosen.");

    Recipe IDerivativeMethod.Bind(Derivation derivation) =>
        new KernelRecipe(derivation, () => bandwidth ?? RuleOfThumb(derivation));

    private static double RuleOfThumb(Derivation derivation) =>
        1.06 * derivation.Survey.Spread * Math.Pow(derivation.SampleCount, -0.2);
}
