namespace GlrSensitivity.Estimation;

/// <summary>How replicates are turned into estimates and their covariance.</summary>
public enum ErrorMethod
{
    /// <summary>
    /// The pooled estimate, with each replicate's first-order effect on it (the delta method). No replicate needs a
    /// ratio or a tail of its own, so it covers best.
    /// </summary>
    Linearization,

    /// <summary>
    /// The pooled estimate, with the spread of each replicate's own estimate (Lei, Alexopoulos, Peng and Wilson).
    /// </summary>
    Sectioning,

    /// <summary>The mean and spread of each replicate's own estimate. It keeps the bias of a single replicate.</summary>
    Batching,
}
