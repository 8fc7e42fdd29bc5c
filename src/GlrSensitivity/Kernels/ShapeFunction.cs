namespace GlrSensitivity.Kernels;

/// <summary>
/// Functions of Gamma(shape a, rate 1), Beta(a, b) and Student(freedom a). "By" marks a derivative in that shape, at a
/// fixed point for a CDF and at a fixed probability for a quantile.
/// </summary>
internal enum ShapeFunction
{
    GammaCdf,
    GammaQuantile,
    GammaCdfByShape,
    GammaQuantileByShape,
    BetaCdf,
    BetaQuantile,
    BetaCdfByA,
    BetaCdfByB,
    BetaQuantileByA,
    BetaQuantileByB,
    StudentCdf,
    StudentQuantile,
    StudentCdfByFreedom,
    StudentQuantileByFreedom,

    /// <summary>The probability above a point, with the digits that one less the CDF loses. The next two invert it.</summary>
    GammaUpperCdf,
    GammaUpperQuantile,
    GammaUpperQuantileByShape,
}
