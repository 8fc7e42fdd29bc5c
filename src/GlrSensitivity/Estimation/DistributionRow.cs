namespace GlrSensitivity.Estimation;

/// <summary>The distribution at one point z.</summary>
public sealed class DistributionRow
{
    internal DistributionRow(double point, Outcome first, Outcome second, Findings findings)
    {
        Point = point;
        Cdf = findings.Publish(first.Entries[0]);
        Density = findings.Publish(first.Entries[1]);
        DensitySlope = findings.Publish(second.Entries[1]);
        CdfGradient = findings.Publish(first.Entries.AsSpan(2));
        DensityGradient = findings.Publish(second.Entries.AsSpan(2));
    }

    /// <summary>z.</summary>
    public double Point { get; }

    /// <summary>F(z) = P(Y ≤ z).</summary>
    public Estimate Cdf { get; }

    /// <summary>f(z) = ∂F/∂z, which leaves atoms out.</summary>
    public Estimate Density { get; }

    /// <summary>∂f/∂z.</summary>
    public Estimate DensitySlope { get; }

    /// <summary>∂F/∂θ for each parameter, in the order of their declaration.</summary>
    public IReadOnlyDictionary<string, Estimate> CdfGradient { get; }

    /// <summary>∂f/∂θ for each parameter.</summary>
    public IReadOnlyDictionary<string, Estimate> DensityGradient { get; }
}
