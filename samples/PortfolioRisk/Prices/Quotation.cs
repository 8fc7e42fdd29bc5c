using GlrSensitivity.Samples.Common.Reading;
using MathNet.Numerics.Statistics;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>What a table's figures are, as --figures names it.</summary>
internal enum Quotation
{
    Prices,
    Returns,
    Percent,
    Log,
    LogPercent,
}

/// <summary>Tells prices from returns, and returns in per cent from fractions.</summary>
internal static class Quotations
{
    // A daily move of 10% is beyond nearly any asset, and one of 0.3% is below nearly any but bonds and currencies.
    private const double LargestFraction = 0.1, LeastPercent = 0.3;

    public static Quotation Recognise(Table table, IReadOnlyList<Series> tickers)
    {
        if (2 * tickers.Count(series => Shapes.AreReturns(series.Values)) < tickers.Count)
        {
            return Quotation.Prices;
        }

        string[] headings = [.. tickers.Select(series => table.Header[series.Column])];
        bool SaysLog(string text) => Row.Words(text).Any(word => word is "log" or "logret" or "logreturn" or "logreturns");
        bool isLog = headings.All(SaysLog)
            || table.Above.SelectMany(row => row.Cells).Append(Path.GetFileName(table.File)).Any(SaysLog);
        double move = tickers.Select(series => series.Values.Where(double.IsFinite).RootMeanSquare()).Median();

        // pandas calls a fraction "pct_change", so a heading settles only a doubtful case.
        bool inPercent = move > LeastPercent || (headings.All(Proportions.SaysPercent) && move > LargestFraction);
        bool hasSigns = tickers.Any(series => series.Days.Any(day => Proportions.HasSign(day.Row[series.Column])));
        if (!hasSigns && !inPercent && move > LargestFraction)
        {
            throw new InputException(table.File,
                $"the figures are returns of about {move:0.00}, which could be {100 * move:0}% or "
                + $"{move:0.00}%. Add --figures returns for the first, or --figures percent for the second.");
        }

        return (isLog, inPercent || hasSigns) switch
        {
            (false, false) => Quotation.Returns,
            (false, true) => Quotation.Percent,
            (true, false) => Quotation.Log,
            (true, true) => Quotation.LogPercent,
        };
    }

    public static bool IsPercent(this Quotation quotation) => quotation is Quotation.Percent or Quotation.LogPercent;

    public static bool IsLog(this Quotation quotation) => quotation is Quotation.Log or Quotation.LogPercent;
}
