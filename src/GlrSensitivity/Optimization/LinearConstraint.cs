namespace GlrSensitivity.Optimization;

/// <summary>Low ≤ Σ coefficient · parameter ≤ High. Equal limits make an equation, such as a budget.</summary>
/// <param name="Coefficients">By the parameter's name. A parameter that is not a decision counts at its declared value.</param>
/// <param name="Low">The least value of the sum, which may be −∞.</param>
/// <param name="High">Its greatest value, which may be ∞.</param>
public sealed record LinearConstraint(IReadOnlyDictionary<string, double> Coefficients, double Low, double High);
