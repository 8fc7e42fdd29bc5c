using GlrSensitivity.Estimation;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>Everything that is estimated about a portfolio's loss.</summary>
internal sealed class Assessment
{
    public Assessment(IReadOnlyList<Holding> holdings, ReturnFit fit, Request request)
    {
        var model = new PortfolioModel(holdings, fit.Covariance, fit.Freedom);
        SensitivityReport report = TailRisk.Estimate(model, request);
        (AtRisk, Shortfall, Method, Diagnostics) = (report[0].Risk, report[1].Risk, report.Method, report.Warnings);
        Holdings = [.. holdings.Select(holding => new HoldingRisk(holding, report)).OrderByDescending(h => h.Contribution.Value)];
        Backtest = new Backtest(holdings, fit, request.Level, AtRisk.Value);

        List<string> warnings = [.. Backtest.Warnings(fit.Distribution), .. PlainWords.Of(report.Warnings)];
        if (fit.Freedom is not null && holdings.Any(holding => holding.Value < 0))
        {
            warnings.Add("With Student log returns, a short position's expected shortfall is infinite in theory. "
                + "The figure shown leaves out price jumps too rare to be sampled. VaR is not affected.");
        }

        Density = request.WantsDensity
            ? TailRisk.Density(model with { WithMarginals = false }, AtRisk.Value, request, warnings)
            : null;
        Warnings = warnings;
    }

    public Figure AtRisk { get; }

    public Figure Shortfall { get; }

    /// <summary>By contribution to the value at risk.</summary>
    public IReadOnlyList<HoldingRisk> Holdings { get; }

    public Backtest Backtest { get; }

    /// <summary>Null unless a report was asked for and the loss is uncertain.</summary>
    public IReadOnlyList<(double Point, Figure Density)>? Density { get; }

    public string Method { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The library's warnings in its own words.</summary>
    public IReadOnlyList<string> Diagnostics { get; }
}
