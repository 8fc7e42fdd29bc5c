using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Reads each task's predecessors, and refuses links that would be lost or misread.</summary>
internal sealed partial class LinkReader
{
    private const string Unsupported = "Lags and links other than finish-to-start are not supported. "
        + "Write a lag as a fixed task, and split tasks that overlap.";

    // From the surest to the likeliest to be part of an id.
    private static readonly char[][] Separators = [[';', '|', '\n'], [','], [' ', '\t', '\u00A0']];

    private readonly Table _table;
    private readonly int _id;
    private readonly ILookup<string, string> _ids;

    public LinkReader(Table table, int id)
    {
        _table = table;
        _id = id;
        _ids = table.Rows
            .Select(row => row[id])
            .Where(text => text.Length > 0)
            .ToLookup(text => text, StringComparer.OrdinalIgnoreCase);

        // Beside "Predecessors", a column of "Dependencies" that never lists ids is prose.
        int[] named = table.Columns(key => IsHeading(key) && key.Contains("pred", StringComparison.Ordinal));
        bool ListsIds(int column) => table.Rows.Any(row => Split(row, row[column]).DefaultIfEmpty("").All(_ids.Contains));
        Columns = [.. table.Columns(IsHeading).Where(column => named.Length == 0 || named.Contains(column) || ListsIds(column))];
    }

    public IReadOnlyList<int> Columns { get; }

    public static bool IsHeading(string key) => Heading().IsMatch(key);

    public string[] Read(Row row) =>
        [.. Columns.SelectMany(column => Split(row, row[column])).Distinct().Order(StringComparer.Ordinal)];

    /// <summary>
    /// Refuses lags, link types and spilt predecessors in other columns. Returns warnings where it cannot be sure.
    /// </summary>
    public IEnumerable<string> CheckOtherColumns(int[] used)
    {
        CheckLinksArePlain();
        if (_table.Separator == '\t')
        {
            return [];
        }

        var warnings = new List<string>();
        foreach (int column in Columns.Where(column => !Columns.Contains(column + 1)))
        {
            warnings.AddRange(CheckSpill(column, nextIsUsed: used.Contains(column + 1)).Take(1));
        }

        return warnings;
    }

    private void CheckLinksArePlain()
    {
        int[] lags = _table.Columns(LagHeading().IsMatch);
        int[] types = _table.Columns(TypeHeading().IsMatch);
        foreach (Row row in _table.Rows.Where(row => Read(row).Length > 0))
        {
            int[] unsupported =
            [
                .. lags.Where(column => NonZero().IsMatch(row[column])),
                .. types.Where(column => OtherType().IsMatch(Row.Key(row[column]))),
            ];
            if (unsupported is [var first, ..])
            {
                throw _table.Error(row, $"the column {Quote(_table.Header[first])} holds {Quote(row[first])}. {Unsupported}");
            }
        }
    }

    // An unquoted A,B leaves B in the next column. But that column may hold crew sizes or grades that only look like ids.
    private List<string> CheckSpill(int column, bool nextIsUsed)
    {
        int next = column + 1;
        int width = Math.Max(_table.Header.Cells.Count, _table.Rows.Min(row => row.Cells.Count));
        string heading = _table.Header[next].Length > 0 ? Quote(_table.Header[next]) : "no heading";
        int LinkCount(Row row) => Split(row, row[column]).Count();
        bool LooksLikeId(string text) => _ids.Contains(text) || NumberReader.IsNumber(text);
        bool hasOwnData = nextIsUsed || _table.Rows.Any(row => LinkCount(row) == 0 && LooksLikeId(row[next]));
        var warnings = new List<string>();
        foreach (Row row in _table.Rows)
        {
            string? spilt = Known(row[next]);
            if (LinkCount(row) != 1 || spilt is null || spilt == row[_id] || Read(row).Contains(spilt))
            {
                continue;
            }

            string problem = $"{Quote(row[next])} lies beside the predecessors, under {heading}, and is a task's id. "
                + "If it is a predecessor, separate predecessors with spaces; if not, move that column.";
            if (row.Cells.Count > width || (!hasOwnData && ProseHeading().IsMatch(Row.Key(_table.Header[next]))))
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

    private string? Known(string text) => _ids[text].Count() switch
    {
        0 => null,
        1 => _ids[text].First(),
        _ => text,
    };

    // Ids may themselves hold spaces or commas, so text is split only as far as it must be to give known ids.
    private IEnumerable<string> Split(Row row, string text)
    {
        if (Known(text) is { } id)
        {
            return [id];
        }

        Match link = TypedLink().Match(text);
        if (link.Success && Known(link.Groups["id"].Value) is { } linked)
        {
            if (OtherType().IsMatch(Row.Key(link.Groups["type"].Value)) || NonZero().IsMatch(link.Groups["lag"].Value))
            {
                throw _table.Error(row, $"the predecessor {Quote(text)} is not a plain link. {Unsupported}");
            }

            return [linked];
        }

        foreach (char[] separators in Separators)
        {
            if (text.IndexOfAny(separators) >= 0)
            {
                return text.Split(separators, StringSplitOptions.TrimEntries).SelectMany(part => Split(row, part));
            }
        }

        return text.ToLowerInvariant() switch
        {
            // A column of whole numbers with gaps comes back from pandas as 1.0, 2.0.
            [.. var whole, '.', '0'] when _ids.Contains(whole) => [whole],
            "" or "-" or "--" or "–" or "—" or "none" or "n/a" or "na" or "0" or "0.0" => [],
            _ => [text],
        };
    }

    [GeneratedRegex("^(immediate|other|additional|first|second|third|1st|2nd|3rd)?"
        + "(predecessors?|preds?|dependson|dependency|dependencies)(ids?)?([0-9]*|[a-d])$")]
    private static partial Regex Heading();

    [GeneratedRegex("^(link|pred|predecessor|lead)?lag|^lead(days)?$")]
    private static partial Regex LagHeading();

    [GeneratedRegex("type|link|relation|dependency|logic")]
    private static partial Regex TypeHeading();

    [GeneratedRegex("^$|note|comment|remark")]
    private static partial Regex ProseHeading();

    [GeneratedRegex(@"^[-+\u2212(\s0.,;]*[1-9]")]
    private static partial Regex NonZero();

    [GeneratedRegex("^(ss|ff|sf|start(to)?(start|finish)|finish(to)?finish)$")]
    private static partial Regex OtherType();

    // Microsoft Project's 1FS, 2SS and 3FS+2 days.
    [GeneratedRegex(
        @"^(?<id>.+?)\s*((?<type>FS|SS|FF|SF)|(?=\+))\s*"
        + @"(?<lag>[-+]\s*[0-9]+(\.[0-9]+)?\s*(%|e?(d|days?|h|hrs?|hours?|w|wks?|weeks?|mons?|months?))?)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TypedLink();
}
