namespace GlrSensitivity.Estimation;

/// <summary>One risk measure and its gradient.</summary>
public sealed class SensitivityRow
{
    internal SensitivityRow(RiskMeasure measure, Estimate risk, IReadOnlyDictionary<string, Estimate> gradient)
    {
        Measure = measure;
        Risk = risk;
        Gradient = gradient;
    }

    /// <summary>What was asked for.</summary>
    public RiskMeasure Measure { get; }

    /// <summary>Its value, in the output's units.</summary>
    public Estimate Risk { get; }

    /// <summary>Its derivative in each parameter, in the order of their declaration.</summary>
    public IReadOnlyDictionary<string, Estimate> Gradient { get; }
}
