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

    public IReadOnlyList<Series> Tickers(Series[] plain) =>
        Stacked().Select(labels => Several(labels, Instrument.ByHeading)).FirstOrDefault(found => found is not null)
        ?? One(headings.Select(row => Named(row, columns)).Select(fields => Instrument.ByProvenHeading(fields, PriceColumns.Among(fields))))
        ?? Compound(plain)
        ?? Stacked().Concat(Joined()).Select(labels => Several(labels, ByValues)).FirstOrDefault(found => found is not null)
        ?? One([ByValues(columns)])
        ?? Plain(plain);

    private static Series[] Named(Row row, IEnumerable<Series> series) => [.. series.Select(column => column with { Ticker = row[column.Column] })];

    private Series? ByValues(IReadOnlyList<Series> fields) => Instrument.ByValues(table, fields);

    // A merged cell leaves its text in the first of its columns only.
    private static string Filled(Row row, int column) => Enumerable.Range(0, column + 1).Reverse()
        .Select(left => row[left])
        .FirstOrDefault(cell => cell.Length > 0 && !cell.StartsWith("Unnamed:", StringComparison.OrdinalIgnoreCase), "");

    private IEnumerable<Func<int, (string Ticker, string Field)>> Stacked() =>
        from tickers in headings
        from fields in headings
        where tickers != fields
        select (Func<int, (string, string)>)(column => (Filled(tickers, column), Filled(fields, column)));

    // In any language, a ticker is joined to its field at the first or the last of some mark.
    private IEnumerable<Func<int, (string Ticker, string Field)>> Joined() =>
        from mark in Joiners
        from atLast in (bool[])[true, false]
        from tickerFirst in (bool[])[true, false]
        select (Func<int, (string, string)>)(column =>
        {
            string heading = table.Header[column];
            int at = atLast ? heading.LastIndexOf(mark) : heading.IndexOf(mark);
            return at < 0 ? ("", "") : tickerFirst ? (heading[..at], heading[(at + 1)..]) : (heading[(at + 1)..], heading[..at]);
        });

    private List<Series>? Several(Func<int, (string Ticker, string Field)> label, Func<IReadOnlyList<Series>, Series?> pick, int least = 2)
    {
        var groups = columns
            .GroupBy(column => label(column.Column).Ticker, column => column with { Ticker = label(column.Column).Field }, StringComparer.OrdinalIgnoreCase)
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

    private List<Series>? Compound(Series[] plain)
    {
        foreach (Func<string, (string Ticker, string Field)> split in (Func<string, (string, string)>[])[Fields.FieldLast, Fields.FieldFirst])
        {
            // With one price for each ticker, the headings serve as they are.
            bool hasSeveral = plain.Select(column => split(column.Ticker).Ticker).Where(ticker => ticker.Length > 0).CountBy(t => t).Any(t => t.Value > 1);
            if (hasSeveral && Several(column => split(table.Header[column]), Instrument.ByHeading, least: 1) is { } found)
            {
                return found;
            }
        }

        return null;
    }

    // A download of one instrument often has its ticker only in the file's name.
    private List<Series>? One(IEnumerable<Series?> candidates)
    {
        if (candidates.FirstOrDefault(close => close is not null) is not { } close)
        {
            return null;
        }

        string ticker = Path.GetFileNameWithoutExtension(table.File);
        remarks.Notes.Add($"The prices are one instrument's, read from {InputException.Quote(close.Ticker)} and named {ticker} after the file.");
        return [close with { Ticker = ticker, Aliases = [.. OwnNames(close)] }];
    }

    private List<Series> Plain(Series[] plain)
    {
        if (plain is [var only])
        {
            return [only with { Aliases = [.. OwnNames(only), .. Fields.Named(only.Ticker) < Field.Open ? [Path.GetFileNameWithoutExtension(table.File)] : (string[])[]] }];
        }

        return [.. plain.Select(column => column with { Aliases = [Fields.FieldLast(column.Ticker).Ticker, Fields.FieldFirst(column.Ticker).Ticker] })];
    }

    // What heads the column, and any word that is the same in every row, such as a symbol.
    private IEnumerable<string> OwnNames(Series series) => table.AllColumns
        .Where(column => table.Rows.All(row => row[column] == table.Rows[0][column]) && Row.Key(table.Header[column]) is not ("currency" or "ccy"))
        .Select(column => table.Rows[0][column])
        .Concat(headings.Select(row => Filled(row, series.Column)))
        .Concat([Fields.FieldLast(series.Ticker).Ticker, Fields.FieldFirst(series.Ticker).Ticker]);
}
