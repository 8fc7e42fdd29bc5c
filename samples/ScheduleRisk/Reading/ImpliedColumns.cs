using System.Globalization;
using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Writes out the ids or the predecessors that a table only implies.</summary>
internal static partial class ImpliedColumns
{
    private static readonly (string Tail, string Head)[] Nodes = [("i", "j"), ("from", "to"), ("tail", "head"), ("start", "end")];

    /// <summary>Unquoted predecessors at the end of a row, as in B,2,C,D, gathered into their column.</summary>
    public static Table GatherSpill(Table table)
    {
        int last = table.AllColumns.Last(column => table.Header[column].Length > 0);
        int id = table.Header.Find(NetworkColumns.IdHeadings);
        var syntax = new LinkSyntax(table.Rows.Select(row => row[Math.Max(id, 0)]));
        string[] Spill(Row row) => [.. row.Cells.Skip(last + 1).Where(cell => cell.Length > 0)];
        bool Continues(Row row) => Spill(row).Length == 0 || Spill(row).Append(row[last]).All(syntax.ListsIds);
        if (!NetworkColumns.IsLinkHeading(Row.Key(table.Header[last]))
            || table.Rows.All(row => Spill(row).Length == 0)
            || !table.Rows.All(Continues))
        {
            return table;
        }

        Row Gather(Row row) =>
            row with { Cells = [.. row.Cells.Take(last), string.Join(';', row.Cells.Skip(last).Where(c => c != ""))] };
        string note = $"The ids to the right of {table.Describe(last)} were read as part of that column.";
        return table with { Rows = [.. table.Rows.Select(Gather)], Notes = [.. table.Notes, note] };
    }

    /// <summary>The table with its rows numbered from 1 as ids, if its links are such numbers and fit no column.</summary>
    public static Table? NumberRows(Table table, NetworkColumns columns, Remarks remarks)
    {
        string[] numbers = [.. table.Rows.Select((_, i) => (i + 1).ToString(CultureInfo.InvariantCulture))];
        string[] cells = [.. table.Rows.SelectMany(row => columns.Links.Select(column => row[column]))];
        LinkSyntax byNumber = new(numbers), byId = new(table.Rows.Select(row => row[columns.Id]));
        if (cells.SelectMany(byId.Split).Any(byId.IsKnown)
            || table.Rows.Any(row => NumberReader.IsNumber(row[columns.Id]))
            || !byNumber.ListsIds(string.Join(';', cells)))
        {
            return null;
        }

        remarks.Warnings.Add("No column holds the numbers that the links use, so the tasks were numbered from 1 in the order "
            + "of the rows. Add an id column if rows were sorted, hidden or left blank.");
        return Prepend(table, ["id"], i => [numbers[i]]);
    }

    /// <summary>The table with predecessors, if its activities are arrows between numbered events.</summary>
    public static Table? FollowArrows(Table table, Remarks remarks)
    {
        // A bare "Start" and "End" are times.
        int Headed(string end) => table.Header.Find(
            (end is "start" or "end" ? ["node", "event"] : (string[])["", "node", "event", "task"]).Select(noun => end + noun));
        IEnumerable<(string Tail, string Head)[]> headed = Nodes
            .Select(names => (Tail: Headed(names.Tail), Head: Headed(names.Head)))
            .Select(pair => table.Rows.Select(row => (row[pair.Tail], row[pair.Head])).ToArray());
        IEnumerable<(string Tail, string Head)[]> joined = table.AllColumns.Take(2).Select(column => table.Rows
            .Select(row => Arrow().Match(row[column]).Groups)
            .Select(groups => (groups[1].Value, groups[2].Value))
            .ToArray());
        static bool Rises((string Tail, string Head) arrow) =>
            int.TryParse(arrow.Tail, out int tail) && int.TryParse(arrow.Head, out int head) && tail < head;
        if (headed.Concat(joined).FirstOrDefault(candidate => candidate.All(Rises)) is not { } arrows)
        {
            return null;
        }

        static string Id((string Tail, string Head) arrow) => $"{arrow.Tail}-{arrow.Head}";
        ILookup<string, string> into = arrows.ToLookup(arrow => arrow.Head, Id);
        remarks.Notes.Add("Each activity was read as an arrow between two events. It follows those that end where it starts.");
        return Prepend(table, ["id", "predecessors"], i => [Id(arrows[i]), string.Join(';', into[arrows[i].Tail])]);
    }

    private static Table Prepend(Table table, string[] headings, Func<int, string[]> cells) => table with
    {
        Header = table.Header with
        {
            Cells = [.. headings, .. table.Header.Cells.Select(cell => Row.Key(cell) == "id" ? "name" : cell)],
        },
        Rows = [.. table.Rows.Select((row, i) => row with { Cells = [.. cells(i), .. row.Cells] })],
    };

    [GeneratedRegex(@"^\(?([0-9]+)\s*(?:[-–,→]|->)\s*([0-9]+)\)?$")]
    private static partial Regex Arrow();
}
