using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Leaves out summary rows, which would count the work of the tasks under them twice, and keeps their links.</summary>
internal sealed class Outline
{
    private readonly Table _table;
    private readonly int _id, _name;
    private readonly Dictionary<string, (Row Row, Row[] Under)> _linked = [];

    public Outline(Table table, int id, int name, int likely, LinkReader links, Remarks remarks)
    {
        (_table, _id, _name) = (table, id, name < 0 ? id : name);
        int flag = table.Header.Find(["summary", "issummary", "summarytask"]);
        var hierarchy = new Hierarchy(table, id, _name, likely);
        bool IsSummary(Row row, int i) => Row.Key(row[flag]) switch
        {
            "yes" or "y" or "true" or "1" => true,
            "no" or "n" or "false" or "0" => false,
            _ => hierarchy.Under(i).Any(),
        };

        (int Index, Row Row)[] summaries = [.. table.Rows.Index().Where(entry => IsSummary(entry.Item, entry.Index))];
        Tasks = [.. table.Rows.Except(summaries.Select(summary => summary.Row))];
        if (Tasks.Count == 0)
        {
            throw table.Error(summaries[0].Row, "every row is a summary. Add the tasks under them.");
        }

        foreach ((int i, Row row) in summaries.Where(summary => links.IsLinked(summary.Row)))
        {
            Row[] under = [.. hierarchy.Under(i)];
            _linked[row[id]] = (row, hierarchy.CouldSummarise(row, under) ? under : []);
        }

        if (summaries.Length > 0)
        {
            Columns = [flag, .. hierarchy.Columns];
            remarks.Warnings.Add($"Left out as summary rows: {UserText.List([.. summaries.Select(summary => summary.Row[id])])}."
                + (_linked.Count > 0 ? " Their links apply to every task under them." : ""));
        }

        // 1.1 may be part of task 1, or merely a task added after it.
        HashSet<string> parentIds = Hierarchy.Parents(table, id);
        string[] doubtful = [.. Tasks
            .Where(row => row[likely].Length > 0)
            .Select(row => row[id])
            .Where(text => parentIds.Contains(Hierarchy.Code(text)))];
        if (doubtful.Length > 0)
        {
            remarks.Warnings.Add($"Counted as tasks, though other ids are numbered under them: {UserText.List(doubtful)}. "
                + "Remove them if they are summary rows.");
        }
    }

    public IReadOnlyList<Row> Tasks { get; }

    /// <summary>The columns that showed which rows are summaries.</summary>
    public IReadOnlyList<int> Columns { get; } = [];

    /// <summary>
    /// The tasks with their links. They inherit a summary's predecessors, and a milestone after them takes its id.
    /// </summary>
    public List<(Activity Task, int Row)> Link(
        IReadOnlyList<(Activity Task, int Row)> tasks, Func<string, IEnumerable<Link>> linksInto)
    {
        Dictionary<string, List<Link>> links = tasks
            .Select(entry => entry.Task.Id)
            .Distinct()
            .ToDictionary(id => id, id => linksInto(id).ToList());
        HashSet<string> startAwaited = [.. links.Keys.Concat(_linked.Keys)
            .SelectMany(linksInto)
            .Where(link => link.FromStart)
            .Select(link => link.Id)];
        var ends = new List<(Activity Task, int Row)>();
        foreach ((string id, (Row row, Row[] under)) in _linked)
        {
            string[] members = [.. under.Select(member => member[_id]).Where(links.ContainsKey)];
            Link[] inherited = [.. linksInto(id)];
            if (members.Length == 0 || startAwaited.Contains(id) || inherited.Any(link => link.ToFinish))
            {
                throw _table.Error(row, $"{Quote(id)} is a summary row with links that cannot be passed to the tasks under it. "
                    + "Link those tasks instead.");
            }

            Array.ForEach(members, member => links[member].AddRange(inherited));
            ends.Add((new Activity(id, row[_name], 0, 0, 0, [.. members.Select(member => new Link(member))]), row.Number));
        }

        Link[] Sorted(List<Link> list) =>
            [.. list
                .Distinct()
                .OrderBy(link => link.Id, StringComparer.Ordinal)
                .ThenBy(link => link.Type)
                .ThenBy(link => link.Lag)];
        return [.. tasks.Select(entry => (entry.Task with { Links = Sorted(links[entry.Task.Id]) }, entry.Row)), .. ends];
    }
}
