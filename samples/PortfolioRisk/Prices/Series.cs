using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>Where one ticker's figures lie: a column, and the rows with their dates, oldest first.</summary>
internal sealed record Series(string Ticker, int Column, IReadOnlyList<(DateOnly Date, Row Row)> Days)
{
    private double[]? _values;

    /// <summary>Other names by which a holding may call it.</summary>
    public IReadOnlyList<string> Aliases { get; init; } = [];

    /// <summary>The cells as <see cref="NumberReader.Glance"/> gives them.</summary>
    public double[] Values => _values ??= NumberReader.Glance(Days.Select(day => day.Row[Column]));
}
