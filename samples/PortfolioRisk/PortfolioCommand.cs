using System.CommandLine;
using GlrSensitivity.Estimation;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>Reads prices and holdings, estimates the loss and words the result.</summary>
internal sealed class PortfolioCommand(Option<string?> holdings, Option<ReturnDistribution?> shape, Option<DateOrder?> dates) : SampleCommand(
    "A portfolio's one-day value at risk and expected shortfall, and each holding's part in them.",
    "A CSV of daily prices: a date column, and one column a ticker.",
    "prices.csv",
    0.99,
    holdings,
    shape,
    dates)
{
    public PortfolioCommand()
        : this(
            Options.File("--holdings", "FILE", "A CSV of ticker and value in currency, negative if short. [default: 1,000,000 split equally]"),
            Options.Choice<ReturnDistribution>("--distribution", "The law of the log returns. [default: gaussian]"),
            Options.Choice<DateOrder>("--dates", "The order of day, month and year, for dates that read both ways, as 01/02/2024 does."))
    {
    }

    protected override IEnumerable<string> OtherInputs(ParseResult parsed) => parsed.GetValue(holdings) is { } file ? [file] : [];

    protected override Summary Analyse(Request request, ParseResult parsed)
    {
        var prices = new PriceTable(TextFile.Read(request.File), parsed.GetValue(dates));
        Portfolio portfolio = parsed.GetValue(holdings) is { } file ? Portfolio.Read(TextFile.Read(file), prices, request.DecimalMark) : Portfolio.SplitEqually(prices);
        string[] tickers = [.. portfolio.Holdings.Select(holding => holding.Ticker)];
        PriceHistory history = prices.Shared(tickers, request.DecimalMark);
        ReturnDistribution distribution = parsed.GetValue(shape) ?? ReturnDistribution.Gaussian;
        ReturnFit fit = ReturnFit.From(history, tickers, distribution);
        var model = new PortfolioModel(portfolio.Holdings, fit.Covariance, fit.Freedom);
        if (Hedge.IsPerfect(portfolio.Holdings, fit.Covariance))
        {
            throw new InputException(parsed.GetValue(holdings) ?? request.File, "the long and short holdings cancel exactly, so VaR and expected shortfall are 0. "
                + "There are no marginal risks, since buying and selling both add risk. Change a holding to see them, or check that no prices were copied from another ticker.");
        }

        SensitivityReport report = TailRisk.Estimate(model, request);

        // The loss is linear in the holdings, so by Euler's theorem holding × marginal risk adds up to the risk.
        var ranked = (
            from holding in portfolio.Holdings
            let marginal = (Figure)report[0].Gradient[holding.Ticker]
            let shortfallMarginal = (Figure)report[1].Gradient[holding.Ticker]
            orderby holding.Value * marginal.Value descending
            select new
            {
                holding.Ticker,
                holding.Value,
                Marginal = marginal,
                Contribution = holding.Value * marginal,
                ShortfallMarginal = shortfallMarginal,
                ShortfallContribution = holding.Value * shortfallMarginal,
            }).ToList();

        Figure atRisk = report[0].Risk, shortfall = report[1].Risk;
        int decimals = Numbers.Decimals(ranked.Max(h => Math.Abs(h.ShortfallContribution.Value)), 4);
        string level = Numbers.Percent(request.Level), tail = Numbers.Percent(1 - request.Level);
        string Money(double value) => Numbers.Fixed(value, decimals);
        List<string> notes = [.. Notes(history, fit), .. portfolio.Notes, .. history.Notes], warnings = [.. portfolio.Warnings, .. fit.Warnings, .. report.Warnings];
        if (fit.Freedom is not null && portfolio.Holdings.Any(holding => holding.Value < 0))
        {
            warnings.Add("With Student log returns, a short position's expected shortfall is infinite in theory. The figure shown leaves out price jumps too rare to be sampled. VaR is not affected.");
        }

        var curve = request.WantsDensity ? TailRisk.Density(model with { WithMarginals = false }, atRisk.Value, request, warnings) : null;
        return new Summary
        {
            Title = $"Portfolio risk of {Path.GetFileName(request.File)}",
            Headlines =
            [
                new($"One-day VaR at {level}", atRisk.Format(decimals), $"The loss is larger on {tail} of days."),
                new("Expected shortfall (ES)", shortfall.Format(decimals), $"The average loss on the worst {tail} of days."),
            ],
            Caption = "Marginal risk is the risk added per unit of currency bought. A contribution is holding × marginal risk (± is a 95% interval):",
            Columns = [new("Ticker", false), new("Holding", true), new("Marginal VaR", true), new("VaR contribution", true), new("Marginal ES", true), new("ES contribution", true)],
            Rows =
            [
                .. ranked.Select(h => (string[])
                [
                    h.Ticker, Money(h.Value), Numbers.Fixed(h.Marginal.Value, 5), h.Contribution.Format(decimals),
                    Numbers.Fixed(h.ShortfallMarginal.Value, 5), h.ShortfallContribution.Format(decimals),
                ]),
                ["Total", Money(ranked.Sum(h => h.Value)), "", Money(ranked.Sum(h => h.Contribution.Value)), "", Money(ranked.Sum(h => h.ShortfallContribution.Value))],
            ],
            Notes = [.. notes, $"Method: {report.Method}"],
            Warnings = warnings,
            Tornado = new("Where the risk comes from", $"Contribution to the one-day VaR at {level}", [.. ranked.Select(h => (h.Ticker, h.Contribution))]),
            Density = curve is null ? null : new("The loss over one day", "Loss (a gain is negative)", curve, atRisk.Value, $"VaR: {Money(atRisk.Value)}"),
            Json = new
            {
                request.Level,
                Quantile = atRisk.Value,
                ExpectedShortfall = shortfall.Value,
                Contributions = ranked.ToDictionary(h => h.Ticker, h => h.Contribution.Value),
                Estimates = new { Quantile = atRisk, ExpectedShortfall = shortfall },
                Holdings = ranked,
                Distribution = distribution.ToString().ToLowerInvariant(),
                fit.Freedom,
                SharedDates = history.Days.Count,
                history.DroppedDates,
                report.Method,
                Notes = notes,
                Warnings = warnings,
            },
        };
    }

    private static string[] Notes(PriceHistory history, ReturnFit fit) =>
    [
        $"Fitted zero-mean {(fit.Freedom is double v ? $"Student ({Numbers.Fixed(v, 2)} degrees of freedom)" : "Gaussian")} log returns to "
            + $"{Numbers.Count(history.Days.Count, "date")}, {history.Days[0].Date:O} to {history.Days[^1].Date:O}.",
        $"Dropped {Numbers.Count(history.DroppedDates, "date")} on which a held ticker has no price.",
    ];
}
