using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>Tells columns of prices from other numbers. A heading is seldom enough: DAY, LOW and OPEN are tickers too.</summary>
internal static partial class PriceColumns
{
    // A price may rise by exactly 1 a few days running, but not for this long.
    private const int ShortestCounter = 10;

    /// <summary>Whether these are among the headings, alone or as in "AAA.Open".</summary>
    public static bool HasOpenHighLow(IEnumerable<string> headings)
    {
        string[] words = [.. headings.SelectMany(Row.Words)];
        return words.Contains("open") && words.Contains("high") && words.Contains("low");
    }

    /// <summary>The columns of prices or, if there are none or the user says so, those of returns.</summary>
    public static Series[] Among(IReadOnlyList<Series> columns, bool areReturns = false)
    {
        Series[] figures = [.. columns.Where(
            column => column.Ticker.Length > 0 && !IsCounter(column) && !OtherQuantity().IsMatch(column.Ticker))];
        if (areReturns)
        {
            return figures;
        }

        Series[] returns = [.. figures.Where(column => Shapes.AreReturns(column.Values))];

        // A risk-free rate is a return that is never negative.
        double largest = returns
            .SelectMany(column => column.Values)
            .Where(double.IsFinite)
            .Select(Math.Abs)
            .DefaultIfEmpty()
            .Max();
        bool IsRate(Series column) => !column.Values.Any(value => Math.Abs(value) > Math.Min(largest / 4, 0.1));
        Series[] rates = returns.Length > 0 ? [.. figures.Except(returns).Where(IsRate)] : [];
        Series[] prices = [.. figures.Except([.. returns, .. rates])
            .Where(column => !ReturnHeading().IsMatch(column.Ticker) && !Shapes.AreVolumes(column.Values))];
        return prices.Length > 0 ? prices : [.. figures.Intersect([.. returns, .. rates])];
    }

    private static bool IsCounter(Series column)
    {
        // A decimal mark shows a price even where the fraction is 0.
        if (!column.Days.All(
            day => day.Row[column.Column].All(char.IsAsciiDigit) || !NumberReader.IsNumber(day.Row[column.Column])))
        {
            return false;
        }

        double[] inFile = [.. column.Values.Zip(column.Days).OrderBy(cell => cell.Second.Row.Number).Select(cell => cell.First)];
        double[] steps = [.. inFile.Zip(inFile.Skip(1), (a, b) => b - a).Distinct()];
        bool counts = inFile.Length >= ShortestCounter && (steps is [1 or -1] || inFile.All(value => value == 0));
        bool isYear = column.Values.SequenceEqual(column.Days.Select(day => (double)day.Date.Year));
        return counts || isYear || CounterHeading().IsMatch(Row.Key(column.Ticker));
    }

    [GeneratedRegex(
        @"(?<!\p{L})(volumen?|turnover|dividends|splits|capital gains|open ?int(erest)?|market[ _]?caps?)\W*$"
        + @"|^volume[\W_]|^vol\.$",
        RegexOptions.IgnoreCase)]
    private static partial Regex OtherQuantity();

    [GeneratedRegex(@"^(change|chg|returns?)\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex ReturnHeading();

    [GeneratedRegex("^(|no|nr|n|id|obs|row|row(no|num|number|id)|unnamed0|time|timestamp|unix"
        + "|year|quarter|month|week|weekday|day|dayofweek|vol|trades|shares)$")]
    private static partial Regex CounterHeading();
}
