namespace GlrSensitivity.Samples.Common.Reading;

/// <summary>The trimmed cells of one record, and the line of the file on which it starts.</summary>
public sealed record Row(int Number, IReadOnlyList<string> Cells)
{
    /// <summary>A cell, or the empty string for a column that the row lacks.</summary>
    public string this[int column] => column >= 0 && column < Cells.Count ? Cells[column] : "";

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
}
