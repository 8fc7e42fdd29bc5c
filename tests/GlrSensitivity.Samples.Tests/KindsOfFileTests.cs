using System.Text.Json.Nodes;
using GlrSensitivity.Samples.PortfolioRisk;
using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

/// <summary>Each made-up file in Files stands for a kind that people publish. The right results are from NumPy.</summary>
public sealed class KindsOfFileTests : IDisposable
{
    private const double Tolerance = 0.002;

    private readonly Workspace _schedule = new(() => new ScheduleCommand());
    private readonly Workspace _portfolio = new(() => new PortfolioCommand());

    [Theory]
    [InlineData("p00-reference-one.csv", 27_245, "split equally")]
    [InlineData("p00-reference-two.csv", 18_552, "split equally")]
    [InlineData("p01-polish-ohlc.csv", 27_245, "one instrument's, read from \"Zamkniecie\"")]
    [InlineData("p02-yfinance-two-tickers.csv", 18_552, "from its column \"Close\"")]
    [InlineData("p03-long.csv", 18_552, "one date of the ticker")]
    [InlineData("p04-returns.csv", 18_552, "simple returns, not prices")]
    [InlineData("p06-stooq-bulk.txt", 27_245, "read from \"<CLOSE>\"")]
    public async Task Prices_GiveTheirValueAtRisk(string file, double atRisk, string note) =>
        ShouldGive(await _portfolio.Json(Input.PathOf(file)), atRisk, note);

    [Theory]
    [InlineData("h00-reference.csv", 294.5, "40 dates")]
    [InlineData("h01-cash-and-total.csv", 294.5, "Left out as cash")]
    [InlineData("h02-shares.csv", 290.06, "last price")]
    [InlineData("h03-weights.csv", 18_923, "parts of 1,000,000")]
    [InlineData("h04-mkt-val.csv", 294.5, "read from \"Mkt Val (Market Value)\"")]
    [InlineData("h05-two-snapshots.csv", 294.5, "those of 2024-02-23")]
    public async Task Holdings_GiveTheirValueAtRisk(string file, double atRisk, string note) =>
        ShouldGive(await _portfolio.Json(Input.PathOf("p00-reference-two.csv"), "--holdings", Input.PathOf(file)), atRisk, note);

    // What remains of s08 is Triangular(8, 10, 16), whose P90 is 16 - √(0.1 × 8 × 6).
    [Theory]
    [InlineData("s01-one-duration.csv", 25.63, "0.75d, d and 1.75d", "--spread", "0.75,1.75")]
    [InlineData("s01c-duration-as-likely.csv", 19.86, "\"Duration\" was read as the likely duration")]
    [InlineData("s02-lags.csv", 20.23, "3 tasks")]
    [InlineData("s03-id-heading.csv", 19.86, "ids were read from \"Activity Tasks\"")]
    [InlineData("s03-id-heading-wbs.csv", 19.86, "ids were read from \"WBS ID\"")]
    [InlineData("s05-risk-events.csv", 27.86, "1 independent risk event")]
    [InlineData("s08-progress.csv", 13.809, "Only the remaining share")]
    [InlineData("s08-progress.csv", 19.86, "ignored in s08-progress.csv: % Complete", "--ignore-progress")]
    public async Task Schedules_GiveTheirFinish(string file, double finish, string note, params string[] options) =>
        ShouldGive(await _schedule.Json([Input.PathOf(file), .. options]), finish, note);

    [Theory]
    [InlineData("s01-one-duration.csv", "*one duration*--spread 0.75,1.75*")]
    [InlineData("s07-msproject.xml", "*Microsoft Project XML*Save As*")]
    [InlineData("s07-primavera.xer", "*Primavera P6 XER*Export to Excel*")]
    public async Task Schedules_ThatCannotRun_SayWhatToDo(string file, string message)
    {
        (int code, string output, string error) = await _schedule.Run([Input.PathOf(file)]);

        (code, output).Should().Be((1, ""));
        error.Should().Match(message);
    }

    [Fact]
    public async Task Schedules_BinaryProjectFile_IsNamed() =>
        (await _schedule.Run([_schedule.Write("plan.MPP", "\0")])).Error.Should().Contain("a Microsoft Project file");

    public void Dispose()
    {
        _schedule.Dispose();
        _portfolio.Dispose();
    }

    private static void ShouldGive(JsonNode json, double quantile, string note)
    {
        ((double)json["quantile"]!).Should().BeApproximately(quantile, Tolerance * quantile);
        json["notes"]!.AsArray().Select(text => (string?)text).Should().ContainMatch($"*{note}*");
    }
}
