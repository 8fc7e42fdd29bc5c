using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.PortfolioRisk.Prices;

/// <summary>Finds the tickers of a table with one row for each date. A ticker may have one column or several.</summary>
/// <param name="table">The table.</param>
/// <param name="headings">The header, and then the rows around it that may hold further headings.</param>
/// <param name="columns">Every column of numbers, named by the header.</param>
/// <param name="remarks">Receives what was assumed.</param>
internal sealed class WideLayout(Table table, IReadOnlyList<Row> headings, IReadOnlyList<Series> columns, Remarks remarks)
{
    private const string Joiners = "._ -";

    /// <summary>A column's ticker, or the empty string, and its field.</summary>
    private delegate (string Ticker, string Field) Label(int column);

    /// <summary>Headings are tried before values. If no columns belong together, the tickers are the plain ones.</summary>
    public IReadOnlyList<Series> Tickers(Series[] plain) =>
        First(Stacked(), Instrument.ByHeading)
        ?? One(headings.Select(Fielded).Select(fields => Instrument.ByProvenHeading(fields, PriceColumns.Among(fields))))
        ?? First(Compound(plain), Instrument.ByHeading, least: 1)
        ?? First(Stacked().Concat(Joined()), ByValues)
        ?? One([ByValues(columns)])
        ?? Plain(plain);

    private Series[] Fielded(Row row) => [.. columns.Select(column => column with { Ticker = row[column.Column] })];

    private Series? ByValues(IReadOnlyList<Series> fields) => Instrument.ByValues(table, fields);

    // A merged cell leaves its text in the first of its columns only.
    private static string Filled(Row row, int column) => Enumerable.Range(0, column + 1).Reverse()
        .Select(left => row[left])
        .FirstOrDefault(cell => cell.Length > 0 && !cell.StartsWith("Unnamed:", StringComparison.OrdinalIgnoreCase), "");

    private IEnumerable<Label> Stacked() =>
        from tickers in headings
        from fields in headings
        where tickers != fields
        select new Label(column => (Filled(tickers, column), Filled(fields, column)));

    // In any language, a ticker is joined to its field at the first or the last of some mark.
    private IEnumerable<Label> Joined() =>
        from mark in Joiners
        from atLast in (bool[])[true, false]
        from tickerFirst in (bool[])[true, false]
        select new Label(column =>
        {
            string heading = table.Header[column];
            int at = atLast ? heading.LastIndexOf(mark) : heading.IndexOf(mark);
            return at < 0 ? ("", "") : tickerFirst ? (heading[..at], heading[(at + 1)..]) : (heading[(at + 1)..], heading[..at]);
        });

    // With one price for each ticker, headings such as "AAA Close" serve as they are.
    private IEnumerable<Label> Compound(Series[] plain) =>
        from split in (Func<string, (string Ticker, string Field)>[])[Fields.FieldLast, Fields.FieldFirst]
        where plain.CountBy(column => split(column.Ticker).Ticker).Any(ticker => ticker.Key.Length > 0 && ticker.Value > 1)
        select new Label(column => split(table.Header[column]));

    private List<Series>? First(IEnumerable<Label> labels, Func<IReadOnlyList<Series>, Series?> pick, int least = 2) =>
        labels.Select(label => Grouped(label, pick, least)).FirstOrDefault(found => found is not null);

    private List<Series>? Grouped(Label label, Func<IReadOnlyList<Series>, Series?> pick, int least)
    {
        var groups = columns
            .Select(column => column with { Ticker = label(column.Column).Field })
            .GroupBy(column => label(column.Column).Ticker, StringComparer.OrdinalIgnoreCase)
            .Where(group => group.Key.Length > 0)
            .ToList();
        var tickers = new List<Series>();
        foreach (IGrouping<string, Series> group in groups.Count >= least ? groups : [])
        {
            if (pick([.. group]) is not { } close)
            {
                return null;
            }

            tickers.Add(close);
        }

        if (tickers.Count == 0)
        {
            return null;
        }

        string fields = UserText.List([.. tickers.Select(close => InputException.Quote(close.Ticker)).Distinct()]);
        remarks.Notes.Add($"Each ticker's prices were read from its column {fields}.");
        return [.. tickers.Zip(groups, (close, group) => close with { Ticker = group.Key })];
    }

    // A download of one instrument often has its ticker only in the file's name.
    private List<Series>? One(IEnumerable<Series?> candidates)
    {
        if (candidates.FirstOrDefault(close => close is not null) is not { } close)
        {
            return null;
        }

        string ticker = Path.GetFileNameWithoutExtension(table.File);
        remarks.Notes.Add($"The prices are one instrument's, read from {InputException.Quote(close.Ticker)} and named {ticker} "
            + "after the file.");
        return [close with { Ticker = ticker, Aliases = [.. OwnNames(close)] }];
    }

    private List<Series> Plain(Series[] plain)
    {
        if (plain is [var only])
        {
            string file = Fields.Named(only.Ticker) < Field.Open ? Path.GetFileNameWithoutExtension(table.File) : "";
            return [only with { Aliases = [.. OwnNames(only), file] }];
        }

        return [.. plain.Select(column => column with { Aliases = WithoutField(column.Ticker) })];
    }

    private static string[] WithoutField(string heading) => [Fields.FieldLast(heading).Ticker, Fields.FieldFirst(heading).Ticker];

    // What heads the column, and any word that is the same in every row, such as a symbol.
    private IEnumerable<string> OwnNames(Series series) => table.AllColumns
        .Where(column => table.Rows.All(row => row[column] == table.Rows[0][column]))
        .Where(column => Row.Key(table.Header[column]) is not ("currency" or "ccy"))
        .Select(column => table.Rows[0][column])
        .Concat(headings.Select(row => Filled(row, series.Column)))
        .Concat(WithoutField(series.Ticker));
}
