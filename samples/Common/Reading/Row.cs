using System.Text.RegularExpressions;

namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>The trimmed cells of one record, and the line of the file on which it starts.</summary>
public sealed partial record Row(int Number, IReadOnlyList<string> Cells)
{
    /// <summary>A cell, or the empty string for a column that the row lacks.</summary>
    public string this[int column] => column >= 0 && column < Cells.Count ? Cells[column] : "";

    /// <summary>The record before it was trimmed. It may be empty if no cell is indented.</summary>
    public string Line { get; init; } = "";

    public int FilledCount => Cells.Count(cell => cell.Length > 0);

    /// <summary>
    /// A heading in lower-case letters and digits, less any unit in brackets: "Most_Likely (days)" is "mostlikely".
    /// </summary>
    public static string Key(string heading) =>
        string.Concat(heading.TakeWhile(c => c is not ('(' or '[')).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>The column of the earliest of <paramref name="keys"/> that this row has as a heading, or -1.</summary>
    public int Find(IEnumerable<string> keys)
    {
        string[] headings = [.. Cells.Select(Key)];
        return keys.Select(key => Array.IndexOf(headings, key)).FirstOrDefault(column => column >= 0, -1);
    }

    /// <summary>The words of a text in lower case: "riskDays_2 (est.)" has risk, days, 2 and est.</summary>
    public static string[] Words(string text) => [.. Word().Matches(text).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>A heading's <see cref="Key"/> less any final number: "Date" and "Date.1" have the same stem.</summary>
    public static string Stem(string heading) => Key(heading).TrimEnd("0123456789".ToCharArray());

    /// <summary>The <see cref="Words"/> of a text, with one space between each.</summary>
    public static string Phrase(string text) => string.Join(' ', Words(text));

    /// <summary>Whether a cell is empty, or has only a dash or a word for nothing.</summary>
    public static bool IsBlank(string text) =>
        text.Trim('-', '–', '—').ToLowerInvariant() is "" or "n/a" or "na" or "none" or "nan";

    /// <summary>The number of spaces before a cell's text.</summary>
    public int Indent(int column)
    {
        ReadOnlySpan<char> before = Line.AsSpan(0, Math.Max(0, Line.IndexOf(this[column], StringComparison.Ordinal)));
        return before.Length - before.TrimEnd(" \u00A0").Length;
    }

    /// <summary>A copy with some cells changed.</summary>
    public Row With(IReadOnlyList<int> columns, Func<string, string> change)
    {
        string[] cells = [.. Cells];
        foreach (int column in columns.Where(column => column >= 0 && column < cells.Length))
        {
            cells[column] = change(cells[column]);
        }

        return this with { Cells = cells };
    }

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\p{Lo}+|[0-9]+")]
    private static partial Regex Word();
}
