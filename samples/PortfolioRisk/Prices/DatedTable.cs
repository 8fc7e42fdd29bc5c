using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>A table of figures by date, parted from its titles and footnotes.</summary>
internal sealed class DatedTable
{
    private const string Expected = "a date column and a column of prices for each ticker, as in date,AAA,BBB";

    private static readonly string[] DateHeadings = ["date", "dates", "tradedate", "datetime", "timestamp", "datum", "fecha"];

    private readonly DateOrder? _order;
    private readonly int[] _dateColumns;
    private readonly Dictionary<int, (DateOnly, Row)[]> _days = [];

    public DatedTable(TextFile file, DateOrder? order)
    {
        _order = order;
        Table table = Table.Read(file, FindHeader, Expected, Tidy);
        int dates = FindDates(table);

        // Rows of units or of further headings may lie between the header and the prices, and remarks below them.
        Row[] between = [.. table.Rows.TakeWhile(row => !row[dates].Any(char.IsDigit))];
        Headings = [table.Header, .. between.Take(3), .. table.Above.Reverse().Take(2)];
        Table = table with
        {
            Rows = [.. table.Rows
                .Skip(between.Length)
                .Where(row => row.Cells.Any(cell => Proportions.IsProportion(cell) || DateReader.IsWrittenDate(cell)))],
        };
        if (Table.Rows.Count == 0)
        {
            throw table.Error(table.Header, "there are no prices below this header. Add a row for each date.");
        }

        // Series pasted side by side bring their own dates, headed Date, Date.1 and so on.
        string Stem(int column) => Row.Stem(table.Header[column]);
        _dateColumns = [.. table.AllColumns.Where(column => column == dates
            || (column > dates && Stem(column) == Stem(dates)
                && (Stem(dates).Length > 0 || DateReader.IsWrittenDate(Table.Rows[0][column]))))];
    }

    public Table Table { get; }

    /// <summary>The header, and then the rows around it that may hold further headings.</summary>
    public IReadOnlyList<Row> Headings { get; }

    public IReadOnlyList<int> DateColumns => _dateColumns;

    /// <summary>The rows with the dates that go with a column, oldest first.</summary>
    public IReadOnlyList<(DateOnly Date, Row Row)> Days(int column)
    {
        int dates = _dateColumns.LastOrDefault(other => other <= column, _dateColumns[0]);
        if (!_days.TryGetValue(dates, out (DateOnly, Row)[]? days))
        {
            // One series beside others may end before they do.
            Row[] rows =
                [.. Table.Rows.Where(row => _dateColumns.Length == 1 || row[dates].Length > 0 || row[dates + 1].Length > 0)];
            _days[dates] = days =
                [.. DateReader.Read(Table with { Rows = rows }, dates, _order).Zip(rows).OrderBy(day => day.First)];
        }

        return days;
    }

    /// <summary>The table with each repeated heading told apart by the one stacked on it.</summary>
    public Table Labelled()
    {
        HashSet<string> repeated = [.. Table.Header.Cells
            .CountBy(cell => cell)
            .Where(cell => cell.Value > 1)
            .Select(cell => cell.Key)];
        string Label(string heading, int column) => repeated.Contains(heading)
            ? string.Join(' ', Headings.Select(row => row[column]).Where(cell => cell.Length > 0))
            : heading;
        return Table with { Header = Table.Header with { Cells = [.. Table.Header.Cells.Select(Label)] } };
    }

    // Titles hold dates too, so it is the column with the most.
    private static int FindDates(Table table)
    {
        Row[] top = [.. table.Rows.Take(50)];
        int Count(int column) =>
            CountsTime(table.Header, top, column) ? top.Length - 1 : top.Count(row => DateReader.IsWrittenDate(row[column]));
        int named = table.Header.Find(DateHeadings);
        return named >= 0 ? named : table.AllColumns.MaxBy(Count);
    }

    private static int DateColumn(Row row) => row.Cells.ToList().FindIndex(DateReader.IsWrittenDate);

    private static bool HasPrices(Row row) => DateColumn(row) is >= 0 and var date
        && row.Cells.Where((cell, i) => i != date && !DateReader.IsWrittenDate(cell)).Any(Proportions.IsProportion);

