using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Reads a table of tasks.</summary>
internal static class TaskTableReader
{
    public static Project Read(TextFile file, DecimalMark? mark, Assumptions assumptions)
    {
        var remarks = new Remarks();
        (Table table, NetworkColumns network, int name, DurationColumns durations) = TaskTable.Find(file, remarks);
        int id = network.Id;
        int[] used = [id, name, .. durations.All];
        var links = new LinkReader(table, network);
        links.CheckOtherColumns(used, remarks);
        var outline = new Outline(table, id, name, durations.Likely, links, remarks);
        table = table with { Rows = TaskRows(table with { Rows = outline.Tasks }, id, name, durations, links, remarks) };

        var risks = new RiskColumns(table, [.. used, .. links.Columns], mark, remarks);
        ProgressColumn? progress = assumptions.IgnoresProgress ? null : new(table, [.. used, .. links.Columns, .. risks.Columns]);
        int[] times = [.. risks.DelayColumns, .. progress?.TimeColumns ?? []];
        var units = new DurationUnits(table, durations, times, mark, assumptions.WorkingTime, remarks);
        List<(Activity Task, int Row)> entries = [.. table.Rows.Select(row =>
            (ReadTask(table, row, id, name, durations, units) with { Risks = risks.Read(row, units) }, row.Number))];

        ILookup<string, double> likely = entries.ToLookup(entry => entry.Task.Id, entry => entry.Task.Likely);
        double Likely(string other) => likely.Contains(other) ? likely[other].First() : double.NaN;
        entries = outline.Link(entries, task => links.Read(task, units, Likely));
        IReadOnlyList<Activity> tasks = TotalRows.Remove(file.Name, entries, durations.IsSingle, remarks);

        HashSet<string> single = [.. table.Rows.Where(row => HasOneDuration(row, durations)).Select(row => row[id])];
        if (durations.IsSingle && assumptions.Spread is null && risks.Columns.Length == 0)
        {
            throw table.Error(table.Header,
                $"each task has one duration, under {table.Describe(durations.Likely)}, and no range. "
                + "Add --spread 0.75,1.75 to let each take from 0.75 to 1.75 times as long, "
                + "or add the columns optimistic and pessimistic.");
        }

        tasks = Widen(tasks, single, assumptions.Spread, remarks);
        tasks = progress?.Apply(tasks, id, units, mark, remarks) ?? tasks;
        used = [.. used, .. links.Columns, .. outline.Columns, .. units.Columns, .. risks.Columns, progress?.Index ?? -1];
        return new Project(tasks, [.. table.Notes, .. remarks.Notes, .. table.IgnoredNote(used)])
        {
            Unit = units.Unit,
            Warnings = remarks.Warnings,
        };
    }

    // Unlinked rows with no duration are headings or remarks. A task may also have a row for each of its links.
    private static List<Row> TaskRows(Table table, int id, int name, DurationColumns durations, LinkReader links, Remarks remarks)
    {
        bool IsHeading(Row row) => durations.All.All(column => row[column].Length == 0);
        bool IsTotal(Row row) => (row[id].Length == 0 ? row.Cells : [row[id], row[name]]).Any(TotalRows.IsLabel);
        Row[] others = [.. table.Rows.Where(row => !links.IsLinked(row) && (IsHeading(row) || IsTotal(row)))];
        if (others.Length == table.Rows.Count)
        {
            throw table.Error(others[0], "no row is a task with a duration. Add the tasks.");
        }

        if (others.Length > 0)
        {
            string[] labels =
                [.. others.Select(row => row[name].Length > 0 ? row[name] : row.Cells.First(cell => cell.Length > 0))];
            remarks.Warnings.Add($"Left out as headings or totals, having no links: {UserText.List(labels)}.");
        }

        string Join(Row row, IEnumerable<int> columns) => string.Join('\0', columns.Select(column => row[column]));
        return [.. table.Rows.Except(others).GroupBy(row => Join(row, table.AllColumns.Except(links.Columns)))
            .SelectMany(same => same.DistinctBy(row => Join(row, links.Columns)).Count() == same.Count() ? same.Take(1) : same)];
    }

    private static bool HasOneDuration(Row row, DurationColumns durations) =>
        row[durations.Optimistic].Length == 0 && row[durations.Pessimistic].Length == 0;

    private static Activity ReadTask(Table table, Row row, int id, int name, DurationColumns durations, DurationUnits units)
    {
        if (row[id].Length == 0)
        {
            string firstCell = row.Cells.First(cell => cell.Length > 0);
            throw table.Error(row, $"the row with {Quote(firstCell)} has no id. Give it one, or remove it if it is not a task.");
        }

        if (HasOneDuration(row, durations))
        {
            double only = units.Read(row, durations.Likely, durations.IsSingle ? "the duration" : "the likely duration");
            return new Activity(row[id], row[name], only, only, only, []);
        }

        double low = units.Read(row, durations.Optimistic, "the optimistic duration");
        double likely = units.Read(row, durations.Likely, "the likely duration");
        double high = units.Read(row, durations.Pessimistic, "the pessimistic duration");
        if (low > likely || likely > high)
        {
            throw table.Error(row,
                $"the durations of task {Quote(row[id])} are out of order: optimistic {row[durations.Optimistic]}, "
                + $"likely {row[durations.Likely]}, pessimistic {row[durations.Pessimistic]}. "
                + "Make optimistic <= likely <= pessimistic.");
        }

        return new Activity(row[id], row[name], low, likely, high, []);
    }

    private static IReadOnlyList<Activity> Widen(
        IReadOnlyList<Activity> tasks, HashSet<string> single, Spread? spread, Remarks remarks)
    {
        string[] ids = [.. tasks.Where(task => single.Contains(task.Id) && task.Likely > 0).Select(task => task.Id)];
        if (spread is null)
        {
            if (ids.Length > 0)
            {
                remarks.Notes.Add(
                    $"Taken as fixed, having only a likely duration: {UserText.List(ids)}. Add --spread to give them a range.");
            }

            return tasks;
        }

        remarks.Notes.Add(ids.Length == 0
            ? "--spread changed nothing, since every task has its own three points."
            : $"In {Numbers.Count(ids.Length, "task")}, the one duration d became {spread}.");
        return [.. tasks.Select(task => single.Contains(task.Id) ? spread.Apply(task) : task)];
    }
}
