namespace GlrSensitivity.Modeling;

// A shorthand for each built-in distribution.
public sealed partial class ModelBuilder
{
    /// <summary>Uniform between low and high.</summary>
    public Real Uniform(string name, Real low, Real high) => Input(name, Distribution.Uniform(low, high));

    /// <summary>Normal; a constant when the standard deviation is zero.</summary>
    public Real Normal(string name, Real mean, Real standardDeviation) =>
        Input(name, Distribution.Normal(mean, standardDeviation));

    /// <summary>The exponential of a normal with mean mu and standard deviation sigma.</summary>
    public Real LogNormal(string name, Real mu, Real sigma) => Input(name, Distribution.LogNormal(mu, sigma));

    /// <summary>Exponential, with mean 1 / rate.</summary>
    public Real Exponential(string name, Real rate) => Input(name, Distribution.Exponential(rate));

    /// <summary>Gamma, with mean shape / rate.</summary>
    public Real Gamma(string name, Real shape, Real rate) => Input(name, Distribution.Gamma(shape, rate));

    /// <summary>Beta on (0, 1), with mean a / (a + b).</summary>
    public Real Beta(string name, Real a, Real b) => Input(name, Distribution.Beta(a, b));

    /// <summary>Weibull, with F(x) = 1 − exp(−(x / scale)^shape).</summary>
    public Real Weibull(string name, Real shape, Real scale) => Input(name, Distribution.Weibull(shape, scale));

    /// <summary>Pareto from x = scale, with F(x) = 1 − (scale / x)^shape.</summary>
    public Real Pareto(string name, Real scale, Real shape) => Input(name, Distribution.Pareto(scale, shape));

    /// <summary>location + scale · T, where T is Student's t with these degrees of freedom.</summary>
    public Real StudentT(string name, Real location, Real scale, Real freedom) =>
        Input(name, Distribution.StudentT(location, scale, freedom));

    /// <summary>Triangular; a constant when the three points are equal.</summary>
    public Real Triangular(string name, Real low, Real mode, Real high) => Input(name, Distribution.Triangular(low, mode, high));

    /// <summary>Beta-PERT, with mean (low + 4 · mode + high) / 6; a constant when the three points are equal.</summary>
    public Real Pert(string name, Real low, Real mode, Real high) => Input(name, Distribution.Pert(low, mode, high));

    /// <summary>1 with probability p, otherwise 0.</summary>
    public Real Bernoulli(string name, Real p) => Input(name, Distribution.Bernoulli(p));

    /// <summary>A Poisson count with this mean.</summary>
    public Real Poisson(string name, Real mean) => Input(name, Distribution.Poisson(mean));

    /// <summary>The law of maxima, with F(x) = exp(−exp(−(x − location) / scale)). The location is its mode.</summary>
    public Real Gumbel(string name, Real location, Real scale) => Input(name, Distribution.Gumbel(location, scale));

    /// <summary>
    /// F(x) = exp(−(1 + shape · (x − location) / scale)^(−1 / shape)). A positive shape is a heavy tail, and zero is Gumbel.
    /// </summary>
    public Real GeneralizedExtremeValue(string name, Real location, Real scale, Real shape) =>
        Input(name, Distribution.GeneralizedExtremeValue(location, scale, shape));

    /// <summary>
    /// F(x) = 1 − (1 + shape · (x − location) / scale)^(−1 / shape). A positive shape is a heavy tail, and zero is exponential.
    /// </summary>
    public Real GeneralizedPareto(string name, Real location, Real scale, Real shape) =>
        Input(name, Distribution.GeneralizedPareto(location, scale, shape));

    /// <summary>The lognormal that itself has this mean and standard deviation.</summary>
    public Real LogNormalWithMoments(string name, Real mean, Real standardDeviation) =>
        Input(name, Distribution.LogNormalWithMoments(mean, standardDeviation));

    /// <summary>The number of successes in independent trials, each with probability p.</summary>
    public Real Binomial(string name, int trials, Real p) => Input(name, Distribution.Binomial(trials, p));

    /// <summary>A count with this mean and variance mean + mean² / size.</summary>
    public Real NegativeBinomial(string name, Real size, Real mean) => Input(name, Distribution.NegativeBinomial(size, mean));

    /// <summary>
    /// The index k, from zero, with probability probabilities[k]. They must sum to 1. Where a parameter would change the sum,
    /// its derivative is that with all of them scaled back to 1.
    /// </summary>
    public Real Categorical(string name, IReadOnlyList<Real> probabilities) =>
        Input(name, Distribution.Categorical(probabilities));

    /// <inheritdoc cref="Categorical(string, IReadOnlyList{Real})"/>
    public Real Categorical(string name, IReadOnlyList<double> probabilities) =>
        Input(name, Distribution.Categorical(probabilities));

    /// <summary>One of these values, each as likely as the others. They may depend on parameters, but not on inputs.</summary>
    public Real Empirical(string name, IReadOnlyList<Real> values) => Input(name, Distribution.Empirical(values));

    /// <summary>One of these values, each as likely as the others.</summary>
    public Real Empirical(string name, IReadOnlyList<double> values) => Input(name, Distribution.Empirical(values));
}
