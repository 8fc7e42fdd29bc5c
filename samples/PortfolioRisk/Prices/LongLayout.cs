using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>Finds the tickers of a table with one row for each date and ticker.</summary>
internal static class LongLayout
{
    private static readonly string[] Headings = ["ticker", "symbol", "tic", "permno", "code", "isin", "name"];

    /// <summary>The column that tells apart the rows of one date, or -1.</summary>
    public static int TickerColumn(Table table, IReadOnlyList<(DateOnly Date, Row Row)> days, int dates)
    {
        bool datesRepeat = days.DistinctBy(day => day.Date).Count() < days.Count;
        int Rank(int column) =>
            Array.IndexOf(Headings, Row.Key(table.Header[column])) is >= 0 and var rank ? rank : Headings.Length;
        return table.AllColumns
            .Where(column => column != dates && (datesRepeat || Rank(column) < 2))
            .Select(column =>
                (Column: column, Names: days.Select(day => day.Row[column]).ToHashSet(StringComparer.OrdinalIgnoreCase)))
            .Where(key => key.Names.Count > 1
                && (Rank(key.Column) < Headings.Length || (2 * key.Names.Count <= days.Count && key.Names.All(IsName))))

            // With a row repeated, the likeliest column is still the one to name in the error.
            .OrderByDescending(key => days.DistinctBy(day => (day.Date, day.Row[key.Column])).Count())
            .ThenBy(key => Rank(key.Column))
            .ThenBy(key => key.Names.Sum(name => name.Length))
            .Select(key => key.Column)
            .FirstOrDefault(-1);
    }

    public static IReadOnlyList<Series> Tickers(
        Table table, IReadOnlyList<(DateOnly Date, Row Row)> days, int key, int[] numeric, Remarks remarks)
    {
        if (days.FirstOrDefault(day => day.Row[key].Length == 0).Row is { } nameless)
        {
            throw table.Error(nameless, $"the ticker under {table.Describe(key)} is empty. Fill it in, or remove the row.");
        }

        var groups = days
            .GroupBy(day => day.Row[key], StringComparer.OrdinalIgnoreCase)
            .Select(group => group.ToArray())
            .ToList();
        (DateOnly Date, Row Row)[] longest = groups.MaxBy(group => group.Length)!;
        Series[] fields = [.. numeric.Except([key]).Select(column => new Series(table.Header[column], column, longest))];
        Series[] figures = PriceColumns.Among(fields);

        // A ticker's number or size is the same on every day.
        Series[] moving = [.. figures.Where(field => field.Values.Distinct().Count() > 1)];
        Series close = Instrument.ByHeading(fields) ?? Instrument.ByValues(table, fields) ?? (moving is [var only] ? only : null)
            ?? throw table.Error(table.Header, "there is a row for each date and ticker, but it is not clear which column holds "
                + "the closing prices. Head it \"close\".");
        remarks.Notes.Add(
            $"Each row is one date of the ticker under {table.Describe(key)}, with its figure under {Quote(close.Ticker)}.");
        return [.. groups.Select(group => new Series(group[0].Row[key], close.Column, group))];
    }

    // Not a time of day, which tells the rows of one date apart too.
    private static bool IsName(string text) =>
        text.Any(char.IsLetter) && !NumberReader.IsNumber(text) && !(char.IsDigit(text[0]) && text.Contains(':'));
}
