namespace GlrSensitivity.Methods;

/// <summary>An expectation to estimate, as a function of the threshold y.</summary>
internal enum Target
{
    /// <summary>P(Y ≤ y).</summary>
    Cdf,

    /// <summary>f(y), whose derivatives are the second-order sensitivities.</summary>
    Density,

    /// <summary>E (Y − y)⁺, from which shortfall and distortion measures follow without a density.</summary>
    Excess,

    /// <summary>E Y.</summary>
    Mean,
}
