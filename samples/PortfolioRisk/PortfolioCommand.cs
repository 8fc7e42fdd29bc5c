using System.CommandLine;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;
using GlrSensitivity.Samples.PortfolioRisk.Holdings;
using GlrSensitivity.Samples.PortfolioRisk.Prices;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>Reads prices and holdings, estimates the loss and words the result.</summary>
internal sealed class PortfolioCommand(PortfolioOptions options) : SampleCommand(
    "A portfolio's one-day value at risk and expected shortfall, and each holding's part in them.",
    "A CSV or .xlsx of daily prices or returns, such as a date column and one column a ticker.",
    example: "prices.csv",
    level: 0.99,
    options.All)
{
    public PortfolioCommand()
        : this(new PortfolioOptions())
    {
    }

    protected override IEnumerable<string> OtherInputs(ParseResult parsed) =>
        parsed.GetValue(options.Holdings) is { } file ? [file] : [];

    protected override Summary Analyse(Request request, ParseResult parsed)
    {
        var prices = new PriceTable(request.Open(), parsed.GetValue(options.Dates), parsed.GetValue(options.Figures));
        string? holdingsFile = parsed.GetValue(options.Holdings);
        Portfolio portfolio = holdingsFile is null
            ? Portfolio.SplitEqually(prices)
            : Portfolio.Read(TextFile.Read(holdingsFile), prices, request.DecimalMark);
        string[] tickers = [.. portfolio.Holdings.Select(holding => holding.Ticker)];
        PriceHistory history = prices.Shared(tickers, request.DecimalMark);
        ReturnFit fit = ReturnFit.From(history, tickers, parsed.GetValue(options.Distribution) ?? ReturnDistribution.Gaussian);
        if (Hedge.IsPerfect(portfolio.Holdings, fit.Covariance))
        {
            throw new InputException(holdingsFile ?? request.File,
                "the long and short holdings cancel exactly, so VaR and expected shortfall are 0. "
                + "There are no marginal risks, since buying and selling both add risk. "
                + "Change a holding to see them, or check that no prices were copied from another ticker.");
        }

        var risk = new Assessment(portfolio.Holdings, fit, request);
        Rebalancing? least = parsed.GetValue(options.Minimize) is { } measure
            ? new Rebalancing(portfolio.Holdings, fit, measure, risk, request with { File = holdingsFile ?? request.File })
            : null;
        return new PortfolioSummary(portfolio, history, fit, risk, request) { LeastRisk = least }.Build();
    }
}
