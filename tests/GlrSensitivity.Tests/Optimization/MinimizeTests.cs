using GlrSensitivity.Estimation;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;
using static GlrSensitivity.Tests.Estimation.Runs;
using static GlrSensitivity.Tests.Optimization.Choices;

namespace GlrSensitivity.Tests.Optimization;

public class MinimizeTests
{
    [Fact]
    public void Minimize_TwelveNormals_WeighsEachByItsPrecision()
    {
        double[] deviations = [.. Enumerable.Range(0, 12).Select(i => 1 + (i / 4.0))];
        double precision = deviations.Sum(s => 1 / s / s);

        Solution best = Default.Minimize(Normals(deviations), RiskMeasure.Quantile(0.99), Each(12, 0, 1), [Total(12, 1, 1)]);

        best.ShouldReach(1e-4, [.. deviations.Select(s => 1 / s / s / precision)]);
        best.Parameters.Values.Sum().Should().BeApproximately(1, 1e-12);
        best.Report[0].Risk.Value.Should().BeApproximately(Z(0.99) / Math.Sqrt(precision), 1e-6);
        best.Report.Check.Should().Contain("fresh samples, agree");
    }

    [Fact]
    public void Minimize_ThreeLikeJobsFromAnInfeasibleStart_SplitsTheBudgetEvenly()
    {
        IStochasticModel jobs = Model(m => Real.Max(Enumerable.Range(0, 3).Select(i => m.Gamma($"work{i}", 2, 1) / m.Parameter($"x{i}", 0.3 + (2 * i)))));

        Default.Minimize(jobs, RiskMeasure.Quantile(0.9), Each(3, 0.1, 3), [Total(3, 3, 3)]).ShouldReach(0.003, 1, 1, 1);
    }

    [Fact]
    public void Minimize_Newsvendor_OrdersTheCriticalFractile() => Default
        .Minimize(Newsvendor(Distribution.LogNormal(4, 0.3)), RiskMeasure.Mean, [new("order", 0, 500)])
        .ShouldReach(0.05, Math.Exp(4 + (0.3 * Z(0.6))));

    /// <summary>A Poisson(20) has F(20) = 0.559 and F(21) = 0.644.</summary>
    [Fact]
    public void Minimize_NewsvendorWithWholeDemand_ConvergesAtTheKink() =>
        Quick.Minimize(Newsvendor(Distribution.Poisson(20)), RiskMeasure.Mean, [new("order", 0, 100)]).ShouldReach(1e-3, 21);

