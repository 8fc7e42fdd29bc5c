namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>The held tickers' prices on the dates they all share, oldest first.</summary>
internal sealed record PriceHistory(
    IReadOnlyList<(DateOnly Date, double[] Prices)> Days,
    int DroppedDates,
    IReadOnlyList<string> Notes)
{
    /// <summary>Whether the file gave returns, which were compounded from a price of 1 on a day before the first.</summary>
    public bool IsCompounded { get; init; }

    /// <summary>The dates that the file itself has.</summary>
    public IReadOnlyList<DateOnly> Dates => [.. Days.Skip(IsCompounded ? 1 : 0).Select(day => day.Date)];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
