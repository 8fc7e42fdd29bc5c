using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Reads each task's links, with the types and lags that their cells or other columns give.</summary>
internal sealed partial class LinkReader
{
    private readonly Table _table;
    private readonly NetworkColumns _network;
    private readonly LinkSyntax _syntax;
    private readonly int[] _types, _lags;
    private readonly ILookup<string, Entry> _entries;
    private readonly HashSet<string> _awaited;

    public LinkReader(Table table, NetworkColumns network)
    {
        (_table, _network) = (table, network);
        _syntax = new LinkSyntax(table.Rows.Select(row => row[network.Id]));
        int[] others = [.. table.AllColumns.Except([network.Id, .. network.Links])];
        _types = [.. others.Where(HoldsTypes)];
        _lags = [.. others.Where(HoldsLags)];
        Entry[] entries =
            [.. table.Rows.SelectMany(row => network.Links.Index().SelectMany(link => Entries(row, link.Index, link.Item)))];
        _entries = entries.ToLookup(entry => entry.After);
        _awaited = [.. entries.Select(entry => entry.Before)];
    }

    public IEnumerable<int> Columns => [.. _network.Links, .. _types, .. _lags];

    public bool HasPredecessors(Row row) => _entries.Contains(row[_network.Id]);

    public bool IsAwaited(Row row) => _awaited.Contains(row[_network.Id]);

    public bool IsLinked(Row row) => HasPredecessors(row) || IsAwaited(row);

    /// <summary>The links into a task. <paramref name="likely"/> gives the duration of which a lag may be a per cent.</summary>
    public IEnumerable<Link> Read(string id, DurationUnits units, Func<string, double> likely) => _entries[id].Select(entry =>
    {
        double lag = entry.Lag.Length == 0 ? 0 : units.Lag(entry.Row, entry.LagColumn, entry.Lag, likely(entry.Before));
        bool isLead = Key(entry.LagColumn) is "lead" or "leaddays";
        return new Link(entry.Before, entry.Type, (isLead ? -Math.Abs(lag) : lag) + 0.0);
    });

    /// <summary>Refuses links that were lost in other columns, and warns where it cannot be sure.</summary>
    public void CheckOtherColumns(int[] used, Remarks remarks)
    {
        if (_entries.Any(entries => entries.Any(entry => Proportions.HasSign(entry.Lag))))
        {
            remarks.Notes.Add("A lag in per cent was fixed at that share of the predecessor's likely duration.");
        }

        if (_table.Rows.FirstOrDefault(
            row => LinkCount(row) == 0 && _lags.Any(column => IsLag(row[column]))) is { } idle)
        {
            remarks.Warnings.Add(
                $"Row {idle.Number}: a lag with no link was ignored. Link the task to a milestone to delay its start.");
        }

        foreach (int column in _network.Links.Where(column => _table.Separator != '\t' && !_network.Links.Contains(column + 1)))
        {
            remarks.Warnings.AddRange(CheckSpill(column, nextIsUsed: used.Concat(Columns).Contains(column + 1)).Take(1));
        }
    }

    private string Key(int column) => Row.Key(_table.Header[column]);

    private int LinkCount(Row row) => _network.Links.Sum(column => _syntax.Split(row[column]).Count());

    // A "Lead" may be a person.
    private bool HoldsLags(int column) => LagHeading().IsMatch(Key(column))
        && _table.Rows.Any(row => Key(column) == "lead" ? Amount().IsMatch(row[column]) : !Row.IsBlank(row[column]));

    private static bool IsLag(string text) => !Row.IsBlank(text) && !Zero().IsMatch(text);

    // A column headed "Type" may be about something else, and one of initials may hold SS.
    private bool HoldsTypes(int column)
    {
        LinkType?[] types = [.. _table.Rows
            .SelectMany(row => ListSeparator().Split(row[column]))
            .Where(text => text.Any(char.IsLetter))
            .Select(text => LinkSyntax.TypeNamed(TypeAndLag(text).Type))];
        return TypeHeading().IsMatch(Key(column))
            ? types.Any(type => type is not null)
            : types.Contains(LinkType.FinishToStart) && !types.Contains(null);
    }

    private static (string Type, string Lag) TypeAndLag(string text) =>
        TrailingLag().Match(text) is { Success: true } lag ? (text[..lag.Index], lag.Value) : (text, "");

