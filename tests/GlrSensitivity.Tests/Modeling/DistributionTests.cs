using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using MathNet.Numerics.LinearAlgebra;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Modeling;

public class DistributionTests
{
    public static TheoryData<Distribution, double, double, double> HardQuantiles => new()
    {
        { Distribution.Gamma(0.1, 1), 1e-6, 6.073048362408e-61, 1e-9 },
        { Distribution.Gamma(291703.90351168968, 0.0046365152378220085), 0.97223500127950224, 63137701.990, 1e-10 },
        { Distribution.Gamma(2.5, 1), 1 - 1e-10, 27.781199, 1e-7 },
        { Distribution.StudentT(0, 1, 1), 0.9999, 3183.098757, 1e-9 },
        { Distribution.StudentT(1000, 1, 5), 0.99, 1003.364930, 1e-9 },
        { Distribution.StudentT(0, 1, 5), 1e-13, -624.384892, 2e-9 },
        { Distribution.Beta(2, 1), 1e-13, 3.16227766e-7, 1e-9 },
        { Distribution.Exponential(1), 1e-17, 1e-17, 1e-12 },
    };

    public static TheoryData<Func<ModelBuilder, Real>, string[]> Faults => new()
    {
        { m => m.Triangular("t", 2, 10, 4), ["'t'", "mode is 10", "between low (2) and high (4)"] },
        { m => m.Pert("t", 2, 1, 4), ["'t'", "mode is 1", "between"] },
        { m => m.Exponential("e", -1), ["'e'", "rate is -1", "positive"] },
        { m => m.Exponential("e", m.Normal("r", 0, 1)), ["'e'", "rate is -", "'r' = -", "positive"] },
        { m => m.Normal("n", 0, m.Parameter("sd", -2)), ["'n'", "standardDeviation is -2", "zero or more"] },
        { m => m.LogNormal("n", double.NaN, 1), ["'n'", "mu is NaN", "finite"] },
        { m => m.Uniform("u", 2, 1), ["'u'", "high is 1", "at least low (2)"] },
        { m => m.Gamma("g", 0, 1), ["'g'", "shape is 0", "positive"] },
        { m => m.Beta("b", 1, -1), ["'b'", "b is -1", "positive"] },
        { m => m.Weibull("w", 1, 0), ["'w'", "scale is 0", "positive"] },
        { m => m.Pareto("p", 1, 0), ["'p'", "shape is 0", "positive"] },
        { m => m.StudentT("t", 0, 1, 0), ["'t'", "freedom is 0", "positive"] },
        { m => m.Bernoulli("b", 1.5), ["'b'", "p is 1.5", "between 0 and 1"] },
        { m => m.Poisson("n", -1), ["'n'", "mean is -1", "between 0"] },
        { m => m.Normal("x", 0, 1) + m.Uniform("x", 0, 1), ["'x'", "twice"] },
        { m => m.Parameter("a", 1) + m.Parameter("a", 1), ["'a'", "twice"] },
        { m => m.Parameter("a", double.NaN), ["'a'", "NaN", "finite"] },
        { m => m.BrownianPath("w", [1, 1])[0], ["'w'", "times[1] is 1", "increase"] },
    };

    [Theory]
    [MemberData(nameof(HardQuantiles))]
    public void Quantile_FarInATail_IsAccurateAloneAndThroughAModel(Distribution law, double level, double truth, double relative)
    {
        SensitivityReport report = Risks(Model(_ => law.Quantile(level)), Small, RiskMeasure.Mean);
        report[0].Risk.Value.Should().BeApproximately(truth, relative * Math.Abs(truth));
        Estimate solved = Quantiles(Model(m => m.Input("x", law)), Small, level)[0].Risk;
        solved.ShouldMatch(truth, 1e-4 * Math.Abs(truth), relative * Math.Abs(truth));
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void Input_Invalid_GivesTheNameTheValueAndTheRule(Func<ModelBuilder, Real> simulate, string[] parts) =>
        Refused<ModelException>(() => Quantiles(Model(simulate), Small, 0.5), parts);

    [Fact]
    public void Input_WithNoSpread_IsAConstant()
    {
        IStochasticModel model = Model(m =>
            m.Triangular("t", 3, 3, 3) + m.Normal("n", 5, 0) + m.Pert("milestone", 0, 0, 0) + m.Uniform("u", 1, 1));

        RiskMeasure[] measures =
            [RiskMeasure.Quantile(0.01), RiskMeasure.ExpectedShortfall(0.99), RiskMeasure.Mean, RiskMeasure.Wang(1)];
        Risks(model, Small, measures).Should().AllSatisfy(row => row.Risk.ShouldMatch(9, 1e-9));
    }

    [Fact]
    public void Input_OfYourOwnLaw_IsDifferentiatedFromItsQuantile()
    {
        SensitivityRow row = Quantiles(Model(m => m.Input("x", new Logistic(m.Parameter("scale", 2)))), Small, 0.9)[0];

        row.Risk.ShouldMatch(2 * Math.Log(9), 1e-6);
        row.Gradient["scale"].ShouldMatch(Math.Log(9), 1e-6);
    }

    [Fact]
    public void MultivariateNormal_ImpossibleCorrelations_GivesTheEigenvalueAndTheRemedy()
    {
        Matrix<double> impossible = Matrix<double>.Build.Dense(5, 5, (i, j) => i == j ? 1 : -0.5);
        Matrix<double> nearest = Covariance.Nearest(impossible);

        Refused<ModelException>(
            () => Quantiles(Model(m => m.MultivariateNormal("x", impossible)[0]), Small, 0.5),
            "'x'", "eigenvalue -1", "Covariance.Nearest");
        nearest[0, 1].Should().BeApproximately(-0.25, 1e-8);
        Quantiles(Model(m => m.MultivariateNormal("x", nearest)[0]), Small, 0.9)[0].Risk.ShouldMatch(Z(0.9), 1e-3);
    }

    /// <summary>
    /// Each row is an asset's returns: perfectly correlated, more assets than observations, and one that never moves.
    /// </summary>
    [Theory]
    [InlineData(2, new[] { 1.0, 2 })]
    [InlineData(4, new[] { 1.0, 2, -1, 0.5, 3, 1, 0.2, -2 })]
    [InlineData(3, new[] { 1.0, 2, 0, 0, 3, -1 })]
    public void MultivariateNormal_SingularCovariance_IsAccepted(int assets, double[] returns)
    {
        Matrix<double> data = Matrix<double>.Build.DenseOfRowMajor(assets, returns.Length / assets, returns);
        Matrix<double> covariance = data * data.Transpose();
        IStochasticModel model = Model(m =>
            Real.Sum(m.MultivariateNormal("x", covariance).Select((x, i) => m.Parameter($"w{i}", 1) * x)));
        SensitivityRow row = Quantiles(model, Small, 0.9)[0];
        double spread = Math.Sqrt(covariance.Enumerate().Sum());

        row.Risk.ShouldMatch(spread * Z(0.9), 1e-3);
        for (int i = 0; i < assets; i++)
        {
            row.Gradient[$"w{i}"].ShouldMatch(covariance.Row(i).Sum() / spread * Z(0.9), 0.005);
        }
    }

    private sealed class Logistic(Real scale) : Distribution
    {
        public override Real Quantile(Real probability) => scale * Real.Log(probability / (1 - probability));
    }
}
