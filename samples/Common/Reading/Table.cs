using System.Text;
using CsvHelper;

namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>A delimited file or a worksheet as a header and the non-blank rows below it.</summary>
public sealed record Table(string File, char Separator, Row Header, IReadOnlyList<Row> Rows)
{
    private const string Separators = ",;\t|";

    // Enough to pass any title block, without splitting a long file once for each separator.
    private const int RowsSearched = 100;

    /// <summary>The non-blank rows above the header: titles, or further headings.</summary>
    public IReadOnlyList<Row> Above { get; init; } = [];

    /// <summary>Assumptions made in finding the table, for the user to see.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public IEnumerable<int> AllColumns => Enumerable.Range(0, Header.Cells.Count);

    /// <summary>Splits the file with the separator that gives the widest header, or takes the first sheet with one.</summary>
    /// <param name="file">The decoded file.</param>
    /// <param name="findHeader">Picks the header from the first rows, or returns null if there is none.</param>
    /// <param name="expected">What the header should look like, for the message when there is none.</param>
    /// <param name="tidy">Mends or drops rows before they are checked against the header.</param>
    public static Table Read(
        TextFile file, Func<IReadOnlyList<Row>, Row?> findHeader, string expected, Func<Table, Table>? tidy = null)
    {
        Row? HeaderOf(IEnumerable<Row> rows) => findHeader([.. rows.Take(RowsSearched)]);
        Sheet? sheet = file.Sheets.FirstOrDefault(sheet => HeaderOf(sheet.Rows) is not null);
        (char separator, Row? header) = sheet is not null ? (',', HeaderOf(sheet.Rows)) : Widest(file, findHeader);
        if (header is null)
        {
            Row? first = file.Sheets is [var firstSheet, ..]
                ? firstSheet.Rows[0]
                : Split(file, ',', strict: false).FirstOrDefault();
            string quoted = InputException.Quote(string.Join(',', first?.Cells ?? []));
            throw new InputException(file.Name, first?.Number ?? 1,
                $"found no header in or below {quoted}. Expected {expected}.");
        }

        List<Row> rows = [.. sheet?.Rows ?? Split(file, separator, strict: true)];
        var table = new Table(file.Name, separator, header, [.. rows.Where(row => row.Number > header.Number)])
        {
            Above = [.. rows.Where(row => row.Number < header.Number)],
        };
        table = sheet is null ? table : table.From(sheet, file);
        table = tidy is null || table.Rows.Count == 0 ? table : tidy(table);
        table.CheckShape();
        return table;
    }

    /// <summary>Whether <see cref="Read"/> would find a header.</summary>
    public static bool HasHeader(TextFile file, Func<IReadOnlyList<Row>, Row?> findHeader) => file.Sheets
        .Select(sheet => sheet.Rows.AsEnumerable())
        .Concat(Separators.Select(separator => Split(file, separator, strict: false)))
        .Any(rows => findHeader([.. rows.Take(RowsSearched)]) is not null);

    /// <summary>The table with a header as wide as its widest row, the new columns having no heading.</summary>
    public Table Widened()
    {
        int width = Rows.Append(Header).Max(row => row.Cells.Count);
        return this with { Header = Header with { Cells = [.. Enumerable.Range(0, width).Select(column => Header[column])] } };
    }

    /// <summary>A column's heading in quotes, or its number if it has none.</summary>
    public string Describe(int column) =>
        Header[column].Length > 0 ? InputException.Quote(Header[column]) : $"column {column + 1}";

    /// <summary>The column with one of these headings, or -1. Two columns with that heading are an error.</summary>
    public int Column(IEnumerable<string> keys)
    {
        int column = Header.Find(keys);
        if (column >= 0 && Columns(key => key == Row.Key(Header[column])).Length > 1)
        {
            throw Error(Header, $"two columns are headed {InputException.Quote(Header[column])}. Remove or rename one.");
        }

        return column;
    }

    /// <summary>The columns whose heading passes a test on its <see cref="Row.Key"/>.</summary>
    public int[] Columns(Func<string, bool> matches) =>
        [.. Enumerable.Range(0, Header.Cells.Count).Where(column => matches(Row.Key(Header[column])))];

