namespace GlrSensitivity.Estimation;

/// <summary>The distribution at one point z.</summary>
public sealed class DistributionRow
{
    private readonly (Estimate Slope, IReadOnlyDictionary<string, Estimate> Gradient)? secondOrder;

    internal DistributionRow(double point, Outcome first, Outcome? second, Findings findings)
    {
        Point = point;
        Cdf = findings.Publish(first.Anchor + first.Entries[0], isProbability: true);
        Density = findings.Publish(first.Entries[1]);
        CdfGradient = findings.Publish(first.Entries.AsSpan(2));
        secondOrder = second is null ? null : (findings.Publish(second.Entries[1]), findings.Publish(second.Entries.AsSpan(2)));
    }

    /// <summary>z.</summary>
    public double Point { get; }

    /// <summary>F(z) = P(Y ≤ z).</summary>
    public Estimate Cdf { get; }

    /// <summary>f(z) = ∂F/∂z, which leaves atoms out.</summary>
    public Estimate Density { get; }

    /// <summary>∂f/∂z.</summary>
    /// <exception cref="InvalidOperationException">The estimator left the density's derivatives out.</exception>
    public Estimate DensitySlope => SecondOrder.Slope;

    /// <summary>∂F/∂θ for each parameter, in the order of their declaration.</summary>
    public IReadOnlyDictionary<string, Estimate> CdfGradient { get; }

    /// <summary>∂f/∂θ for each parameter.</summary>
    /// <exception cref="InvalidOperationException">The estimator left the density's derivatives out.</exception>
    public IReadOnlyDictionary<string, Estimate> DensityGradient => SecondOrder.Gradient;

    internal bool HasSecondOrder => secondOrder is not null;

    private (Estimate Slope, IReadOnlyDictionary<string, Estimate> Gradient) SecondOrder => secondOrder ?? throw new InvalidOperationException(
        $"The density's derivatives were left out. Set {nameof(DistributionEstimator.IncludeDensityDerivatives)} to true to have them.");
}
