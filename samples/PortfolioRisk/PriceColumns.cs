using System.Globalization;
using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>Tells columns of prices from other numbers. A heading is seldom enough: DAY, LOW and OPEN are tickers too.</summary>
internal sealed partial class PriceColumns
{
    // A price may rise by exactly 1 a few days running, but not for this long.
    private const int ShortestCounter = 10;

    private static readonly string[] Closes = ["adjclose", "adjustedclose", "close", "closelast", "last", "price"];
    private static readonly string[] Range = ["open", "high", "low"];

    public PriceColumns(Table table, int dateColumn, DateOnly[] dates)
    {
        Row header = table.Header;
        int[] prices = [.. Enumerable.Range(0, header.Cells.Count)
            .Where(column => column != dateColumn && HoldsPrices(table, column, dates))];
        Tickers = [.. prices.Select(column => (column, header[column]))];

        // A download of one instrument has several prices a day, and its ticker only in the file's name.
        string[] keys = [.. prices.Select(column => Row.Key(header[column]))];
        bool isOneInstrument = keys.Length > 1
            && keys.Distinct().Count() == keys.Length
            && keys.All(key => Closes.Contains(key) || Range.Contains(key));
        if (isOneInstrument && Closes.FirstOrDefault(keys.Contains) is { } best)
        {
            int close = prices[Array.IndexOf(keys, best)];
            string ticker = Path.GetFileNameWithoutExtension(table.File);
            Tickers = [(close, ticker)];
            string heading = InputException.Quote(header[close]);
            Notes = [$"The prices are one instrument's, read from {heading} and named {ticker} after the file."];
        }
    }

    public IReadOnlyList<(int Column, string Ticker)> Tickers { get; }

    public IReadOnlyList<string> Notes { get; } = [];

    /// <summary>Whether these are among the headings, alone or as in "AAA.Open".</summary>
    public static bool HasOpenHighLow(IEnumerable<string> headings)
    {
        string[] words = [.. headings.SelectMany(heading => heading.Split([' ', '.', '_', '-', '(', ')']))];
        return Range.All(word => words.Contains(word, StringComparer.OrdinalIgnoreCase));
    }

    private static bool HoldsPrices(Table table, int column, DateOnly[] dates)
    {
        string heading = table.Header[column];
        if (heading.Length == 0 || OtherQuantity().IsMatch(heading) || !table.Rows.Any(row => NumberReader.IsNumber(row[column])))
        {
            return false;
        }

        long[] whole = [.. table.Rows.Select(row => WholeOrMinusOne(row[column]))];
        long[] steps = [.. whole.Zip(whole.Skip(1), (a, b) => b - a).Distinct()];
        bool counts = whole.Length >= ShortestCounter && steps is [1 or -1];
        bool isYear = whole.SequenceEqual(dates.Select(date => (long)date.Year));
        bool allWhole = !table.Rows.Where((row, i) => whole[i] < 0 && NumberReader.IsNumber(row[column])).Any();
        return !(counts || isYear || (allWhole && CounterHeading().IsMatch(Row.Key(heading))));
    }

    private static long WholeOrMinusOne(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value : -1;

    [GeneratedRegex(
        @"(?<!\p{L})(volumen?|turnover|dividends|splits|capital gains|open ?int(erest)?|market ?cap)\W*$"
        + @"|^volume[\W_]|^vol\.$|^(change|chg|returns?)\W*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex OtherQuantity();

    [GeneratedRegex("^(|no|nr|n|id|obs|row|row(no|num|number|id)|unnamed0"
        + "|year|quarter|month|week|weekday|day|dayofweek|vol|trades|shares)$")]
    private static partial Regex CounterHeading();
}
