using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using MathNet.Numerics.LinearAlgebra;
using static GlrSensitivity.Tests.Estimation.Runs;

namespace GlrSensitivity.Tests.Modeling;

public class CovarianceTests
{
    public static TheoryData<Func<ModelBuilder, Real>, string[]> Faults => new()
    {
        { m => Total(m, 1, m.Parameter("rho", 1.5)), ["'x'", "negative eigenvalue"] },
        { m => Total(m, 1, m.Parameter("rho", 1)), ["'x'", "singular", "'rho' = 1", "0.999"] },
        { m => Total(m, m.Parameter("vol", 0), 0.5), ["'x'", "singular", "'vol' = 0"] },
        { m => Total(m, 1, m.Normal("rho", 0, 1)), ["'x'", "row 1", "'rho' =", "positive"] },
        { m => m.MultivariateNormal("x", new[,] { { 1, m.Parameter("a", 0.2) }, { 0.3, 1 } })[0], ["'x'", "must equal"] },
        { m => m.MultivariateNormal("x", new[,] { { 1, m.Parameter("a", 0.2) } })[0], ["'x'", "1 by 2", "square"] },
        { _ => Covariance.FromKendall(Equal(2, 1.2))[0, 0], ["Kendall", "1.2 at", "between -1 and 1"] },
        { _ => Covariance.FromSpearman(0.5 * Equal(2, 1))[0, 0], ["Spearman", "0.5 at [0, 0]", "diagonal"] },
    };

    [Fact]
    public void MultivariateNormal_OfParameters_HasTheGradientOfTheSumsSpread()
    {
        static double Quantile(double vol, double rho) => Z(0.99) * Math.Sqrt((vol * vol) + (4 * vol * rho) + 4);
        SensitivityRow row = Quantiles(Model(m => Total(m, m.Parameter("vol", 1.5), m.Parameter("rho", -0.3))), new(), 0.99)[0];

        row.Risk.ShouldMatch(Quantile(1.5, -0.3), 0.005);
        row.Gradient["vol"].ShouldMatch(Slope(vol => Quantile(vol, -0.3), 1.5), 0.01, 1e-8);
        row.Gradient["rho"].ShouldMatch(Slope(rho => Quantile(1.5, rho), -0.3), 0.01, 1e-8);
    }

    [Fact]
    public void MultivariateNormal_SingularAtAllParameters_IsAccepted()
    {
        SensitivityRow row = Quantiles(Model(m => Total(m, m.Parameter("vol", 0.7), 1)), Small, 0.9)[0];

        row.Risk.ShouldMatch(2.7 * Z(0.9), 1e-3);
        row.Gradient["vol"].ShouldMatch(Z(0.9), 1e-3, 1e-8);
    }

    /// <summary>Spearman's ρ is 12 E[UV] − 3, and Kendall's τ the mean sign of the product of two pairs' differences.</summary>
    [Fact]
    public void Copulas_GivenRankCorrelations_HaveThem()
    {
        Distribution[] flat = [Distribution.Uniform(0, 1), Distribution.Uniform(0, 1)];
        IStochasticModel spearman = Model(m =>
            (12 * m.GaussianCopula("u", Covariance.FromSpearman(Equal(2, 0.6)), flat).Aggregate((u, v) => u * v)) - 3);
        IStochasticModel kendall = Model(m =>
        {
            Real[] Pair(string name) => m.StudentCopula(name, Covariance.FromKendall(Equal(2, -0.4)), 3, flat);
            (Real[] a, Real[] b) = (Pair("a"), Pair("b"));
            return Real.If(a[0] < b[0], 1, -1) * Real.If(a[1] < b[1], 1, -1);
        });

        Risks(spearman, Small, RiskMeasure.Mean)[0].Risk.ShouldMatch(0.6, 0.001);
        Risks(kendall, Small, RiskMeasure.Mean)[0].Risk.ShouldMatch(-0.4, 0.006);
    }

    [Fact]
    public void Copula_GivenRanksThatConvertToAnIndefiniteMatrix_NamesTheRemedy()
    {
        Matrix<double> converted = Covariance.FromSpearman(Equal(3, -0.49));
        IStochasticModel Sum(Matrix<double> matrix) =>
            Model(m => m.GaussianCopula("x", matrix, [.. Enumerable.Repeat(Distribution.Normal(0, 1), 3)])[0]);

        Refused<ModelException>(() => Quantiles(Sum(converted), Small, 0.9), "negative eigenvalue", "Covariance.Nearest", "rank");
        Quantiles(Sum(Covariance.Nearest(converted)), Small, 0.9)[0].Risk.ShouldMatch(Z(0.9), 1e-3);
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void Matrix_Invalid_SaysWhereAndWhy(Func<ModelBuilder, Real> simulate, string[] parts) =>
        Refused<ModelException>(() => Quantiles(Model(simulate), Small, 0.5), parts);

    private static Matrix<double> Equal(int size, double value) =>
        Matrix<double>.Build.Dense(size, size, (i, j) => i == j ? 1 : value);

    private static Real Total(ModelBuilder m, Real vol, Real rho) =>
        Real.Sum(m.MultivariateNormal("x", new[,] { { vol * vol, 2 * vol * rho }, { rho * vol * 2, 4 } }));
}
