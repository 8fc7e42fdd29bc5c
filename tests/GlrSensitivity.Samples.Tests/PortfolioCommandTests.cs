using System.Text.Json.Nodes;
using GlrSensitivity.Samples.PortfolioRisk;
using MathNet.Numerics.Distributions;

namespace GlrSensitivity.Samples.Tests;

public sealed class PortfolioCommandTests : IDisposable
{
    // AAA's log returns are ±ln 1.02, TWIN moves with it, and CASH stands still.
    private const string Prices =
        "date,AAA,TWIN,CASH\n2024-01-01,100,50,1\n2024-01-02,102,51,1\n2024-01-03,100,50,1\n2024-01-04,,50,1\n";
    private const double Z99 = 2.3263478740408408;

    private static readonly double Sigma = Math.Log(1.02);
    private readonly Workspace _workspace = new(() => new PortfolioCommand());

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public async Task Run_OneHolding_MatchesTheLognormal(int side)
    {
        JsonNode json = await Estimate($"AAA,{side * 1000}");

        json["estimates"]!["quantile"]!.ShouldEstimate(side * 1000 * (1 - Math.Exp(-side * Sigma * Z99)), 0.02);
        double meanGrowthInTail = Math.Exp(Sigma * Sigma / 2) * Normal.CDF(0, 1, -Z99 - (side * Sigma)) / 0.01;
        json["estimates"]!["expectedShortfall"]!.ShouldEstimate(side * 1000 * (1 - meanGrowthInTail), 0.02);
        ((int)json["droppedDates"]!).Should().Be(1);
    }

    // The two have the same variance and no correlation, so an even split is best whatever the measure.
    [Theory]
    [InlineData("var", "quantile")]
    [InlineData("es", "expectedShortfall")]
    public async Task Run_Minimize_SplitsTwoLikeTickersEvenly(string measure, string key)
    {
        const string Uncorrelated = "date,AAA,BBB\n2024-01-01,100,50\n2024-01-02,102,51\n2024-01-03,104.04,50\n2024-01-04,102,51\n2024-01-05,100,50\n";
        string holdings = _workspace.Write("holdings.csv", "ticker,value\nAAA,1300\nBBB,-300");

        JsonNode json = await _workspace.Json(_workspace.Write("prices.csv", Uncorrelated), "--holdings", holdings, "--minimize", measure);

        JsonNode least = json["leastRisk"]!;
        ((double)least["holdings"]!.Single("ticker", "BBB")["after"]!).Should().BeApproximately(500, 1);
        ((double)least["before"]![key]!["value"]!).Should().Be((double)json[key]!);
        ((double)least["after"]!["quantile"]!["value"]!).Should().BeApproximately(1000 * (1 - Math.Exp(-Sigma * Z99 / Math.Sqrt(2))), 0.2);
    }

    [Fact]
    public async Task Run_MinimizeWithCash_HoldsNothingElse()
    {
        string holdings = _workspace.Write("holdings.csv", "ticker,value\nAAA,1000\nCASH,50");

        JsonNode least = (await _workspace.Json(_workspace.Write("prices.csv", Prices), "--holdings", holdings, "--minimize", "var"))["leastRisk"]!;

        ((double)least["holdings"]!.Single("ticker", "CASH")["after"]!).Should().BeApproximately(1050, 0.01);
        ((bool)least["converged"]!).Should().BeTrue();
    }

    [Fact]
    public async Task Run_MinimizeWithNoPositiveTotal_SaysSo()
    {
        string holdings = _workspace.Write("holdings.csv", "ticker,value\nAAA,-1000");

        (int code, _, string error) = await _workspace.Run([_workspace.Write("prices.csv", Prices), "--holdings", holdings, "--minimize", "es"]);

        code.Should().Be(1);
        error.Should().Contain("needs a total above 0");
    }

    [Fact]
    public async Task Run_HedgeAndCash_ContributeInProportion()
    {
        JsonNode json = await Estimate("AAA,1000\nTWIN,-400\nCASH,5000");

        double marginal = 1 - Math.Exp(-Sigma * Z99);
        json["holdings"]!.Single("ticker", "AAA")["contribution"]!.ShouldEstimate(1000 * marginal, 0.05);
        json["holdings"]!.Single("ticker", "TWIN")["contribution"]!.ShouldEstimate(-400 * marginal, 0.05);
        json["holdings"]!.Single("ticker", "CASH")["contribution"]!.ShouldEstimate(0, 1e-9);
    }

    [Theory]
    [InlineData("ticker,value\nAAA,1000\nTWIN,-1000\nCASH,50")]
    [InlineData("ticker,side,value\nAAA,Long,1000\nTWIN,Short,1000")]
    public async Task Run_PerfectHedge_SaysTheRiskIsZero(string holdings)
    {
        string[] args = [_workspace.Write("prices.csv", Prices), "--holdings", _workspace.Write("holdings.csv", holdings)];

        (int code, _, string error) = await _workspace.Run(args);

        code.Should().Be(1);
        error.Should().Contain("holdings.csv: the long and short holdings cancel exactly, so VaR and expected shortfall are 0.");
    }

    [Fact]
    public async Task Run_NearlyPerfectHedge_HasTheRiskOfWhatIsLeft() =>
        (await Estimate("AAA,1000000\nTWIN,-999999"))["estimates"]!["quantile"]!.ShouldEstimate(1 - Math.Exp(-Sigma * Z99), 1e-4);

    [Fact]
    public async Task Run_Student_KeepsTheFittedVariance()
    {
        JsonNode json = await Estimate("AAA,1000", "--distribution", "student");

        double v = (double)json["freedom"]!;
        double logReturn = StudentT.InvCDF(0, Sigma * Math.Sqrt((v - 2) / v), v, 0.01);
        json["estimates"]!["quantile"]!.ShouldEstimate(1000 * (1 - Math.Exp(logReturn)), 0.04);
    }

    [Theory]
    [InlineData("gaussian")]
    [InlineData("student")]
    public async Task Run_Example_ContributionsAddUp(string distribution)
    {
        JsonNode json = await _workspace.Json("--distribution", distribution);

        json["contributions"]!.AsObject().Should().HaveCount(6);
        json["contributions"]!.AsObject().Sum(pair => (double)pair.Value!).Should().BeApproximately(
            (double)json["quantile"]!, 0.01);
        json["holdings"]!.AsArray().Sum(h => (double)h!["shortfallContribution"]!["value"]!)
            .Should().BeApproximately((double)json["expectedShortfall"]!, 0.01);
    }

    [Fact]
    public async Task Run_ReportOverTheHoldings_IsRefused()
    {
        string holdings = _workspace.Write("holdings.html", "AAA,1");

        (int code, _, string error) =
            await _workspace.Run([_workspace.Write("prices.csv", Prices), "--holdings", holdings, "--report", holdings]);

        (code, File.ReadAllText(holdings)).Should().Be((1, "AAA,1"));
        error.Should().Contain("overwrite the input");
    }

    public void Dispose() => _workspace.Dispose();

    private Task<JsonNode> Estimate(string holdings, params string[] options)
    {
        string pricesFile = _workspace.Write("prices.csv", Prices);
        string holdingsFile = _workspace.Write("holdings.csv", "ticker,value\n" + holdings);
        return _workspace.Json([pricesFile, "--holdings", holdingsFile, .. options]);
    }
}
