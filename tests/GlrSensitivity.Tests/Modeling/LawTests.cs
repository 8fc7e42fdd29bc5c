using System.Globalization;
using GlrSensitivity.Estimation;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Kernels;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Modeling;

/// <summary>The extreme-value, discrete and truncated laws, against mpmath and SciPy.</summary>
public class LawTests
{
    private const double Inf = double.PositiveInfinity;

    public static TheoryData<string> Quantiles => [.. LawReferences.Quantiles.Split('\n')];

    public static TheoryData<string> Smoothed => [.. LawReferences.Smoothed.Split('\n')];

    public static TheoryData<Func<ModelBuilder, Real>, string[]> Faults => new()
    {
        { m => m.Gumbel("g", 0, -1), ["'g'", "scale is -1", "positive"] },
        { m => m.GeneralizedExtremeValue("g", 0, 1, double.NaN), ["'g'", "shape is NaN", "finite"] },
        { m => m.GeneralizedPareto("g", Inf, 1, 0), ["'g'", "location is Infinity", "finite"] },
        { m => m.LogNormalWithMoments("x", 0, 1), ["'x'", "mean is 0", "positive"] },
        { m => m.LogNormalWithMoments("x", 1, -2), ["'x'", "standardDeviation is -2", "zero or more"] },
        { m => m.Binomial("n", -3, 0.5), ["'n'", "trials is -3", "zero or more"] },
        { m => m.Binomial("n", 3, m.Normal("p", 0.5, 1)), ["'n'", "p is", "'p' =", "between 0 and 1"] },
        { m => m.NegativeBinomial("n", 0, 1), ["'n'", "size is 0", "positive"] },
        { m => m.NegativeBinomial("n", 1, -1), ["'n'", "mean is -1", "between 0"] },
        { m => m.Categorical("c", [0.2, 0.3, 0.4]), ["'c'", "sum of the probabilities is 0.9", "must be 1"] },
        { m => m.Categorical("c", [1.2, -0.2]), ["'c'", "probabilities[1] is -0.2", "zero or more"] },
        { m => m.Categorical("c", Array.Empty<double>()), ["'c'", "is 0", "must be 1"] },
        { m => m.Empirical("e", Array.Empty<double>()), ["'e'", "number of values is 0"] },
        { m => m.Empirical("e", [1, double.NaN]), ["'e'", "values[1] is NaN", "finite"] },
        { m => m.Empirical("e", [1, m.Normal("z", 0, 1)]), ["'e'", "values[1] is random", "Real.Choose"] },
        { m => m.Input("t", Distribution.Normal(0, 1).Truncated(2, 1)), ["'t'", "high is 1", "at least low (2)"] },
        { m => m.Input("t", Distribution.Normal(0, 1).Truncated(double.NaN, 1)), ["'t'", "low is NaN"] },
        { m => m.Input("t", Distribution.Normal(0, -1).Truncated(0, 1)), ["'t'", "standardDeviation is -1"] },
        { m => m.Input("t", Distribution.Normal(0, 1).Truncated(40, 50)), ["'t'", "low (40) and high (50) is 0", "Widen"] },
        { m => m.Input("t", Distribution.Exponential(1).Truncated(-2, -1)), ["'t'", "is 0", "Widen"] },
        { m => m.Input("t", Distribution.Poisson(1).Truncated(1.2, 1.8)), ["'t'", "is 0", "Widen"] },
        { m => m.Input("t", Distribution.Bernoulli(0.5).Truncated(m.Normal("z", 0, 1), 1)), ["atoms", "random"] },
        { m => m.Input("t", new Rounded().Truncated(30, Inf)), ["truncated below at 30", "1 - probability"] },
    };

    /// <summary>Once with plain numbers, and once on a column, where a law with a shape takes its table.</summary>
    [Theory]
    [MemberData(nameof(Quantiles))]
    public void Quantile_FromOneEndToTheOther_MatchesMpmath(string row)
    {
        (string name, double[] given, double[] expected) = Parse(row);
        Distribution law = Law(name, [.. given]);
        TracedModel model = TracedModel.Trace(Model(m => m.Input("x", law)));
        Node u = model.Find("x").Coordinate, level = model.Cutoff;
        var probe = new GlrSensitivity.Execution.Probe(new(1, null, null, default), level);

        foreach ((double p, double truth) in new[] { 1e-15, 1e-6, 0.2, 0.7, 1 - 1e-6, 1 - 1e-15 }.Zip(expected))
        {
            law.Quantile(p).Known.ShouldMatch(truth, 1e-10, p);
            Node[] sampled = Rewriting.Replace([model.Y], new() { [u] = model.Graph.Make(Op.Within, u, level, level) });
            probe.Evaluate(sampled, 32, p)[0][0].ShouldMatch(truth, 1e-10, p);
        }
    }

