using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Leaves out summary rows, which would count the work of the tasks under them twice.</summary>
internal sealed class Outline
{
    public Outline(Table table, int id, LinkReader links)
    {
        int flag = table.Header.Find(["summary", "issummary", "summarytask"]), level = table.Header.Find(["outlinelevel"]);
        int code = table.Header.Find(["wbs", "wbscode", "outlinenumber"]);
        HashSet<string> Parents(int column) => [.. table.Rows.Select(row => Code(row[column])).Where(text => text.LastIndexOf('.') > 0).Select(text => text[..text.LastIndexOf('.')])];
        HashSet<string> parentCodes = Parents(code), parentIds = Parents(id), awaited = [.. table.Rows.SelectMany(links.Read)];
        bool IsSummary(Row row, Row next) => Row.Key(row[flag]) switch
        {
            "yes" or "y" or "true" or "1" => true,
            "no" or "n" or "false" or "0" => false,
            _ => parentCodes.Contains(Code(row[code])) || (int.TryParse(row[level], out int depth) && int.TryParse(next[level], out int below) && below > depth),
        };

        Row[] summaries = [.. table.Rows.Where((row, i) => IsSummary(row, table.Rows[Math.Min(i + 1, table.Rows.Count - 1)]))];
        if (summaries.FirstOrDefault(row => awaited.Contains(row[id]) || links.Read(row).Length > 0) is { } linked)
        {
            throw table.Error(linked, $"{Quote(linked[id])} is a summary row with links, which is not supported. Link the tasks under it instead.");
        }

        Tasks = summaries.Length < table.Rows.Count ? [.. table.Rows.Except(summaries)] : throw table.Error(summaries[0], "every row is a summary. Add the tasks under them.");
        Columns = summaries.Length > 0 ? [flag, level, code] : [];

        // 1.1 may be part of task 1, or merely a task added after it.
        string[] doubtful = [.. Tasks.Select(row => row[id]).Where(text => parentIds.Contains(Code(text)))];
        Warnings =
        [
            .. summaries.Length == 0 ? [] : new[] { $"Left out as summary rows: {UserText.List([.. summaries.Select(row => row[id])])}." },
            .. doubtful.Length == 0 ? [] : new[] { $"Counted as tasks, though other ids are numbered under them: {UserText.List(doubtful)}. Remove them if they are summary rows." },
        ];
    }

    public IReadOnlyList<Row> Tasks { get; }

    /// <summary>The columns that showed which rows are summaries.</summary>
    public IReadOnlyList<int> Columns { get; }

    public IReadOnlyList<string> Warnings { get; }

    // Some plans number the parent of 1.1 as 1.0.
    private static string Code(string text) => text is [.. var parent, '.', '0'] ? parent : text;
}
