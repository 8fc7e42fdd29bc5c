using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.PortfolioRisk;

/// <summary>A table of prices: one column of dates, and one column for each ticker.</summary>
internal sealed class PriceTable
{
    private static readonly string[] DateHeadings = ["date", "dates", "tradedate", "datetime", "timestamp", "datum", "fecha"];

    private static readonly HashSet<string> Missing =
        new(["", "-", "--", ".", "NA", "N/A", "#N/A", "#N/A N/A", "NaN", "null", "None"], StringComparer.OrdinalIgnoreCase);

    private readonly Table _table;
    private readonly DateOnly[] _dates;
    private readonly Dictionary<string, int> _columns = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _notes;

    public PriceTable(TextFile file, DateOrder? order)
    {
        _notes = [.. file.Notes];
        Table table = Table.Read(file, FindHeader, "a date column and a column of prices for each ticker, as in date,AAA,BBB");

        // Rows of units or of further headings may lie between the header and the prices.
        _table = table with { Rows = [.. table.Rows.SkipWhile(row => !row.Cells.Any(cell => cell.Any(char.IsDigit)))] };
        if (_table.Rows.Count == 0)
        {
            throw table.Error(table.Header, "there are no prices below this header. Add a row for each date.");
        }

        int dates = table.Column(DateHeadings);
        if (dates < 0)
        {
            dates = _table.Rows.Select(DateColumn).First(column => column >= 0);
        }

        _dates = DateReader.Read(_table, dates, order);
        CheckDatesDiffer(dates);

        var columns = new PriceColumns(_table, dates, _dates);
        foreach ((int column, string ticker) in columns.Tickers)
        {
            if (!_columns.TryAdd(ticker, column))
            {
                throw table.Error(table.Header,
                    $"the ticker {Quote(ticker)} heads two columns. Keep one column of closing prices for each ticker.");
            }
        }

        if (_columns.Count == 0)
        {
            throw table.Error(table.Header,
                "no column holds prices. Add a column of numbers for each ticker, headed by its name.");
        }

        _notes.AddRange([.. columns.Notes, .. _table.IgnoredNote([dates, .. _columns.Values])]);
    }

    public string File => _table.File;

    /// <summary>The tickers that have prices, sorted so that the order of the columns cannot change the result.</summary>
    public IReadOnlyList<string> Tickers => [.. _columns.Keys.Order(StringComparer.OrdinalIgnoreCase)];

    /// <summary>Refuses to take one instrument's open, high, low and close for a portfolio.</summary>
    public void CheckEveryColumnIsATicker()
    {
        if (PriceColumns.HasOpenHighLow(_columns.Keys))
        {
            throw _table.Error(_table.Header, "Open, High and Low are one instrument's prices, not tickers. "
                + "Keep one column of closing prices for each ticker.");
        }
    }

    /// <summary>The dates on which all of <paramref name="tickers"/> have a price, oldest first.</summary>
    public PriceHistory Shared(IReadOnlyList<string> tickers, DecimalMark? mark)
    {
        int[] columns = [.. tickers.Select(ticker => _columns[ticker])];
        var numbers = new NumberReader(_table, columns, mark);
        string[] subjects = [.. tickers.Select(ticker => $"the {ticker} price")];
        double Price(Row row, int i)
        {
            const string Remedy = "Correct it, or empty the cell to drop that date.";
            double price = Missing.Contains(row[columns[i]]) ? double.NaN : numbers.Read(row, columns[i], subjects[i], Remedy);
            if (price <= 0)
            {
                throw _table.Error(row, $"{subjects[i]} {Quote(row[columns[i]])} is not positive. {Remedy}");
            }

            return price;
        }

        var days = new List<(DateOnly Date, double[] Prices)>();
        foreach ((Row row, DateOnly date) in _table.Rows.Zip(_dates))
        {
            days.Add((date, [.. columns.Select((_, i) => Price(row, i))]));
        }

        var shared = days.Where(day => !day.Prices.Any(double.IsNaN)).OrderBy(day => day.Date).ToList();
        if (shared.Count < 3)
        {
            int PriceCount(int i) => days.Count(day => !double.IsNaN(day.Prices[i]));
            int sparsest = Enumerable.Range(0, tickers.Count).MinBy(PriceCount);
            int fewest = PriceCount(sparsest);
            string remedy = fewest < days.Count
                ? $"{Quote(tickers[sparsest])} has the fewest, {fewest}: add prices, or leave it out with --holdings."
                : "Add more dates.";
            throw new InputException(File,
                $"a fit needs at least 3 dates on which every held ticker has a price, and there are {shared.Count}. {remedy}");
        }

        return new PriceHistory(shared, days.Count - shared.Count, [.. _notes, .. numbers.Notes]);
    }

    private static int DateColumn(Row row) => row.Cells.ToList().FindIndex(DateReader.IsWrittenDate);

    private static bool HasPrices(Row row)
    {
        int date = DateColumn(row);
        return date >= 0 && row.Cells.Where((_, i) => i != date).Any(NumberReader.IsNumber);
    }

    // A date column may have any heading or none, so failing a known one, the header is what precedes the first prices.
    private static Row? FindHeader(IReadOnlyList<Row> rows)
    {
        static bool HasNoRepeats(Row row) => row.Cells.Distinct().Count() == row.Cells.Count;
        Row[] above = [.. rows.TakeWhile(row => !HasPrices(row)).Where(row => row.Cells.Count > 1 && DateColumn(row) < 0)];
        return above.LastOrDefault(row => row.FilledCount > 1 && row.Find(DateHeadings) >= 0)
            ?? above.FirstOrDefault(row => PriceColumns.HasOpenHighLow(row.Cells) && HasNoRepeats(row))
            ?? (rows.Any(HasPrices) ? above.Reverse().MaxBy(row => row.FilledCount) : null);
    }

    private void CheckDatesDiffer(int column)
    {
        var seen = new Dictionary<DateOnly, int>();
        foreach ((Row row, DateOnly date) in _table.Rows.Zip(_dates))
        {
            if (!seen.TryAdd(date, row.Number))
            {
                throw _table.Error(row, $"the date {Quote(row[column])} is repeated from row {seen[date]}. "
                    + "Keep one row for each date, and one column for each ticker.");
            }
        }
    }
}
