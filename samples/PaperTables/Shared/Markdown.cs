namespace GlrSensitivity.Experiments;

/// <summary>Prints Markdown whose columns also line up in a terminal.</summary>
internal static class Markdown
{
    public static void Heading(string title, string caption) => Console.WriteLine($"## {title}\n\n{caption}\n");

    public static void Table(string[] header, IEnumerable<string[]> rows)
    {
        string[][] body = [.. rows];
        int[] widths = [.. header.Select((_, column) => body.Prepend(header).Max(row => row[column].Length))];
        foreach (string[] row in body.Prepend(Array.ConvertAll(widths, width => new string('-', width))).Prepend(header))
        {
            Console.WriteLine($"| {string.Join(" | ", row.Zip(widths, (cell, width) => cell.PadRight(width)))} |");
        }

        Console.WriteLine();
    }
}
