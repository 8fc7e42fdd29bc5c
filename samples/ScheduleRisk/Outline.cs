using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Leaves out summary rows, which would count the work of the tasks under them twice.</summary>
internal sealed class Outline
{
    private readonly List<string> _warnings = [];

    public Outline(Table table, int id, LinkReader links)
    {
        int flag = table.Header.Find(["summary", "issummary", "summarytask"]);
        int level = table.Header.Find(["outlinelevel"]);
        int code = table.Header.Find(["wbs", "wbscode", "outlinenumber"]);
        HashSet<string> parentCodes = Parents(table, code);
        bool IsSummary(Row row, Row next) => Row.Key(row[flag]) switch
        {
            "yes" or "y" or "true" or "1" => true,
            "no" or "n" or "false" or "0" => false,
            _ => parentCodes.Contains(Code(row[code])) || IsDeeper(next[level], than: row[level]),
        };

        Row[] summaries = [.. table.Rows.Where((row, i) => IsSummary(row, table.Rows[Math.Min(i + 1, table.Rows.Count - 1)]))];
        HashSet<string> awaited = [.. table.Rows.SelectMany(links.Read)];
        if (summaries.FirstOrDefault(row => awaited.Contains(row[id]) || links.Read(row).Length > 0) is { } linked)
        {
            throw table.Error(linked,
                $"{Quote(linked[id])} is a summary row with links, which is not supported. Link the tasks under it instead.");
        }

        if (summaries.Length == table.Rows.Count)
        {
            throw table.Error(summaries[0], "every row is a summary. Add the tasks under them.");
        }

        Tasks = [.. table.Rows.Except(summaries)];
        if (summaries.Length > 0)
        {
            Columns = [flag, level, code];
            _warnings.Add($"Left out as summary rows: {UserText.List([.. summaries.Select(row => row[id])])}.");
        }

        // 1.1 may be part of task 1, or merely a task added after it.
        HashSet<string> parentIds = Parents(table, id);
        string[] doubtful = [.. Tasks.Select(row => row[id]).Where(text => parentIds.Contains(Code(text)))];
        if (doubtful.Length > 0)
        {
            _warnings.Add($"Counted as tasks, though other ids are numbered under them: {UserText.List(doubtful)}. "
                + "Remove them if they are summary rows.");
        }
    }

    public IReadOnlyList<Row> Tasks { get; }

    /// <summary>The columns that showed which rows are summaries.</summary>
    public IReadOnlyList<int> Columns { get; } = [];

    public IReadOnlyList<string> Warnings => _warnings;

    private static bool IsDeeper(string level, string than) =>
        int.TryParse(level, out int depth) && int.TryParse(than, out int otherDepth) && depth > otherDepth;

    private static HashSet<string> Parents(Table table, int column) =>
    [
        .. table.Rows
            .Select(row => Code(row[column]))
            .Where(code => code.LastIndexOf('.') > 0)
            .Select(code => code[..code.LastIndexOf('.')]),
    ];

    // Some plans number the parent of 1.1 as 1.0.
    private static string Code(string text) => text is [.. var parent, '.', '0'] ? parent : text;
}
