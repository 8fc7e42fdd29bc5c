using GlrSensitivity.Estimation;
using GlrSensitivity.Samples.Common.Reporting;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>One holding's part in the value at risk and in the expected shortfall.</summary>
internal sealed class HoldingRisk(Holding holding, SensitivityReport report)
{
    public string Ticker => holding.Ticker;

    public double Value => holding.Value;

    public Figure Marginal => report[0].Gradient[Ticker];

    // The loss is linear in the holdings, so by Euler's theorem holding × marginal risk adds up to the risk.
    public Figure Contribution => Value * Marginal;

    public Figure ShortfallMarginal => report[1].Gradient[Ticker];

    public Figure ShortfallContribution => Value * ShortfallMarginal;
}