    /// <summary>The optimum of 1 − Φ(x0) Φ(x1 / 2) is from SciPy. One start is all but sure to fail, and the other hides a way to.</summary>
    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 12.7)]
    public void Minimize_TwoWaysToFail_FindsTheSafestDesign(double first, double second)
    {
        IStochasticModel margin = Model(m =>
            Real.Max(m.Normal("a", 0, 1) - m.Parameter("x0", first), m.Normal("b", 0, 2) - m.Parameter("x1", second)));

        Solution best = Default.Minimize(margin, RiskMeasure.ProbabilityAbove(0), Each(2, 0, 15), [Total(2, double.NegativeInfinity, 14.7)]);

        best.ShouldReach(0.003, 4.99386, 9.70614);
        best.Report[0].Risk.Value.Should().BeApproximately(9.03745e-7, 5e-9);
    }

    /// <summary>The cost h + 10 P(level > h) is least where the level's density is 1/10. No sample's own derivative shows it.</summary>
    [Fact]
    public void Minimize_PenaltyThatJumps_BalancesItWithTheCost()
    {
        IStochasticModel dike = Model(m =>
        {
            Real height = m.Parameter("height", 2);
            return height + Real.If(m.Exponential("tide", 1) + m.Exponential("surge", 1) > height, 10, 0);
        });

        // h · exp(−h) = 1/10.
        Default.Minimize(dike, RiskMeasure.Mean, [new("height", 1, 10)]).ShouldReach(0.003, 3.577152);
    }

    [Fact]
    public void Minimize_BoundsAndAConstraintOnAFixedParameter_HoldExactly()
    {
        Decision[] decisions = [new("x0", 0, 0.3), new("x1", 0, 1), new("x2", 0, 1)];

        Solution best = Quick.Minimize(Normals(1, 2, 4, 1), RiskMeasure.ExpectedShortfall(0.9), decisions, [Total(4, 1, 1)]);

        best.ShouldReach(2e-3, 0.3, 0.36, 0.09);
        best.Parameters["x0"].Should().Be(0.3);
        best.Report[0].Gradient.Keys.Should().Equal("x0", "x1", "x2", "x3");
    }

    [Fact]
    public void Minimize_StartOnASummit_LeavesIt()
    {
        IStochasticModel wells = Model(m => Real.Pow(Real.Pow(m.Parameter("x", 0), 2) - 1, 2) + m.Normal("noise", 0, 1));

        Quick.Minimize(wells, RiskMeasure.Quantile(0.8), [new("x", -0.5, 3)]).ShouldReach(1e-3, 1);
    }

    [Fact]
    public void Minimize_SimulatorOrNamedMethod_NeedsNoPlan()
    {
        var simulator = new Simulator(1, [("x", 0.9)], (u, theta) => Math.Pow(u[0] - theta[0], 2));
        IStochasticModel traced = Model(m => Real.Pow(m.Uniform("u", 0, 1) - m.Parameter("x", 0.9), 2));

        Quick.Minimize(simulator, RiskMeasure.Mean, [new("x", 0, 1)]).ShouldReach(1e-3, 0.5);
        new RiskOptimizer(By(new IpaMethod())).Minimize(traced, RiskMeasure.Mean, [new("x", 0, 1)]).ShouldReach(1e-3, 0.5);
    }

    /// <summary>With as many decisions as a replicate has points, the search's own sample would promise far less than the truth.</summary>
    [Fact]
    public void Minimize_FewSamples_ReportsTheRiskWithoutOptimism()
    {
        var options = new EstimatorOptions { Method = new IpaMethod(), Points = new GlrSensitivity.Sampling.PseudoRandom(), SampleSize = 32 };
        double[] errors = [.. Enumerable.Range(0, 10).Select(seed =>
        {
            Solution best = new RiskOptimizer(options with { Seed = seed })
                .Minimize(Normals([.. Enumerable.Repeat(1.0, 32)]), RiskMeasure.ExpectedShortfall(0.9), Each(32, 0, 1), [Total(32, 1, 1)]);
            double truth = 1.7549833 * Math.Sqrt(best.Parameters.Values.Sum(w => w * w));
            return (best.Report[0].Risk.Value - truth) / best.Report[0].Risk.StandardError;
        })];

        errors.Average().Should().BeApproximately(0, 4 / Math.Sqrt(errors.Length));
    }

    [Fact]
    public void Minimize_AnyNumberOfThreads_GivesTheSameBits()
    {
        Solution On(int threads) => new RiskOptimizer(new EstimatorOptions { SampleSize = 2048, MaxDegreeOfParallelism = threads })
            .Minimize(Normals(1, 2, 3, 4, 5), RiskMeasure.ExpectedShortfall(0.99), Each(5, 0, 1), [Total(5, 1, 1)]);
        (Solution one, Solution several) = (On(1), On(3));

        several.Parameters.Should().Equal(one.Parameters);
        several.Report[0].Risk.Should().Be(one.Report[0].Risk);
    }

    [Fact]
    public void Minimize_Tolerance_GrowsTheSampleUntilTheRiskMeetsIt()
    {
        var options = new EstimatorOptions { SampleSize = 64, AbsoluteTolerance = 0.01 };

        Solution best = new RiskOptimizer(options).Minimize(Newsvendor(Distribution.LogNormal(4, 0.3)), RiskMeasure.Mean, [new("order", 0, 500)]);

        best.Report.ToleranceReached.Should().BeTrue();
        best.Report.SampleCount.Should().BeGreaterThan(64 * 16);
        (best.Report[0].Risk.Upper - best.Report[0].Risk.Value).Should().BeLessThan(0.01);
    }

    private static IStochasticModel Newsvendor(Distribution demand) => Model(m =>
    {
        Real order = m.Parameter("order", 5);
        return (2 * order) - (5 * Real.Min(order, m.Input("demand", demand)));
    });
}