    /// <summary>A note that names the columns other than <paramref name="used"/>, if there are any.</summary>
    public IEnumerable<string> IgnoredNote(IEnumerable<int> used)
    {
        string[] names = [.. Enumerable.Range(0, Header.Cells.Count).Except(used)
            .Where(column => Header[column].Length > 0 || Rows.Any(row => row[column].Length > 0))
            .Select(column => Header[column].Length > 0 ? Header[column] : $"column {column + 1}")];
        return names.Length > 0 ? [$"Columns ignored in {Path.GetFileName(File)}: {UserText.List(names, limit: 30)}."] : [];
    }

    public InputException Error(Row row, string problem) => new(File, row.Number, problem);

    private static (char Separator, Row? Header) Widest(TextFile file, Func<IReadOnlyList<Row>, Row?> findHeader)
    {
        (char Separator, Row? Header, bool SplitsRows) Try(char separator)
        {
            Row[] rows = [.. Split(file, separator, strict: false).Take(RowsSearched)];
            Row? header = findHeader(rows);

            // A heading may hold commas of its own, so a separator that the rows share comes first.
            bool splitsRows = header?.FilledCount > 1 && rows.Any(row => row.Number > header.Number && row.Cells.Count > 1);
            return (separator, header, splitsRows);
        }

        (char best, Row? found, _) = Separators
            .Select(Try)
            .MaxBy(candidate => (candidate.SplitsRows, candidate.Header?.FilledCount ?? 0));
        return (best, found);
    }

    // No separator can have pushed a worksheet's cell out of its column, so one beyond the header is merely a remark.
    private Table From(Sheet sheet, TextFile file)
    {
        string[] others = [.. file.Sheets.Where(other => other != sheet).Select(other => other.Name)];
        string note = $"Read the sheet {InputException.Quote(sheet.Name)} of {Path.GetFileName(File)}, "
            + $"and not {UserText.List(others)}.";
        return Widened() with { Notes = others.Length > 0 ? [note] : [] };
    }

    // A table pasted from a Markdown page keeps its code fence and the rule under its header.
    private static bool IsMarkup(Row row) =>
        row.Cells is ["```"] || row.Cells.All(cell => cell.Trim(':', '-').Length == 0);

    private void CheckShape()
    {
        if (Rows.Count == 0)
        {
            throw Error(Header, "there are no rows below this header. Add the data.");
        }

        foreach (Row row in Rows)
        {
            if (row.Cells.Skip(Header.Cells.Count).FirstOrDefault(cell => cell.Length > 0) is { } extra)
            {
                string separator = Separator == '\t' ? "a tab" : $"\"{Separator}\"";
                throw Error(row, $"{InputException.Quote(extra)} lies beyond the header's {Header.Cells.Count} columns. "
                    + $"Put quotes around any cell that contains {separator}.");
            }
        }
    }

    private static IEnumerable<Row> Split(TextFile file, char separator, bool strict)
    {
        bool badQuote = false;
        using var reader = CsvReader.FromText(file.Text, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            OnMalformedRecord = _ => badQuote = true,
        });
        for (; reader.Read(); badQuote = false)
        {
            string[] cells = [.. Enumerable.Range(0, reader.FieldCount).Select(i => reader[i].ToString().Trim().Trim('\u200B'))];
            bool isIndented = reader.RawRecord.IndexOf("  "u8) >= 0;
            string raw = isIndented ? Encoding.UTF8.GetString(reader.RawRecord) : "";
            var row = new Row((int)reader.LineNumber, cells) { Line = raw };

            // A quote inside a cell, as in 12" pipe, is harmless. One that is never closed swallows the rows below.
            if (strict && badQuote && Encoding.UTF8.GetString(reader.RawRecord).Split('\n') is [var line, _, ..])
            {
                throw new InputException(file.Name, row.Number,
                    $"a quote in {InputException.Quote(line)} is never closed. Close it or remove it.");
            }

            if (row.FilledCount > 0 && !IsMarkup(row))
            {
                yield return row;
            }
        }
    }
}
