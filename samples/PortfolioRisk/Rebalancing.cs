using GlrSensitivity.Estimation;
using GlrSensitivity.Optimization;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.PortfolioRisk;

internal enum MinimizedRisk
{
    Var,
    Es,
}

/// <summary>The long-only holdings of the same tickers and the same total that have the least risk.</summary>
internal sealed class Rebalancing
{
    private const int MostTickers = 2000;

    private readonly MinimizedRisk _measure;
    private readonly bool _converged;
    private readonly Change[] _changes;
    private readonly BeforeAndAfter _risk;

    public Rebalancing(IReadOnlyList<Holding> holdings, ReturnFit fit, MinimizedRisk measure, Assessment before, Request request)
    {
        double total = holdings.Sum(holding => holding.Value);
        if (total <= 1e-12 * holdings.Sum(holding => Math.Abs(holding.Value)) || holdings.Count > MostTickers)
        {
            throw new InputException(request.File,
                $"--minimize needs a total above 0 in at most {Numbers.Count(MostTickers, "ticker")}, and there is {Numbers.Fixed(total, 2)} "
                + $"in {Numbers.Fixed(holdings.Count, 0)}. Change the holdings, or leave --minimize out.");
        }

        // The search starts from an even split, since today's holdings may be short.
        var model = new PortfolioModel([.. holdings.Select(holding => holding with { Value = total / holdings.Count })], fit.Covariance, fit.Freedom);
        Solution best = new RiskOptimizer(new EstimatorOptions { Progress = request.Progress }).Minimize(
            model,
            measure == MinimizedRisk.Var ? RiskMeasure.Quantile(request.Level) : RiskMeasure.ExpectedShortfall(request.Level),
            [.. holdings.Select(holding => new Decision(holding.Ticker, 0, total))],
            [new LinearConstraint(holdings.ToDictionary(holding => holding.Ticker, _ => 1.0), total, total)],
            request.Token);

        _changes = [.. holdings.Select(h => new Change(h.Ticker, h.Value, best.Parameters[h.Ticker])).OrderByDescending(change => change.After)];
        Holding[] chosen = [.. holdings.Select(holding => holding with { Value = best.Parameters[holding.Ticker] })];
        SensitivityReport after = TailRisk.Estimate(model with { Holdings = chosen, WithMarginals = false }, request);
        (_measure, _converged) = (measure, best.Converged);
        _risk = new(new(before.AtRisk, before.Shortfall), new(after[0].Risk, after[1].Risk));
        Warnings = best.Converged ? [] : ["The search for the least risk did not settle, so other holdings may have less."];
    }

    public IReadOnlyList<string> Warnings { get; }

    public object Json => new { Minimized = _measure.ToString().ToLowerInvariant(), Converged = _converged, _risk.Before, _risk.After, Holdings = _changes };

    public IEnumerable<Section> Sections(int decimals)
    {
        string name = _measure == MinimizedRisk.Var ? "VaR" : "expected shortfall";
        string[] Row(Change change) =>
            [change.Ticker, .. new[] { change.Before, change.After, change.After - change.Before }.Select(value => Numbers.Fixed(value, decimals))];
        yield return new Section($"The long-only holdings of the same total with the least {name}. Returns and trading costs are not weighed:")
        {
            Columns = [new("Ticker", IsNumeric: false), new("Before", IsNumeric: true), new("After", IsNumeric: true), new("Buy", IsNumeric: true)],
            Rows = [.. _changes.Select(Row)],
        };
        yield return _risk.Table("The risk with those holdings", "VaR", "Expected shortfall", decimals);
    }

    private sealed record Change(string Ticker, double Before, double After);
}
