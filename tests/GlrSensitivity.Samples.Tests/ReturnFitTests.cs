using GlrSensitivity.Samples.PortfolioRisk;
using GlrSensitivity.Samples.PortfolioRisk.Prices;
using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Samples.Tests;

public class ReturnFitTests
{
    [Fact]
    public void From_TakesMomentsAboutZero()
    {
        ReturnFit fit = Fit([(0, [0, 0]), (1, [0.1, -0.2]), (2, [0.4, -0.2])]);

        fit.Covariance.ToRowMajorArray().Should().Equal([0.05, -0.01, -0.01, 0.02], (a, b) => Math.Abs(a - b) < 1e-14);
        fit.Freedom.Should().BeNull();
        fit.Warnings.Should().ContainSingle().Which.Should().Contain("only 2 returns");
    }

    [Fact]
    public void From_HoleInTheHistory_IsNotADaysReturn()
    {
        ReturnFit fit = Fit([(0, [0]), (1, [0.1]), (400, [0.6]), (401, [0.5])]);

        fit.Covariance[0, 0].Should().BeApproximately(0.01, 1e-14);
        fit.Warnings.Should().ContainMatch("Left out 1 return across*");
    }

    [Fact]
    public void From_WeeklyPrices_Warns() =>
        Fit([(0, [0]), (7, [0.1]), (14, [0])]).Warnings.Should().ContainMatch("*7 days apart*");

    // Day 5 is a Monday. Returns of 1, 1 and 4 weekdays have twice a day's variance, and √2 is 1.41.
    [Fact]
    public void From_ManyMissingDates_SaysHowFarOffTheFiguresAre() =>
        Fit([(5, [0]), (6, [0.1]), (7, [0]), (13, [0.1])]).Warnings
            .Should().ContainMatch("1 of the 3 returns span more than one weekday*41% too large*");

    [Fact]
    public void From_WeekendsAndAHoliday_AreNotMissingDates()
    {
        IEnumerable<int> tradingDays = Enumerable.Range(5, 100).Where(day => day % 7 is not (3 or 4) && day != 20);

        Fit([.. tradingDays.Select(day => (day, new[] { day % 2 / 100.0 }))]).Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData(-0.7, "2.0")]
    [InlineData(-0.4, "1.5")]
    public void From_StockSplit_Warns(double logPrice, string factor) => Fit([(0, [0]), (1, [logPrice]), (2, [logPrice])])
        .Warnings.Should().ContainMatch($"T0 moved by a factor of {factor} on 2020-01-02*");

    [Fact]
    public void From_StudentQuantiles_RecoversTheFreedom()
    {
        const int Count = 4000;
        var days = new List<(int, double[] Logs)> { (0, [0, 0]) };
        for (int i = 0; i < Count; i++)
        {
            days.Add((i + 1, [days[^1].Logs[0] + StudentT.InvCDF(0, 0.01, 6, (i + 0.5) / Count), 0]));
        }

        Fit(days, ReturnDistribution.Student).Freedom.Should().BeApproximately(6, 0.1);
    }

    private static ReturnFit Fit(
        List<(int Day, double[] Logs)> days, ReturnDistribution distribution = ReturnDistribution.Gaussian)
    {
        var first = new DateOnly(2020, 1, 1);
        var prices = days.ConvertAll(day => (first.AddDays(day.Day), day.Logs.Select(Math.Exp).ToArray()));
        string[] tickers = [.. days[0].Logs.Select((_, i) => $"T{i}")];
        return ReturnFit.From(new PriceHistory(prices, 0, []), tickers, distribution);
    }
}
