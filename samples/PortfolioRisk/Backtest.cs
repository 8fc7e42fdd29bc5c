using GlrSensitivity.Samples.Common.Reporting;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>What today's holdings would have lost on each past day, set against the model's value at risk.</summary>
internal sealed class Backtest
{
    private const double Unlikely = 0.05;

    private readonly double _level;

    public Backtest(IReadOnlyList<Holding> holdings, ReturnFit fit, double level, double atRisk)
    {
        _level = level;
        Losses = [.. fit.Returns.Select(day =>
            (day.Date, holdings.Zip(day.LogReturns, (holding, x) => holding.Value * (1 - Math.Exp(x))).Sum()))];

        // Linear between the ordered losses, as in NumPy, R and Excel's PERCENTILE.
        Quantile = Losses.Select(day => day.Loss).QuantileCustom(level, QuantileDefinition.R7);
        Exceedances = Losses.Count(day => day.Loss > atRisk);
    }

    public IReadOnlyList<(DateOnly Date, double Loss)> Losses { get; }

    /// <summary>The historical value at risk.</summary>
    public double Quantile { get; }

    public int Exceedances { get; }

    public double Expected => Losses.Count * (1 - _level);

    public string Rate => Numbers.Fixed(100.0 * Exceedances / Losses.Count, 1) + "%";

    /// <summary>Warns of a count that the model would give less than one time in twenty.</summary>
    public IEnumerable<string> Warnings(ReturnDistribution distribution)
    {
        string seen = $"The loss exceeded the model's VaR on {Rate} of past days, not {Numbers.Percent(1 - _level)}";
        if (Exceedances > 0 && 1 - Binomial.CDF(1 - _level, Losses.Count, Exceedances - 1) < Unlikely)
        {
            yield return $"{seen}, so the model understates this risk."
                + (distribution == ReturnDistribution.Gaussian ? " Try --distribution student." : "");
        }
        else if (Binomial.CDF(1 - _level, Losses.Count, Exceedances) < Unlikely)
        {
            yield return $"{seen}, so the model overstates this risk.";
        }
    }
}
