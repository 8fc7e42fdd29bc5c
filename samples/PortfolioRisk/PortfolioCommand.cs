using System.CommandLine;
using GlrSensitivity.Estimation;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>Reads prices and holdings, estimates the loss and words the result.</summary>
internal sealed class PortfolioCommand(Option<string?> holdings, Option<ReturnDistribution?> shape, Option<DateOrder?> dates)
    : SampleCommand(
        "A portfolio's one-day value at risk and expected shortfall, and each holding's part in them.",
        "A CSV of daily prices: a date column, and one column a ticker.",
        example: "prices.csv",
        level: 0.99,
        holdings,
        shape,
        dates)
{
    private static readonly Column[] Columns =
    [
        new("Ticker", IsNumeric: false),
        new("Holding", IsNumeric: true),
        new("Marginal VaR", IsNumeric: true),
        new("VaR contribution", IsNumeric: true),
        new("Marginal ES", IsNumeric: true),
        new("ES contribution", IsNumeric: true),
    ];

    public PortfolioCommand()
        : this(
            Options.File(
                "--holdings",
                "FILE",
                "A CSV of ticker and value in currency, negative if short. [default: 1,000,000 split equally]"),
            Options.Choice<ReturnDistribution>("--distribution", "The law of the log returns. [default: gaussian]"),
            Options.Choice<DateOrder>(
                "--dates",
                "The order of day, month and year, for dates that read both ways, as 01/02/2024 does."))
    {
    }

    protected override IEnumerable<string> OtherInputs(ParseResult parsed) => parsed.GetValue(holdings) is { } file ? [file] : [];

    protected override Summary Analyse(Request request, ParseResult parsed)
    {
        var prices = new PriceTable(TextFile.Read(request.File), parsed.GetValue(dates));
        string? holdingsFile = parsed.GetValue(holdings);
        Portfolio portfolio = holdingsFile is null
            ? Portfolio.SplitEqually(prices)
            : Portfolio.Read(TextFile.Read(holdingsFile), prices, request.DecimalMark);
        string[] tickers = [.. portfolio.Holdings.Select(holding => holding.Ticker)];
        PriceHistory history = prices.Shared(tickers, request.DecimalMark);
        ReturnDistribution distribution = parsed.GetValue(shape) ?? ReturnDistribution.Gaussian;
        ReturnFit fit = ReturnFit.From(history, tickers, distribution);
        var model = new PortfolioModel(portfolio.Holdings, fit.Covariance, fit.Freedom);
        if (Hedge.IsPerfect(portfolio.Holdings, fit.Covariance))
        {
            throw new InputException(holdingsFile ?? request.File,
                "the long and short holdings cancel exactly, so VaR and expected shortfall are 0. "
                + "There are no marginal risks, since buying and selling both add risk. "
                + "Change a holding to see them, or check that no prices were copied from another ticker.");
        }

        SensitivityReport report = TailRisk.Estimate(model, request);
        Figure atRisk = report[0].Risk;
        Figure shortfall = report[1].Risk;
        List<HoldingRisk> ranked = [.. portfolio.Holdings
            .Select(holding => new HoldingRisk(holding, report))
            .OrderByDescending(h => h.Contribution.Value)];

        List<string> notes = [.. Notes(history, fit), .. portfolio.Notes, .. history.Notes];
        List<string> warnings = [.. portfolio.Warnings, .. fit.Warnings, .. report.Warnings];
        if (fit.Freedom is not null && portfolio.Holdings.Any(holding => holding.Value < 0))
        {
            warnings.Add("With Student log returns, a short position's expected shortfall is infinite in theory. "
                + "The figure shown leaves out price jumps too rare to be sampled. VaR is not affected.");
        }

        int decimals = Numbers.Decimals(ranked.Max(h => Math.Abs(h.ShortfallContribution.Value)), digits: 4);
        DensityChart? density = null;
        if (request.WantsDensity
            && TailRisk.Density(model with { WithMarginals = false }, atRisk.Value, request, warnings) is { } curve)
        {
            string label = $"VaR: {Numbers.Fixed(atRisk.Value, decimals)}";
            density = new DensityChart("The loss over one day", "Loss (a gain is negative)", curve, atRisk.Value, label);
        }

        string level = Numbers.Percent(request.Level);
        string tail = Numbers.Percent(1 - request.Level);
        return new Summary
        {
            Title = $"Portfolio risk of {Path.GetFileName(request.File)}",
            Headlines =
            [
                new($"One-day VaR at {level}", atRisk.Format(decimals), $"The loss is larger on {tail} of days."),
                new("Expected shortfall (ES)", shortfall.Format(decimals), $"The average loss on the worst {tail} of days."),
            ],
            Caption = "Marginal risk is the risk added per unit of currency bought. "
                + "A contribution is holding × marginal risk (± is a 95% interval):",
            Columns = Columns,
            Rows = [.. ranked.Select(h => HoldingRow(h, decimals)), TotalRow(ranked, decimals)],
            Notes = [.. notes, $"Method: {report.Method}"],
            Warnings = warnings,
            Tornado = new(
                "Where the risk comes from",
                $"Contribution to the one-day VaR at {level}",
                [.. ranked.Select(h => (h.Ticker, h.Contribution))]),
            Density = density,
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

    private static string[] HoldingRow(HoldingRisk holding, int decimals) =>
    [
        holding.Ticker,
        Numbers.Fixed(holding.Value, decimals),
        Numbers.Fixed(holding.Marginal.Value, 5),
        holding.Contribution.Format(decimals),
        Numbers.Fixed(holding.ShortfallMarginal.Value, 5),
        holding.ShortfallContribution.Format(decimals),
    ];

    private static string[] TotalRow(List<HoldingRisk> ranked, int decimals)
    {
        string Total(Func<HoldingRisk, double> part) => Numbers.Fixed(ranked.Sum(part), decimals);
        string atRisk = Total(h => h.Contribution.Value);
        string shortfall = Total(h => h.ShortfallContribution.Value);
        return ["Total", Total(h => h.Value), "", atRisk, "", shortfall];
    }

    private static string[] Notes(PriceHistory history, ReturnFit fit)
    {
        string law = fit.Freedom is double v ? $"Student ({Numbers.Fixed(v, 2)} degrees of freedom)" : "Gaussian";
        string period = $"{history.Days[0].Date:O} to {history.Days[^1].Date:O}";
        return
        [
            $"Fitted zero-mean {law} log returns to {Numbers.Count(history.Days.Count, "date")}, {period}.",
            $"Dropped {Numbers.Count(history.DroppedDates, "date")} on which a held ticker has no price.",
        ];
    }
}
