using Spectre.Console;

namespace GlrSensitivity.Samples.Common.Reporting;

/// <summary>Prints a summary. Text goes in as <see cref="Text"/>, so nothing in it is taken for markup.</summary>
public static class TerminalReport
{
    public const int TopRows = 20;

    private static readonly Style Bold = new(decoration: Decoration.Bold);

    public static void Write(Summary summary, TextWriter output, bool isTerminal, bool allRows = false)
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

        void Line(string text, Style? style = null) => console.Write(new Text(UserText.Printable(text) + "\n", style));

        Line(summary.Title, Bold);
        foreach (Headline headline in summary.Headlines)
        {
            Line("");
            Line($"{headline.Label}: {headline.Value} {headline.Error}".TrimEnd(), Bold);
            Line(headline.Meaning);
        }

        foreach (Section section in summary.Sections.Where(section => section.Rows.Count > 0))
        {
            Line("");
            Line(section.Caption);
            console.Write(Draw(section.Columns, section.Rows));
        }

        int shown = allRows ? summary.Rows.Count : TopRows;
        Line("");
        Line(summary.Caption);
        console.Write(Draw(summary.Columns, summary.Rows.Take(shown).Concat(summary.Total is null ? [] : [summary.Total])));
        if (summary.Rows.Count > shown)
        {
            Line($"These are the top {shown} of {Numbers.Count(summary.Rows.Count, "row")}. Add --all to see every one.");
        }

        foreach (string note in summary.Notes)
        {
            Line(note);
        }

        foreach (string warning in summary.Warnings)
        {
            Line($"Warning: {warning}", new Style(Color.Yellow));
        }
    }

    private static Table Draw(IReadOnlyList<Column> columns, IEnumerable<IReadOnlyList<string>> rows)
    {
        var table = new Table().Border(TableBorder.Rounded);
        foreach (Column column in columns)
        {
            Justify alignment = column.IsNumeric ? Justify.Right : Justify.Left;
            table.AddColumn(new TableColumn(new Text(column.Heading, Bold)) { Alignment = alignment });
        }

        foreach (IReadOnlyList<string> row in rows)
        {
            table.AddRow(row.Select(cell => new Text(UserText.Shorten(UserText.Printable(cell), 200))));
        }

        return table;
    }
}
