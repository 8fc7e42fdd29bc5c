using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Finds the rows under each row: by outline level, WBS code, parent or indentation.</summary>
internal sealed class Hierarchy
{
    private readonly Table _table;
    private readonly int _id, _name, _likely, _level, _code, _parent;
    private readonly HashSet<string> _parentCodes;
    private readonly ILookup<string, Row> _children;

    public Hierarchy(Table table, int id, int name, int likely)
    {
        (_table, _id, _name, _likely) = (table, id, name, likely);
        _level = table.Header.Find(["outlinelevel"]);
        _code = table.Header.Find(["wbs", "wbscode", "wbsid", "outlinenumber"]);
        _parent = table.Header.Find(["parent", "parentid", "parenttask", "parenttaskid"]);
        _children = table.Rows.Where(row => row[_parent].Length > 0 && row[_parent] != row[id]).ToLookup(row => row[_parent]);

        // A code that several rows share names the part of the project that they belong to, as in P6.
        _parentCodes = Parents(table, _code);
        _parentCodes.ExceptWith(table.Rows.CountBy(row => Code(row[_code])).Where(code => code.Value > 1).Select(c => c.Key));
    }

    public int[] Columns => [_level, _code, _parent];

    /// <summary>The codes in a column that others are numbered under.</summary>
    public static HashSet<string> Parents(Table table, int column) =>
    [
        .. table.Rows
            .Select(row => Code(row[column]))
            .Where(code => code.LastIndexOf('.') > 0)
            .Select(code => code[..code.LastIndexOf('.')]),
    ];

    // Some plans number the parent of 1.1 as 1.0.
    public static string Code(string text) => text is [.. var parent, '.', '0'] ? parent : text;

    /// <summary>The rows at any depth under the one at <paramref name="index"/>.</summary>
    public IEnumerable<Row> Under(int index)
    {
        Row row = _table.Rows[index];
        IEnumerable<Row> below = _table.Rows.Skip(index + 1);
        if (_parentCodes.Contains(Code(row[_code])))
        {
            return _table.Rows.Where(other => Code(other[_code]).StartsWith(Code(row[_code]) + ".", StringComparison.Ordinal));
        }

        if (int.TryParse(row[_level], out int level))
        {
            return below.TakeWhile(other => int.TryParse(other[_level], out int depth) && depth > level);
        }

        // A "parent" may be a predecessor, and columns that were padded to line up have spaces too.
        Row[] under = _children.Count > 0 ? Descendants(row)
            : _table.Header.Indent(_name) > 1 ? []
            : [.. below.TakeWhile(other => other.Indent(_name) >= row.Indent(_name) + 2)];
        return CouldSummarise(row, under) ? under : [];
    }

    /// <summary>A summary has no duration of its own, or lasts as long as each row under it.</summary>
    public bool CouldSummarise(Row row, IEnumerable<Row> under)
    {
        (string Number, string? Unit)[] times = [.. under.Prepend(row).Select(other => DurationUnits.Split(other[_likely]))];
        double[] lengths = NumberReader.Glance(times.Where(time => time.Unit == times[0].Unit).Select(time => time.Number));
        return lengths[0] == 0 || !lengths.Any(length => length > lengths[0]);
    }

    private Row[] Descendants(Row row)
    {
        HashSet<Row> found = [row];
        for (var waiting = new Queue<Row>(found); waiting.TryDequeue(out Row? next);)
        {
            _children[next[_id]].Where(found.Add).ToList().ForEach(waiting.Enqueue);
        }

        return [.. found.Except([row])];
    }
}
