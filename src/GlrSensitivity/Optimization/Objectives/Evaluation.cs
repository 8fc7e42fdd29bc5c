using GlrSensitivity.Estimation;

namespace GlrSensitivity.Optimization;

/// <summary>An objective at one point.</summary>
/// <param name="Report">What a user is shown of it.</param>
/// <param name="Value">What is minimised.</param>
/// <param name="Gradient">The value's, in the decisions' units.</param>
internal sealed record Evaluation(SensitivityReport Report, LinearizedEstimate Value, LinearizedEstimate[] Gradient)
{
    /// <summary>For a likelihood, Σ score · scoreᵀ over the observations.</summary>
    public double[][]? ScoreProducts { get; init; }
}
