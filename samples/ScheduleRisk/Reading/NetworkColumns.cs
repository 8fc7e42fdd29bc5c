using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Finds the columns of ids and links: by their headings, or else as a column whose cells name another's.</summary>
/// <param name="Id">The column of ids, or -1.</param>
/// <param name="Links">The columns of links.</param>
/// <param name="AreSuccessors">Whether the links lead out of their row.</param>
internal sealed partial record NetworkColumns(int Id, int[] Links, bool AreSuccessors)
{
    public static readonly string[] IdHeadings = ["id", "taskid", "activityid", "activity", "task"];

    // Enough to recognise a column by.
    private const int RowsTried = 300;

    public static bool IsLinkHeading(string key) => Exact().IsMatch(key) || Loose().IsMatch(key) || Successors().IsMatch(key);

    /// <param name="table">The table.</param>
    /// <param name="taken">The columns known to hold something else.</param>
    /// <param name="remarks">Receives what was assumed.</param>
    public static NetworkColumns Find(Table table, IReadOnlyList<int> taken, Remarks remarks)
    {
        int named = table.Column(IdHeadings);
        Table top = table with { Rows = [.. table.Rows.Take(RowsTried)] };
        (int Column, LinkSyntax Syntax)[] ids = [.. table.AllColumns
            .Except(taken)
            .Where(column => column == named || CouldBeIds(table, column))
            .OrderByDescending(column => column == named)
            .ThenByDescending(column => IdWord().IsMatch(Row.Phrase(table.Header[column])))
            .ThenByDescending(column => table.Header[column].Length > 0)
            .Select(column => (column, new LinkSyntax(table.Rows.Select(row => row[column]))))];

        NetworkColumns? found = ByHeading(top, named, ids);
        if (found is null)
        {
            return ByValues(top, taken, ids, remarks) ?? new NetworkColumns(named, [], false);
        }

        if (found.Id >= 0 && found.Id != named)
        {
            remarks.Notes.Add($"The ids were read from {table.Describe(found.Id)}.");
        }

        return found;
    }

    private static NetworkColumns? ByHeading(Table table, int named, (int Column, LinkSyntax Syntax)[] ids)
    {
        bool IsFilled(int column) => table.Rows.Any(row => row[column].Length > 0);

        // P6's "Predecessor Details" repeats "Predecessors", with the types and lags.
        int[] links = new[]
        {
            [.. table.Columns(key => key == "predecessordetails").Where(IsFilled)],
            table.Columns(Exact().IsMatch),
            table.Columns(key => Loose().IsMatch(key) && !AboutLinks().IsMatch(key)),
        }.FirstOrDefault(columns => columns.Length > 0, []);
        int[] successors = table.Columns(key => Successors().IsMatch(key) && !AboutLinks().IsMatch(key));
        bool reversed = links.Length == 0 || (!links.Any(IsFilled) && successors.Any(IsFilled));
        links = reversed ? successors : links;
        if (links.Length == 0)
        {
            return null;
        }

        string[] cells = [.. table.Rows.SelectMany(row => links.Select(column => row[column]))];
        var scored = ids.Where(id => !links.Contains(id.Column))
            .Select(id => (id.Column, id.Syntax, Hits: cells.SelectMany(id.Syntax.Split).Count(id.Syntax.IsKnown)))
            .ToList();
        if (scored.Count == 0)
        {
            return new NetworkColumns(-1, links, reversed);
        }

        // A heading is overruled only if no link fits it: a column of row numbers would fit links to deleted tasks too.
        var best = scored[0].Column == named && scored[0].Hits > 0 ? scored[0] : scored.MaxBy(id => id.Hits);

        // Beside "Predecessors", a column of "Dependencies" that never lists ids is prose.
        int[] sure = [.. links.Where(column => Row.Key(table.Header[column]).Contains("pred", StringComparison.Ordinal))];
        bool ListsIds(int column) => table.Rows.Any(row => best.Syntax.ListsIds(row[column]));
        bool IsProse(int column) => sure.Length > 0 && !sure.Contains(column) && !ListsIds(column);
        return new NetworkColumns(best.Column, [.. links.Where(column => !IsProse(column))], reversed);
    }

