using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>A table of tasks and the columns that every such table has. <paramref name="Name"/> may be -1.</summary>
internal sealed record TaskTable(Table Table, NetworkColumns Network, int Name, DurationColumns Durations)
{
    private const string Expected = "the columns id, name, optimistic, likely, pessimistic and predecessors";

    private static readonly string[] Names = ["name", "taskname", "activityname", "task", "activity", "description"];

    public static TaskTable Find(TextFile file, Remarks remarks)
    {
        // Every sheet and separator is tried for known headings before any is judged by its shape.
        Func<IReadOnlyList<Row>, Row?> findHeader = Table.HasHeader(file, NamedHeader) ? NamedHeader : AnyHeader;
        Table table = Table.Read(file, findHeader, Expected, all => ImpliedColumns.GatherSpill(FirstTable(all, remarks)));
        NetworkColumns network = NetworkColumns.Find(table, DurationColumns.ByHeading(table).All, remarks);
        Table? fuller = network.Links.Length == 0
            ? ImpliedColumns.FollowArrows(table, remarks)
            : ImpliedColumns.NumberRows(table, network, remarks);
        if (fuller is not null)
        {
            table = fuller;
            network = network.Links.Length == 0
                ? new NetworkColumns(0, [1], AreSuccessors: false)
                : network with { Id = 0, Links = [.. network.Links.Select(column => column + 1)] };
        }

        if (network.Id < 0 || network.Links.Length == 0)
        {
            string missing = network.Links.Length == 0 ? "predecessors" : "id";
            throw table.Error(table.Header, $"the header has no column \"{missing}\". Expected {Expected}.");
        }

        int[] taken = [network.Id, .. network.Links];
        DurationColumns durations = DurationColumns.ByHeading(table).Complete(table, taken, remarks);
        int name = table.Column(Names.Except([Row.Key(table.Header[network.Id])]));
        return new TaskTable(table, network, name >= 0 ? name : NameByValues(table, [.. taken, .. durations.All]), durations);
    }

    // A printout repeats the header on each page. Another header starts another table, such as the resources.
    private static Table FirstTable(Table table, Remarks remarks)
    {
        int id = table.Header.Find(NetworkColumns.IdHeadings);
        Row[] rows = [.. table.Rows.Where(row => !row.Cells.SequenceEqual(table.Header.Cells))];
        int end = Array.FindIndex(rows, row => id >= 0 && row[id] == table.Header[id] && !row.Cells.Any(NumberReader.IsNumber));
        if (end < 0)
        {
            return table with { Rows = rows };
        }

        remarks.Warnings.Add($"The second table, from row {rows[end].Number}, was left out.");
        return table with { Rows = rows[..end] };
    }

    // The first column of words that differ from row to row, if it comes before the durations and the links.
    private static int NameByValues(Table table, int[] taken) => table.AllColumns
        .Take(taken.Skip(1).Min())
        .Except(taken)
        .FirstOrDefault(column => table.Rows.All(row => row[column].Length == 0 || row[column].Any(char.IsLetter))
            && table.Rows.DistinctBy(row => row[column]).Count() > Math.Max(1, 0.8 * table.Rows.Count), -1);

    private static Row? NamedHeader(IReadOnlyList<Row> rows)
    {
        static int Matches(Row row) =>
            row.Cells.Where(DurationColumns.IsHeading).Select(DurationColumns.PointOf).Distinct().Count()
            + (row.Find([.. NetworkColumns.IdHeadings, .. Names]) >= 0 ? 1 : 0)
            + (row.Cells.Select(Row.Key).Any(NetworkColumns.IsLinkHeading) ? 1 : 0);

        return rows.Where(row => Matches(row) >= 2 && row.FilledCount >= 2 && !HasNumbers(row)).MaxBy(Matches);
    }

    private static Row? AnyHeader(IReadOnlyList<Row> rows) => rows.Zip(rows.Skip(1))
        .Where(pair => pair.First.FilledCount >= 3 && !HasNumbers(pair.First) && HasNumbers(pair.Second))
        .Select(pair => pair.First)
        .FirstOrDefault();

    // A Gantt chart's header ends in the numbers of its weeks.
    private static bool HasNumbers(Row row) =>
        row.Cells.Take(4).Any(cell => NumberReader.IsNumber(DurationUnits.Split(cell).Number));
}
