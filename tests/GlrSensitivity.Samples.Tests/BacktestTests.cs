using GlrSensitivity.Samples.PortfolioRisk;
using MathNet.Numerics.LinearAlgebra;

namespace GlrSensitivity.Samples.Tests;

public class BacktestTests
{
    [Fact]
    public async Task Run_ReferenceFile_HasNumPysHistoricalValueAtRisk()
    {
        using var workspace = new Workspace(() => new PortfolioCommand());

        (_, string output, _) = await workspace.Run([Input.PathOf("p00-reference-two.csv")]);

        output.Should().Contain("Historical VaR at 99%: 12,844").And.Contain("0 of 39").And.Contain("18,552 (simulation error ±");
    }

    // The losses are 1 to 250. At 99%, 5 or more exceedances have a chance of 11%, and 6 or more of 4%.
    [Theory]
    [InlineData(245.5, 5, 0)]
    [InlineData(244.5, 6, 1)]
    public void New_CountsTheDaysBeyondTheModel(double atRisk, int exceedances, int warnings)
    {
        (DateOnly, double[])[] days =
            [.. Enumerable.Range(1, 250).Select(i => (DateOnly.FromDayNumber(i), new[] { Math.Log(1 - (i / 1000.0)) }))];
        var fit = new ReturnFit(Matrix<double>.Build.Dense(1, 1), null, days, []);

        var test = new Backtest([new Holding("A", 1000)], fit, 0.99, atRisk);

        test.Exceedances.Should().Be(exceedances);
        test.Quantile.Should().BeApproximately(1 + (0.99 * 249), 1e-9);
        test.Warnings(ReturnDistribution.Gaussian).Should().HaveCount(warnings);
    }
}
