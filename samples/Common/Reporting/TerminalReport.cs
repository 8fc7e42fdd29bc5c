using Spectre.Console;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>Prints a summary. Text goes in as <see cref="Text"/>, so nothing in it is taken for markup.</summary>
public static class TerminalReport
{
    public static void Write(Summary summary, TextWriter output, bool isTerminal)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(output),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!isTerminal)
        {
            // A file or a pipe has no width, and a row that is not wrapped can be searched.
            console.Profile.Width = 1000;
        }

        var bold = new Style(decoration: Decoration.Bold);
        void Line(string text, Style? style = null) => console.Write(new Text(UserText.Printable(text) + "\n", style));

        Line(summary.Title, bold);
        foreach (Headline headline in summary.Headlines)
        {
            Line("");
            Line($"{headline.Label}: {headline.Value}", bold);
            Line(headline.Meaning);
        }

        var table = new Table().Border(TableBorder.Rounded);
        foreach (Column column in summary.Columns)
        {
            Justify alignment = column.IsNumeric ? Justify.Right : Justify.Left;
            table.AddColumn(new TableColumn(new Text(column.Heading, bold)) { Alignment = alignment });
        }

        foreach (IReadOnlyList<string> row in summary.Rows)
        {
            table.AddRow(row.Select(cell => new Text(UserText.Shorten(UserText.Printable(cell), 200))));
        }

        Line("");
        Line(summary.Caption);
        console.Write(table);
        foreach (string note in summary.Notes)
        {
            Line(note);
        }

        foreach (string warning in summary.Warnings)
        {
            Line($"Warning: {warning}", new Style(Color.Yellow));
        }
    }
}