    [Theory]
    [MemberData(nameof(Smoothed))]
    public void Cdf_AtDefaultSettings_MatchesSciPyInValueAndEveryArgument(string row)
    {
        (string name, double[] given, double[] expected) = Parse(row);
        IStochasticModel model = PlusNormal(name, given, expected);

        SensitivityRow below = Risks(Model(m => Real.If(model.Simulate(m) <= given[^1], 1, 0)), new(), RiskMeasure.Mean)[0];

        ShouldMatchAll(below.Risk, below.Gradient, expected);
    }

    /// <summary>The named methods give a discrete input its likelihood-ratio score.</summary>
    [Theory]
    [InlineData("Binomial,-Infinity Infinity 12")]
    [InlineData("NegativeBinomial")]
    [InlineData("Categorical,-Infinity")]
    public void Cdf_ByNamedConditioning_MatchesSciPyInEveryArgument(string start)
    {
        string line = LawReferences.Smoothed.Split('\n').First(each => each.StartsWith(start, StringComparison.Ordinal));
        (string name, double[] given, double[] expected) = Parse(line);
        IStochasticModel model = PlusNormal(name, given, expected);

        DistributionRow row = Curve(model, By(new ConditionalMethod(new ConditionalSmoother("z"))), given[^1])[0];

        ShouldMatchAll(row.Cdf, row.CdfGradient, expected);
    }

    [Fact]
    public void Truncated_NormalFarInTheTail_HasItsMedianAndSlope()
    {
        IStochasticModel model = Model(m => m.Input("x", Distribution.Normal(0, 1).Truncated(m.Parameter("low", 11), 13)));
        SensitivityRow row = Estimation.Runs.Quantiles(model, new(), 0.5)[0];

        row.Risk.ShouldMatch(11.06233122, 1e-5, 1e-8);
        row.Gradient["low"].ShouldMatch(0.99445422, 1e-4, 1e-8);
    }

