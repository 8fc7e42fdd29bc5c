namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>The held tickers' prices on the dates they all share, oldest first.</summary>
internal sealed record PriceHistory(
    IReadOnlyList<(DateOnly Date, double[] Prices)> Days,
    int DroppedDates,
    IReadOnlyList<string> Notes);
