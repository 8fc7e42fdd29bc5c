using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Reads a table of tasks.</summary>
internal static class TaskTableReader
{
    private const string Expected = "the columns id, name, optimistic, likely, pessimistic and predecessors";
    private const double LongestDuration = 1e12;

    private static readonly string[] Id = ["id", "taskid", "activityid"];
    private static readonly string[] Name = ["name", "taskname", "activityname", "task", "activity", "description"];
    private static readonly string[] Optimistic = ["optimistic", "optimisticduration", "min", "minimum"];
    private static readonly string[] Likely = ["likely", "mostlikely", "likelyduration", "mostlikelyduration", "mode"];
    private static readonly string[] Pessimistic = ["pessimistic", "pessimisticduration", "max", "maximum"];
    private static readonly string[] Predecessors = ["predecessors", "predecessor", "dependson", "dependencies"];
    private static readonly string[][] Required = [Id, Optimistic, Likely, Pessimistic, Predecessors];

    public static Project Read(TextFile file, DecimalMark? mark)
    {
        Table table = Table.Read(file, FindHeader, Expected);
        if (Required.FirstOrDefault(keys => table.Column(keys) < 0) is { } missing)
        {
            throw table.Error(table.Header, $"the header has no column {Quote(missing[0])}. Expected {Expected}.");
        }

        int id = table.Column(Id), name = table.Column(Name), predecessors = table.Column(Predecessors);
        int[] points = [table.Column(Optimistic), table.Column(Likely), table.Column(Pessimistic)];
        var numbers = new NumberReader(table, points, mark);
        ILookup<string, string> ids = table.Rows.Select(row => row[id]).ToLookup(text => text, StringComparer.OrdinalIgnoreCase);
        var entries = new List<(Activity, int)>();
        var likelyOnly = new List<string>();
        foreach (Row row in table.Rows)
        {
            if (row[id].Length == 0)
            {
                throw table.Error(row, $"the row with {Quote(row.Cells.First(cell => cell.Length > 0))} has no id. Give it one, or remove it if it is not a task.");
            }

            // A row of column sums would pass for one very long task.
            if (Row.Key(row[id]) is "total" or "totals" or "grandtotal" or "sum" && row[predecessors].Length == 0)
            {
                throw table.Error(row, $"{Quote(row[id])} looks like a row of totals. Remove it, or give the task another id.");
            }

            // An unquoted "A,B" spills into the next column, and B would be lost if that column has no heading.
            if (table.Header[predecessors + 1].Length == 0 && row[predecessors + 1] is { Length: > 0 } spilt && ids.Contains(spilt))
            {
                throw table.Error(row, $"{Quote(spilt)} lies beside the predecessors, under no heading. Separate predecessors with spaces.");
            }

            double Duration(int column, string point)
            {
                double days = numbers.Read(row, column, $"the {point} duration", "Write a number of days, or 0 for a milestone.");
                return days is >= 0 and <= LongestDuration
                    ? days
                    : throw table.Error(row, $"the {point} duration {Quote(row[column])} is {(days < 0 ? "negative" : "too large")}. Write a number of days from 0 to 1e12.");
            }

            double likely = Duration(points[1], "likely"), low = likely, high = likely;
            if (row[points[0]].Length == 0 && row[points[2]].Length == 0)
            {
                likelyOnly.Add(row[id]);
            }
            else
            {
                (low, high) = (Duration(points[0], "optimistic"), Duration(points[2], "pessimistic"));
            }

            if (low > likely || likely > high)
            {
                throw table.Error(row, $"the durations of task {Quote(row[id])} are out of order: optimistic {row[points[0]]}, likely {row[points[1]]}, "
                    + $"pessimistic {row[points[2]]}. Make optimistic <= likely <= pessimistic.");
            }

            string[] before = [.. SplitIds(row[predecessors], ids).Distinct().Order(StringComparer.Ordinal)];
            entries.Add((new Activity(row[id], row[name], low, likely, high, before), row.Number));
        }

        string[] notes = likelyOnly.Count > 0 ? [$"Taken as fixed, having only a likely duration: {UserText.List(likelyOnly)}."] : [];
        return new Project(Network.Sort(file.Name, entries), [.. notes, .. numbers.Notes]);
    }

    private static Row? FindHeader(IReadOnlyList<Row> rows)
    {
        static int Matches(Row row) => Required.Append(Name).Count(keys => row.Find(keys) >= 0);
        return rows.Where(row => Matches(row) >= 2).MaxBy(Matches);
    }

    // Ids may themselves hold spaces or commas, so text is split only as far as it must be to give known ids.
    private static IEnumerable<string> SplitIds(string text, ILookup<string, string> ids)
    {
        if (text.Length == 0)
        {
            return [];
        }

        if (ids.Contains(text))
        {
            return [ids[text].Count() == 1 ? ids[text].First() : text];
        }

        foreach (char[] separators in (char[][])[[';', '|', '\n'], [','], [' ', '\t', '\u00A0']])
        {
            if (text.IndexOfAny(separators) >= 0)
            {
                return text.Split(separators, StringSplitOptions.TrimEntries).SelectMany(part => SplitIds(part, ids));
            }
        }

        return text.ToLowerInvariant() switch
        {
            "-" or "–" or "—" or "none" or "n/a" => [],

            // A column of whole numbers with gaps comes back from pandas as 1.0, 2.0.
            [.. var whole, '.', '0'] when ids.Contains(whole) => [whole],
            _ => [text],
        };
    }
}