    private static bool IsRowOfDates(Row row) =>
        row.Cells.Count(DateReader.IsWrittenDate) is >= 3 and var dates && 2 * dates > row.FilledCount && !HasPrices(row);

    // A date column may have any heading or none, so failing a known one, the header is what precedes the first prices.
    private static Row? FindHeader(IReadOnlyList<Row> rows)
    {
        static bool HasNoRepeats(Row row) => row.Cells.Distinct().Count() == row.Cells.Count;
        static (int, bool) Fitness(Row row) =>
            (row.Cells.Skip(1).Count(cell => cell != ""), !row.Cells.Any(NumberReader.IsNumber));
        Row[] above = [.. rows.TakeWhile(row => !HasPrices(row)).Where(row => row.Cells.Count > 1 && DateColumn(row) < 0)];
        return (rows.Any(HasPrices) ? null : rows.FirstOrDefault(IsRowOfDates))
            ?? above.LastOrDefault(row => row.FilledCount > 1 && row.Find(DateHeadings) >= 0)
            ?? above.FirstOrDefault(row => PriceColumns.HasOpenHighLow(row.Cells) && HasNoRepeats(row))
            ?? (rows.Any(HasPrices) ? above.Reverse().MaxBy(Fitness) : null)
            ?? rows.FirstOrDefault(row => !DateParts(row).Contains(-1))
            ?? rows.Where((row, i) => !DateReader.IsCount(row[0]) && CountsTime(row, [.. rows.Skip(i + 1).Take(9)], 0))
                .FirstOrDefault();
    }

    private static int[] DateParts(Row header) => [header.Find(["year"]), header.Find(["month"]), header.Find(["day"])];

    // A count of days could be a price, unless it has a heading of time or keeps going one way by a few days.
    private static bool CountsTime(Row header, Row[] rows, int column)
    {
        double[] counts = NumberReader.Glance(rows.Select(row => row[column]));
        double[] steps = [.. counts.Zip(counts.Skip(1), (before, after) => after - before)];
        bool isCalendar = steps.Length >= 5
            && (steps.All(step => step is >= 1 and <= 7) || steps.All(step => -step is >= 1 and <= 7));
        return rows is [var first, ..] && DateReader.IsCount(first[column])
            && (isCalendar || Row.Words(header[column]).Any(word => word is "time" or "date" or "unix"));
    }

    private static Table Tidy(Table table)
    {
        if (IsRowOfDates(table.Header))
        {
            int names = table.AllColumns.FirstOrDefault(column => Row.Key(table.Header[column]) is "ticker" or "symbol");
            Row Turned(string first, int column, int number) => new(number, [first, .. table.Rows.Select(row => row[column])]);
            return table with
            {
                Header = Turned("date", names, table.Header.Number),
                Rows = [.. table.AllColumns.Where(column => DateReader.IsWrittenDate(table.Header[column]))
                    .Select(column => Turned(table.Header[column], column, table.Header.Number))],
                Above = [],
                Notes = [.. table.Notes, "The dates run across the top, and each row is a ticker."],
            };
        }

        int[] parts = DateParts(table.Header);
        if (!parts.Contains(-1) && table.Header.Find(DateHeadings) < 0 && !table.Rows.Any(HasPrices))
        {
            Row Joined(Row row) => row.With([parts[0]], _ => string.Join('-', parts.Select(part => row[part])));
            return table with { Header = table.Header.With([parts[0]], _ => "date"), Rows = [.. table.Rows.Select(Joined)] };
        }

        // R gives the column of row names no heading at all.
        int width = table.Header.Cells.Count;
        bool lacksFirst = table.Header.Find(DateHeadings) < 0 && table.Header[0].Length > 0
            && table.Rows.Where(HasPrices).All(row => row.Cells.Count == width + 1 && DateColumn(row) == 0)
            && table.Rows.Any(row => row[width].Length > 0);
        return lacksFirst ? table with { Header = table.Header with { Cells = ["", .. table.Header.Cells] } } : table;
    }
}
