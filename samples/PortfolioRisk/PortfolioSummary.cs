using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;
using GlrSensitivity.Samples.PortfolioRisk.Holdings;
using GlrSensitivity.Samples.PortfolioRisk.Prices;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>Words an assessment for the terminal, the page and JSON.</summary>
internal sealed class PortfolioSummary(Portfolio portfolio, PriceHistory history, ReturnFit fit, Assessment risk, Request request)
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

    private readonly int _decimals = Numbers.Decimals(risk.Holdings.Max(h => Math.Abs(h.ShortfallContribution.Value)), digits: 4);
    private readonly string _level = Numbers.Percent(request.Level), _tail = Numbers.Percent(1 - request.Level);

    public Rebalancing? LeastRisk { get; init; }

    public Summary Build()
    {
        string[] notes = [.. Notes(), .. portfolio.Notes, .. history.Notes];
        string[] warnings = [.. portfolio.Warnings, .. history.Warnings, .. fit.Warnings, .. risk.Warnings, .. LeastRisk?.Warnings ?? []];
        string atRisk = $"VaR: {Money(risk.AtRisk.Value)}";
        var past = new HistoryChart(
            "Past losses against the VaR",
            "Loss",
            $"What today's holdings would have lost on each past day. The dots are the days above the model's {atRisk}.",
            risk.Backtest.Losses,
            risk.AtRisk.Value);
        return new Summary
        {
            Title = $"Portfolio risk of {Path.GetFileName(request.File)}",
            Headlines = [.. Headlines()],
            Sections = [new Section("") { Charts = [past] }, .. LeastRisk?.Sections(_decimals) ?? []],
            Caption = "Marginal risk is the risk added per unit of currency bought. "
                + "A contribution is holding × marginal risk (± is simulation error):",
            Columns = Columns,

            // By size, so that a large hedge is among the top rows.
            Rows = [.. risk.Holdings.OrderByDescending(h => Math.Abs(h.Contribution.Value)).Select(Row)],
            Total = ["Total", Sum(h => h.Value), "", Sum(h => h.Contribution.Value), "", Sum(h => h.ShortfallContribution.Value)],
            Notes = notes,
            Warnings = warnings,
            Tornado = new(
                "Where the risk comes from", "Contribution to VaR", [.. risk.Holdings.Select(h => (h.Ticker, h.Contribution))])
            {
                Meaning = $"Each holding's part in the one-day VaR at {_level}; a hedge's is negative.",
            },
            Density = risk.Density is not { } curve
                ? null
                : new DensityChart("The loss over one day", "Loss (a gain is negative)", curve, risk.AtRisk.Value, atRisk),
            Json = Json(notes, warnings),
        };
    }

    private string Money(double value) => Numbers.Fixed(value, _decimals);

    private string Sum(Func<HoldingRisk, double> part) => Money(risk.Holdings.Sum(part));

    private IEnumerable<Headline> Headlines()
    {
        Backtest test = risk.Backtest;
        yield return Headline.Of(
            $"One-day VaR at {_level}", risk.AtRisk, _decimals, "", $"In the model, the loss is larger on {_tail} of days.");
        yield return Headline.Of(
            "Expected shortfall (ES)", risk.Shortfall, _decimals, "", "The model's average loss on those days.");
        yield return new Headline($"Historical VaR at {_level}", Money(test.Quantile),
            $"From what these holdings would have lost on {Numbers.Count(test.Losses.Count, "past day")}"
            + (test.Expected < 1 ? ", which are too few for this level." : "."));
        yield return new Headline(
            "Days over the model's VaR",
            $"{Numbers.Fixed(test.Exceedances, 0)} of {Numbers.Fixed(test.Losses.Count, 0)} ({test.Rate})",
            $"A model that fits would have about {Numbers.Fixed(test.Expected, 1)} ({_tail}).");
    }

    private string[] Row(HoldingRisk holding) =>
    [
        holding.Ticker,
        Money(holding.Value),
        Numbers.Fixed(holding.Marginal.Value, 5),
        holding.Contribution.Format(_decimals),
        Numbers.Fixed(holding.ShortfallMarginal.Value, 5),
        holding.ShortfallContribution.Format(_decimals),
    ];

    private IEnumerable<string> Notes()
    {
        string law = fit.Freedom is double v ? $"Student ({Numbers.Fixed(v, 2)} degrees of freedom)" : "Gaussian";
        IReadOnlyList<DateOnly> dates = history.Dates;
        yield return $"Fitted zero-mean {law} log returns to {Numbers.Count(dates.Count, "date")}, {dates[0]:O} to "
            + $"{dates[^1]:O}.";
        if (history.DroppedDates > 0)
        {
            yield return $"Dropped {Numbers.Count(history.DroppedDates, "date")} on which a held ticker has no price.";
        }
    }

    private object Json(string[] notes, string[] warnings) => new
    {
        request.Level,
        Quantile = risk.AtRisk.Value,
        ExpectedShortfall = risk.Shortfall.Value,
        Historical = new
        {
            risk.Backtest.Quantile,
            Days = risk.Backtest.Losses.Count,
            risk.Backtest.Exceedances,
            ExpectedExceedances = risk.Backtest.Expected,
        },
        Contributions = risk.Holdings.ToDictionary(h => h.Ticker, h => h.Contribution.Value),
        Estimates = new { Quantile = risk.AtRisk, ExpectedShortfall = risk.Shortfall },
        risk.Holdings,
        LeastRisk = LeastRisk?.Json,
        Distribution = fit.Distribution.ToString().ToLowerInvariant(),
        fit.Freedom,
        SharedDates = history.Dates.Count,
        history.DroppedDates,
        risk.Method,
        risk.Diagnostics,
        Notes = notes,
        Warnings = warnings,
    };
}
