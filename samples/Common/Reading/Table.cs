using System.Text;
using CsvHelper;

namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>A delimited file as a header and the non-blank rows below it.</summary>
public sealed record Table(string File, char Separator, Row Header, IReadOnlyList<Row> Rows)
{
    private const string Separators = ",;\t|";

    // Enough to pass any title block, without splitting a long file once for each separator.
    private const int RowsSearched = 100;

    /// <summary>Splits the file with the separator that gives the widest header.</summary>
    /// <param name="file">The decoded file.</param>
    /// <param name="findHeader">Picks the header from the first rows, or returns null if there is none.</param>
    /// <param name="expected">What the header should look like, for the message when there is none.</param>
    public static Table Read(TextFile file, Func<IReadOnlyList<Row>, Row?> findHeader, string expected)
    {
        (char separator, Row? header) = Separators
            .Select(s => (Separator: s, Header: findHeader([.. Split(file, s, strict: false).Take(RowsSearched)])))
            .MaxBy(candidate => candidate.Header?.FilledCount ?? 0);
        if (header is null)
        {
            Row? first = Split(file, ',', strict: false).FirstOrDefault();
            string quoted = InputException.Quote(string.Join(',', first?.Cells ?? []));
            throw new InputException(file.Name, first?.Number ?? 1,
                $"found no header in or below {quoted}. Expected {expected}.");
        }

        // A table pasted from a Markdown page keeps its code fence.
        IEnumerable<Row> rows = Split(file, separator, strict: true)
            .Where(row => row.Number > header.Number && row.Cells is not ["```"]);
        var table = new Table(file.Name, separator, header, [.. rows]);
        table.CheckShape();
        return table;
    }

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
            var row = new Row((int)reader.LineNumber, cells);

            // A quote inside a cell, as in 12" pipe, is harmless. One that is never closed swallows the rows below.
            if (strict && badQuote && Encoding.UTF8.GetString(reader.RawRecord).Split('\n') is [var line, _, ..])
            {
                throw new InputException(file.Name, row.Number,
                    $"a quote in {InputException.Quote(line)} is never closed. Close it or remove it.");
            }

            if (row.FilledCount > 0)
            {
                yield return row;
            }
        }
    }
}