    private static NetworkColumns? ByValues(
        Table table, IReadOnlyList<int> taken, (int Column, LinkSyntax Syntax)[] ids, Remarks remarks)
    {
        int[] free = [.. table.AllColumns.Except(taken).Where(column => !NotLinks().IsMatch(Row.Key(table.Header[column])))];
        foreach ((int id, LinkSyntax syntax) in ids)
        {
            var fitting = free.Except([id])
                .Select(column => (Column: column, Direction: Direction(table, id, column, syntax)))
                .Where(candidate => candidate.Direction != 0)
                .OrderBy(candidate => candidate.Direction)
                .ToList();
            if (fitting is not [(int first, int direction), ..])
            {
                continue;
            }

            // Numbered columns continue one list, however few rows reach them.
            string stem = Row.Stem(table.Header[first]);
            int[] links = [.. free.Where(column => column == first || (stem != "" && Row.Stem(table.Header[column]) == stem))];
            if (fitting.Find(other => other.Direction == direction && !links.Contains(other.Column)) is (int second, not 0))
            {
                throw table.Error(table.Header, $"{table.Describe(first)} and {table.Describe(second)} both hold ids. "
                    + "Head each column of predecessors \"predecessors\".");
            }

            bool couldBeCounts = table.Rows.All(row => row[first].All(char.IsAsciiDigit));
            (couldBeCounts ? remarks.Warnings : remarks.Notes).Add(
                $"Judging by their values, {table.Describe(id)} holds the ids and "
                + $"{string.Join(", ", links.Select(table.Describe))} the {(direction > 0 ? "successors" : "predecessors")}.");
            return new NetworkColumns(id, links, AreSuccessors: direction > 0);
        }

        return null;
    }

    // -1 if the column names predecessors, 1 if it names only later rows, and 0 if it holds no links.
    private static int Direction(Table table, int id, int column, LinkSyntax syntax)
    {
        Dictionary<string, int> rows = table.Rows.DistinctBy(row => row[id]).ToDictionary(row => row[id], row => row.Number);
        WrittenLink[][] cells = [.. table.Rows.Select(row => syntax.Split(row[column]).ToArray())];
        if (cells.All(cell => cell.Length > 0) || 4 * cells.Count(cell => cell.Length > 0) < cells.Length
            || cells.Any(cell => !cell.All(syntax.IsKnown)))
        {
            return 0;
        }

        int[] signs = [.. table.Rows
            .Zip(cells, (row, cell) => cell.Select(link => rows.GetValueOrDefault(link.Id, int.MaxValue).CompareTo(row.Number)))
            .SelectMany(sign => sign)
            .Distinct()];
        bool isTyped = cells.Any(cell => cell.Any(link => link.Type is not null));
        bool lists = isTyped || cells.Any(cell => cell.Length > 1);
        return signs switch
        {
            [1] when !isTyped => 1,
            [-1] => -1,
            _ => lists && !signs.Contains(0) ? -1 : 0,
        };
    }

    private static bool CouldBeIds(Table table, int column) =>
        2 * table.Rows.Select(row => row[column]).Where(text => text.Length > 0).Distinct().Count() > table.Rows.Count;

    [GeneratedRegex("^(immediate|other|additional|first|second|third|1st|2nd|3rd)?"
        + "(predecessors?|preds?|dependson|dependency|dependencies)(ids?)?([0-9]*|[a-d])$")]
    private static partial Regex Exact();

    [GeneratedRegex("pr[eé]d[eé]?[cs]|pr[eé]c[eé]d|prereq|^depend(?!ents)|^deps$|^after$|blockedby")]
    private static partial Regex Loose();

    [GeneratedRegex("^(immediate)?(succ?ess?or|succ?s?$|dependents|followedby|next)")]
    private static partial Regex Successors();

    [GeneratedRegex("type|lag|count|numberof|^num|^noof")]
    private static partial Regex AboutLinks();

    [GeneratedRegex(
        "parent|level|wbs|phase|group|resource|crew|worker|priority|float|slack|start|finish|^[el][sf]$|risk|lag|cost")]
    private static partial Regex NotLinks();

    [GeneratedRegex(@"\b(id|no|nr|num|number|code|key)\b")]
    private static partial Regex IdWord();
}
