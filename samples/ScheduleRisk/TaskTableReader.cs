using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Reads a table of tasks.</summary>
internal static class TaskTableReader
{
    private const string Expected = "the columns id, name, optimistic, likely, pessimistic and predecessors";
    private const double LongestDuration = 1e12;

    private static readonly string[] Id = ["id", "taskid", "activityid", "activity", "task"];
    private static readonly string[] Name = ["name", "taskname", "activityname", "task", "activity", "description"];
    private static readonly string[] Optimistic = Spellings("optimistic", "min", "minimum", "bestcase", "best");
    private static readonly string[] Pessimistic = Spellings("pessimistic", "max", "maximum", "worstcase", "worst");

    // "Expected Dur." is Microsoft Project's likely value. A textbook's "expected time" is the mean, so it is not here.
    private static readonly string[] Likely = [.. Spellings("likely", "mostlikely", "mode"), "expecteddur"];
    private static readonly string[][] Required = [Id, Optimistic, Likely, Pessimistic];

    public static Project Read(TextFile file, DecimalMark? mark)
    {
        Table table = Table.Read(file, FindHeader, Expected);
        if (MissingColumn(table) is { } missing)
        {
            throw table.Error(table.Header, $"the header has no column {Quote(missing)}. Expected {Expected}.");
        }

        int id = table.Column(Id);
        int name = table.Column(Name.Except([Row.Key(table.Header[id])]));
        int[] points = [table.Column(Optimistic), table.Column(Likely), table.Column(Pessimistic)];
        var links = new LinkReader(table, id);
        var outline = new Outline(table, id, links);
        var units = new DurationUnits(table with { Rows = outline.Tasks }, points);
        table = units.Bare;
        var numbers = new NumberReader(table, points, mark);
        var entries = new List<(Activity, int)>();
        var likelyOnly = new List<string>();
        foreach (Row row in table.Rows)
        {
            if (row[id].Length == 0)
            {
                string firstCell = row.Cells.First(cell => cell.Length > 0);
                throw table.Error(row,
                    $"the row with {Quote(firstCell)} has no id. Give it one, or remove it if it is not a task.");
            }

            double Duration(int column, string point)
            {
                string what = $"the {point} duration";
                double days = numbers.Read(row, column, what, $"Write a number of {units.Unit}s, or 0 for a milestone.");
                if (days is < 0 or > LongestDuration)
                {
                    string fault = days < 0 ? "negative" : "too large";
                    throw table.Error(row,
                        $"{what} {Quote(row[column])} is {fault}. Write a number of {units.Unit}s from 0 to 1e12.");
                }

                return days;
            }

            double likely = Duration(points[1], "likely");
            double low = likely, high = likely;
            if (row[points[0]].Length == 0 && row[points[2]].Length == 0)
            {
                likelyOnly.Add(row[id]);
            }
            else
            {
                low = Duration(points[0], "optimistic");
                high = Duration(points[2], "pessimistic");
            }

            if (low > likely || likely > high)
            {
                throw table.Error(row, $"the durations of task {Quote(row[id])} are out of order: "
                    + $"optimistic {row[points[0]]}, likely {row[points[1]]}, pessimistic {row[points[2]]}. "
                    + "Make optimistic <= likely <= pessimistic.");
            }

            entries.Add((new Activity(row[id], row[name], low, likely, high, links.Read(row)), row.Number));
        }

        string[] warnings =
        [
            .. links.CheckOtherColumns([id, name, .. points]),
            .. outline.Warnings,
            .. units.Warnings,
            .. TotalRows.Check(file.Name, entries),
        ];
        var notes = new List<string>();
        if (likelyOnly.Count > 0)
        {
            notes.Add($"Taken as fixed, having only a likely duration: {UserText.List(likelyOnly)}.");
        }

        notes.AddRange(table.IgnoredNote([id, name, .. points, .. links.Columns, .. outline.Columns, .. units.Columns]));
        notes.AddRange(numbers.Notes);
        return new Project(Network.Sort(file.Name, entries), notes) { Unit = units.Unit, Warnings = warnings };
    }

    private static string? MissingColumn(Table table)
    {
        foreach (string[] spellings in Required)
        {
            if (table.Column(spellings) < 0)
            {
                return spellings[0];
            }
        }

        return table.Columns(LinkReader.IsHeading).Length == 0 ? "predecessors" : null;
    }

    private static string[] Spellings(params string[] points) =>
    [
        .. from point in points
           from noun in (string[])["", "duration", "dur", "time", "estimate"]
           from unit in (string[])["", "days", "hours", "weeks", "months"]
           select point + noun + unit,
    ];

    private static Row? FindHeader(IReadOnlyList<Row> rows)
    {
        string[][] sought = [Optimistic, Likely, Pessimistic, [.. Id, .. Name]];
        int Matches(Row row)
        {
            bool hasLinks = row.Cells.Select(Row.Key).Any(LinkReader.IsHeading);
            return sought.Count(keys => row.Find(keys) >= 0) + (hasLinks ? 1 : 0);
        }

        return rows.Where(row => Matches(row) >= 2).MaxBy(Matches);
    }
}