    /// <summary>An exponential forgets its past, and a logistic above c has the mean c + (1 + e^c) · log(1 + e^−c).</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Truncated_AtARandomBound_HasTheMeanOfTheConditionalLaw(bool ownLaw)
    {
        double Mean(double shift) => MathNet.Numerics.Integrate.OnClosedInterval(
            c => c + (ownLaw ? (1 + Math.Exp(c)) * Math.Log(1 + Math.Exp(-c)) : 1), shift, shift + 1);
        Distribution law = ownLaw ? new Logistic(1) : Distribution.Exponential(1);
        IStochasticModel model = Model(m => m.Input("x", law.Truncated(m.Parameter("shift", 0.5) + m.Uniform("u", 0, 1), Inf)));

        SensitivityRow row = Risks(model, Small, RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(Mean(0.5), 0.002);
        row.Gradient["shift"].ShouldMatch(Slope(Mean, 0.5), 0.002, 1e-7);
    }

    [Fact]
    public void Truncated_Twice_IsTruncatedToTheOverlap() =>
        Distribution.Gamma(3, 1).Truncated(1, 80).Truncated(50, 90).Quantile(0.3).Known
            .ShouldMatch(Distribution.Gamma(3, 1).Truncated(50, 80).Quantile(0.3).Known, 1e-10, "twice");

    [Theory]
    [InlineData(5)]
    [InlineData(100)]
    public void Quantile_OfAListOfValuesOrCategories_IsTheSmallestThatReachesTheLevel(int count)
    {
        Distribution values = Distribution.Empirical([.. Enumerable.Range(0, count).Select(k => 10.0 * (count - 1 - k))]);
        Distribution categories = Distribution.Categorical([.. Enumerable.Repeat(1.0 / count, count)]);
        for (int k = 0; k < count; k++)
        {
            values.Quantile((k + 1.0) / count).Known.Should().Be(10 * k);
            values.Quantile((k + 0.001) / count).Known.Should().Be(10 * k);
            categories.Quantile((k + 0.5) / count).Known.Should().Be(k);
        }

        values.Truncated(10, 30).Quantile(0.34).Known.Should().Be(20);
    }

    /// <summary>Values (k + ½) / n are all but uniform, so in a copula their covariance is asin(ρ / 2) / 2π.</summary>
    [Fact]
    public void Empirical_Of100000ValuesInACopula_HasTheCovarianceOfUniforms()
    {
        Distribution law = Distribution.Empirical([.. Enumerable.Range(0, 100_000).Select(k => ((k + 0.5) / 100_000) - 0.5)]);
        IStochasticModel model = Model(m =>
        {
            Real rho = m.Parameter("rho", 0.6);
            Real[] z = m.MultivariateNormal("z", new[,] { { 1, rho }, { rho, 1 } });
            return law.Quantile(Real.NormalCdf(z[0])) * law.Quantile(Real.NormalCdf(z[1]));
        });

        SensitivityRow row = Risks(model, new(), RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(Math.Asin(0.3) / Math.Tau, 4e-4, 1e-7);
        row.Gradient["rho"].ShouldMatch(0.5 / Math.Sqrt(0.91) / Math.Tau, 2e-3, 1e-7);
    }

    [Fact]
    public void Empirical_OfParameters_GivesEachItsShareOfTheMean()
    {
        SensitivityRow row = Risks(Model(m => m.Empirical("x", [7, m.Parameter("a", 2), 1, 4])), new(), RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(3.5, 0.01);
        row.Gradient["a"].ShouldMatch(0.25, 0.003);
    }

    /// <summary>By Wald's identity, with claims of mean 2. The zero-truncated Poisson has the mean θ / (1 − e^−θ).</summary>
    [Theory]
    [InlineData("Binomial", 0.3, 6, 20)]
    [InlineData("Binomial", 1, 20, 20)]
    [InlineData("NegativeBinomial", 1.5, 3, 2)]
    [InlineData("Categorical", 0.3, 1.2, 4)]
    [InlineData("Poisson", 1, 3.163953413738653, 1.3226062253230682)]
    public void RandomSum_OverEachCount_HasWaldsMeanAndItsSlope(string name, double theta, double mean, double slope)
    {
        Distribution Count(Real t) => name switch
        {
            "Binomial" => Distribution.Binomial(10, t),
            "NegativeBinomial" => Distribution.NegativeBinomial(3, t),
            "Categorical" => Distribution.Categorical([1 - t, 0, t]),
            _ => Distribution.Poisson(t).Truncated(1, Inf),
        };
        IStochasticModel model = Model(m => m.RandomSum("s", Count(m.Parameter("t", theta)), term => term.Exponential("x", 0.5)));

        SensitivityRow row = Risks(model, Small, RiskMeasure.Mean)[0];

        row.Risk.ShouldMatch(mean, 0.01 * mean);
        row.Gradient["t"].ShouldMatch(slope, 0.03 * slope);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void Input_Invalid_GivesTheNameTheValueAndTheRule(Func<ModelBuilder, Real> simulate, string[] parts) =>
        Refused<ModelException>(() => Risks(Model(simulate), Small, RiskMeasure.Mean), parts);

    /// <summary>Each bound or argument that matters is a parameter, named by its position.</summary>
    private static IStochasticModel PlusNormal(string name, double[] given, double[] expected) => Model(m =>
    {
        Real Argument(double value, int k) => Math.Abs(expected[k + 1]) > 1e-6 ? m.Parameter($"{k}", value) : value;
        return m.Input("x", Law(name, [.. given[..^1].Select(Argument)])) + m.Normal("z", 0, 1);
    });

    private static void ShouldMatchAll(Estimate value, IReadOnlyDictionary<string, Estimate> gradient, double[] expected)
    {
        value.ShouldMatch(expected[0], 0.01 * expected[0], 1e-8);
        gradient.Should().NotBeEmpty();
        foreach ((string k, Estimate slope) in gradient)
        {
            double truth = expected[int.Parse(k, CultureInfo.InvariantCulture) + 1];
            slope.ShouldMatch(truth, 0.03 * Math.Abs(truth), 2e-6 * Math.Abs(truth));
        }
    }

    private static (string Name, double[] Given, double[] Expected) Parse(string row)
    {
        static double[] Numbers(string text) =>
            [.. text.Split(' ').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        string[] parts = row.Split(',');
        return (parts[0], Numbers(parts[1]), Numbers(parts[2]));
    }

    private static Distribution Law(string name, Real[] given)
    {
        Real[] x = given[2..];
        Distribution law = name switch
        {
            "Gumbel" => Distribution.Gumbel(x[0], x[1]),
            "Gev" => Distribution.GeneralizedExtremeValue(x[0], x[1], x[2]),
            "Gpd" => Distribution.GeneralizedPareto(x[0], x[1], x[2]),
            "Moments" => Distribution.LogNormalWithMoments(x[0], x[1]),
            "Binomial" => Distribution.Binomial((int)x[0].Known, x[1]),
            "NegativeBinomial" => Distribution.NegativeBinomial(x[0], x[1]),
            "Categorical" => Distribution.Categorical(x),
            "Poisson" => Distribution.Poisson(x[0]),
            "Normal" => Distribution.Normal(x[0], x[1]),
            "Exponential" => Distribution.Exponential(x[0]),
            "Weibull" => Distribution.Weibull(x[0], x[1]),
            "Gamma" => Distribution.Gamma(x[0], x[1]),
            "Beta" => Distribution.Beta(x[0], x[1]),
            "Student" => Distribution.StudentT(0, 1, x[0]),
            _ => new Logistic(x[0]),
        };
        return given[0].Known == -Inf && given[1].Known == Inf ? law : law.Truncated(given[0], given[1]);
    }

    private sealed class Logistic(Real scale) : Distribution
    {
        public override Real Quantile(Real probability) => scale * Real.Log(probability / (1 - probability));
    }

    /// <summary>An exponential, written so that its far tail is lost.</summary>
    private sealed class Rounded : Distribution
    {
        public override Real Quantile(Real probability) => -Real.Log((2 - (2 * probability)) / 2);
    }
}
