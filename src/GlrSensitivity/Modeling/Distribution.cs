using GlrSensitivity.Graphs;

namespace GlrSensitivity.Modeling;

/// <summary>
/// The law of one input, for <see cref="ModelBuilder.Input"/> and as a marginal of a copula. To add a law, override
/// <see cref="Quantile"/>: its CDF, density and derivatives are worked out from that expression.
/// </summary>
public abstract class Distribution
{
    /// <summary>Creates the distribution.</summary>
    protected Distribution()
    {
    }

    /// <summary>For a built-in discrete law, the chance of a value other than zero: NaN where that is random.</summary>
    internal virtual double? Chance => null;

    /// <inheritdoc cref="ModelBuilder.Uniform"/>
    public static Distribution Uniform(Real low, Real high) => new UniformDistribution(low, high);

    /// <inheritdoc cref="ModelBuilder.Normal"/>
    public static Distribution Normal(Real mean, Real standardDeviation) => new NormalDistribution(mean, standardDeviation);

    /// <inheritdoc cref="ModelBuilder.LogNormal"/>
    public static Distribution LogNormal(Real mu, Real sigma) => new LogNormalDistribution(mu, sigma);

    /// <inheritdoc cref="ModelBuilder.Exponential"/>
    public static Distribution Exponential(Real rate) => new ExponentialDistribution(rate);

    /// <inheritdoc cref="ModelBuilder.Gamma"/>
    public static Distribution Gamma(Real shape, Real rate) => new GammaDistribution(shape, rate);

    /// <inheritdoc cref="ModelBuilder.Beta"/>
    public static Distribution Beta(Real a, Real b) => new BetaDistribution(a, b);

    /// <inheritdoc cref="ModelBuilder.Weibull"/>
    public static Distribution Weibull(Real shape, Real scale) => new WeibullDistribution(shape, scale);

    /// <inheritdoc cref="ModelBuilder.Pareto"/>
    public static Distribution Pareto(Real scale, Real shape) => new ParetoDistribution(scale, shape);

    /// <inheritdoc cref="ModelBuilder.StudentT"/>
    public static Distribution StudentT(Real location, Real scale, Real freedom) =>
        new StudentDistribution(location, scale, freedom);

    /// <inheritdoc cref="ModelBuilder.Triangular"/>
    public static Distribution Triangular(Real low, Real mode, Real high) => new TriangularDistribution(low, mode, high);

    /// <inheritdoc cref="ModelBuilder.Pert"/>
    public static Distribution Pert(Real low, Real mode, Real high) => new PertDistribution(low, mode, high);

    /// <inheritdoc cref="ModelBuilder.Bernoulli"/>
    public static Distribution Bernoulli(Real p) => new BernoulliDistribution(p);

    /// <inheritdoc cref="ModelBuilder.Poisson"/>
    public static Distribution Poisson(Real mean) => new PoissonDistribution(mean);

    /// <inheritdoc cref="ModelBuilder.Gumbel"/>
    public static Distribution Gumbel(Real location, Real scale) => new ExtremeValueDistribution(location, scale, 0);

    /// <inheritdoc cref="ModelBuilder.GeneralizedExtremeValue"/>
    public static Distribution GeneralizedExtremeValue(Real location, Real scale, Real shape) =>
        new ExtremeValueDistribution(location, scale, shape);

    /// <inheritdoc cref="ModelBuilder.GeneralizedPareto"/>
    public static Distribution GeneralizedPareto(Real location, Real scale, Real shape) =>
        new GeneralizedParetoDistribution(location, scale, shape);

    /// <inheritdoc cref="ModelBuilder.LogNormalWithMoments"/>
    public static Distribution LogNormalWithMoments(Real mean, Real standardDeviation) =>
        new MomentLogNormalDistribution(mean, standardDeviation);

    /// <inheritdoc cref="ModelBuilder.Binomial"/>
    public static Distribution Binomial(int trials, Real p) => new BinomialDistribution(trials, p);

    /// <inheritdoc cref="ModelBuilder.NegativeBinomial"/>
    public static Distribution NegativeBinomial(Real size, Real mean) => new NegativeBinomialDistribution(size, mean);

    /// <inheritdoc cref="ModelBuilder.Categorical(string, IReadOnlyList{Real})"/>
    public static Distribution Categorical(IReadOnlyList<Real> probabilities) =>
        new CategoricalDistribution([.. probabilities ?? throw new ArgumentNullException(nameof(probabilities))]);

    /// <inheritdoc cref="ModelBuilder.Categorical(string, IReadOnlyList{Real})"/>
    public static Distribution Categorical(IReadOnlyList<double> probabilities) =>
        new CategoricalDistribution([.. probabilities ?? throw new ArgumentNullException(nameof(probabilities))]);

    /// <inheritdoc cref="ModelBuilder.Empirical(string, IReadOnlyList{Real})"/>
    public static Distribution Empirical(IReadOnlyList<Real> values) =>
        new EmpiricalDistribution([.. values ?? throw new ArgumentNullException(nameof(values))]);

    /// <inheritdoc cref="ModelBuilder.Empirical(string, IReadOnlyList{double})"/>
    public static Distribution Empirical(IReadOnlyList<double> values) =>
        EmpiricalDistribution.Of(values ?? throw new ArgumentNullException(nameof(values)));

    /// <summary>This law given that its value is from low to high, ends included. Either bound may be infinite.</summary>
    public Distribution Truncated(Real low, Real high) => new TruncatedDistribution(this, low, high);

    /// <summary>The inverse CDF, at a probability strictly between 0 and 1.</summary>
    public abstract Real Quantile(Real probability);

    internal virtual void Check(ArgumentCheck check)
    {
    }

    /// <summary>(exp(shape · x) − 1) / shape, which bends an exponential tail into a power's.</summary>
    private protected static Real Bent(Real x, Real shape) =>
        shape.IsConstant && shape.Known == 0 ? x : Real.Apply(Op.ShapedExp, x, shape);

    /// <summary>The quantile of a law in standard form.</summary>
    private protected static Real Standard(Law.Family family, Real probability, Real? a = null, Real? b = null)
    {
        Graph? owner = (probability.Node ?? a?.Node ?? b?.Node)?.Graph;
        Graph graph = owner ?? new Graph();
        Node quantile = new Law(family, (a ?? 1).In(graph), (b ?? 1).In(graph)).Quantile(probability.In(graph));
        return owner is null ? quantile.Value : new Real(quantile);
    }

    /// <summary>low + (high − low) · fraction, which is low where the ends meet, whatever the fraction.</summary>
    private protected static Real Between(Real low, Real high, Real fraction) =>
        low + (double.IsNaN((high - low).Known) ? Real.Apply(Op.Times, high - low, fraction) : (high - low) * fraction);
}
