namespace GlrSensitivity.Methods;

/// <summary>An expectation to estimate, as a function of the threshold y.</summary>
internal enum Target
{
    /// <summary>P(Y ≤ y).</summary>
    Cdf,

    /// <summary>−P(Y &gt; y): the CDF less one, with the same derivatives, and precise far out in the upper tail.</summary>
    CdfLessOne,

    /// <summary>f(y), whose derivatives are the second-order sensitivities.</summary>
    Density,

    /// <summary>E (Y − y)⁺, from which shortfall and distortion measures follow without a density.</summary>
    Excess,

    /// <summary>E Y.</summary>
    Mean,
}
