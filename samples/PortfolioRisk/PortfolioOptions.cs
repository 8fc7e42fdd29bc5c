using System.CommandLine;
using GlrSensitivity.Samples.Common.Running;
using GlrSensitivity.Samples.PortfolioRisk.Prices;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>The options that only this command has.</summary>
internal sealed class PortfolioOptions
{
    public Option<string?> Holdings { get; } = Options.File(
        "--holdings",
        "FILE",
        "A CSV or .xlsx of tickers with their values, shares or weights, negative if short. [default: 1,000,000 split equally]");

    public Option<ReturnDistribution?> Distribution { get; } =
        Options.Choice<ReturnDistribution>("--distribution", "The shape of the log returns. [default: gaussian]");

    public Option<DateOrder?> Dates { get; } =
        Options.Choice<DateOrder>("--dates",
            "The order of day, month and year, for dates that read both ways, as 01/02/2024 does.");

    public Option<Quotation?> Figures { get; } = Options.Choice<Quotation>(
        "--figures",
            "What FILE holds: prices, or simple or log returns, as fractions or in per cent. [default: judged from the values]");

    public Option<MinimizedRisk?> Minimize { get; } = Options.Choice<MinimizedRisk>(
        "--minimize", "Also find the long-only holdings of the same total with the least VaR or expected shortfall.");

    public Option[] All => [Holdings, Distribution, Dates, Figures, Minimize];
}