    private IEnumerable<Entry> Entries(Row row, int place, int column)
    {
        WrittenLink[] links = [.. _syntax.Split(row[column])];
        int typeColumn = Partner(_types, place), lagColumn = Partner(_lags, place);
        string[] types = PerLink(row, typeColumn, links.Length), lags = PerLink(row, lagColumn, links.Length);
        foreach ((int i, WrittenLink link) in links.Index())
        {
            if (row[_network.Id].Length == 0)
            {
                throw _table.Error(row,
                    $"the row with {Quote(row.Cells.First(cell => cell.Length > 0))} has links but no id. Give it one.");
            }

            if (!_syntax.IsKnown(link))
            {
                string kind = _network.AreSuccessors ? "successor" : "predecessor";
                throw _table.Error(row, $"task {Quote(row[_network.Id])} has the unknown {kind} {Quote(link.Id)}. "
                    + $"Use ids from {_table.Describe(_network.Id)}, as in \"1 2\" or \"1SS+2\", or add that task.");
            }

            (string code, string codeLag) = TypeAndLag(types[i]);
            LinkType? stated = LinkSyntax.TypeNamed(code);
            if (stated is null && !Row.IsBlank(code))
            {
                throw _table.Error(row, $"{Quote(types[i])} is not a type of link. Write FS, SS, FF or SF.");
            }

            (int Column, string Text)[] given =
                [(column, link.Lag), (typeColumn, codeLag), (lagColumn, lags[i])];
            var lag = given
                .Where(lag => IsLag(lag.Text))
                .DistinctBy(lag => Amount().Match(lag.Text).Value.TrimStart('+'))
                .ToList();
            if (lag.Count > 1 || (link.Type ?? stated) != (stated ?? link.Type))
            {
                throw _table.Error(row,
                    $"{Quote(row[column])} disagrees with the type or lag in another column. Give each once.");
            }

            (string before, string after) = _network.AreSuccessors ? (row[_network.Id], link.Id) : (link.Id, row[_network.Id]);
            (int source, string text) = lag.FirstOrDefault((column, ""));
            yield return new Entry(row, before, after, link.Type ?? stated ?? LinkType.FinishToStart, source, text);
        }
    }

    // "Lag 2" goes with "Predecessor 2", and a single "Lag" with them all.
    private int Partner(int[] columns, int place) => columns switch
    {
        [] => -1,
        _ when columns.Length == _network.Links.Length => columns[place],
        [var only] => only,
        _ => throw _table.Error(_table.Header, $"it is not clear which links {_table.Describe(columns[0])} and "
            + $"{_table.Describe(columns[1])} describe. Write types and lags with the ids, as in \"1SS+2\"."),
    };

    private string[] PerLink(Row row, int column, int count)
    {
        string[] parts = count > 1 ? ListSeparator().Split(row[column]) : [row[column]];
        return parts.Length == count ? parts
            : parts.Length == 1 ? [.. Enumerable.Repeat(parts[0], count)]
            : throw _table.Error(row, $"{Quote(row[column])} under {_table.Describe(column)} lists {parts.Length} values "
                + $"for {count} links. Give one for each link, or one for all.");
    }

    // An unquoted A,B leaves B in the next column. But that column may hold crew sizes or grades that only look like ids.
    private List<string> CheckSpill(int column, bool nextIsUsed)
    {
        int next = column + 1;
        int width = Math.Max(_table.Header.Cells.Count, _table.Rows.Min(row => row.Cells.Count));
        string heading = _table.Header[next].Length > 0 ? Quote(_table.Header[next]) : "no heading";
        int Count(Row row) => _syntax.Split(row[column]).Count();
        bool LooksLikeId(string text) =>
            NumberReader.IsNumber(text) || _syntax.ListsIds(text);
        bool hasOwnData = nextIsUsed || _table.Rows.Any(row => Count(row) == 0 && LooksLikeId(row[next]));
        var warnings = new List<string>();
        foreach (Row row in _table.Rows)
        {
            string? spilt = _syntax.Known(row[next]);
            string id = row[_network.Id];
            if (spilt is null || Count(row) != 1 || spilt == id || _entries[id].Any(entry => entry.Before == spilt))
            {
                continue;
            }

            string problem = $"{Quote(row[next])} lies beside the predecessors, under {heading}, and is a task's id. "
                + "If it is a predecessor, separate predecessors with spaces; if not, move that column.";
            if (row.Cells.Count > width || (!hasOwnData && ProseHeading().IsMatch(Key(next))))
            {
                throw _table.Error(row, problem);
            }

            if (!hasOwnData)
            {
                warnings.Add($"Row {row.Number}: {problem}");
            }
        }

        return warnings;
    }

    [GeneratedRegex("^(link|pred|predecessor|dependency|relationship|time|lead)?lag(?!e)|^lead(days)?$")]
    private static partial Regex LagHeading();

    [GeneratedRegex("type|link|relation|dependency|logic")]
    private static partial Regex TypeHeading();

    [GeneratedRegex("^$|note|comment|remark")]
    private static partial Regex ProseHeading();

    [GeneratedRegex(@"^[-+\s]*0[0.,;\s]*[\p{L}%]*$")]
    private static partial Regex Zero();

    [GeneratedRegex(@"^[-+\u2212]?\s*[0-9.,]*[0-9]")]
    private static partial Regex Amount();

    [GeneratedRegex(@"[-+]?\s*[0-9].*$")]
    private static partial Regex TrailingLag();

    [GeneratedRegex(@"\s*[;,|\n]\s*")]
    private static partial Regex ListSeparator();

    private sealed record Entry(Row Row, string Before, string After, LinkType Type, int LagColumn, string Lag);
}
