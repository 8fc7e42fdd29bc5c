using System.Globalization;
using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>
/// Reads a table's times in one unit. Nothing is converted unless the user says how: a week may be five days or seven.
/// </summary>
internal sealed partial class DurationUnits
{
    private const double Longest = 1e12;

    // Without any final s.
    private static readonly string[][] Spellings =
    [
        ["day", "d", "dy", "workday", "tag", "tage", "jour", "jr", "día", "dia"],
        ["week", "w", "wk"],
        ["hour", "h", "hr"],
        ["month", "mo", "mon", "mth"],
        ["year", "yr"],
        ["minute", "min"],
        ["sprint"],
    ];

    private readonly Table _table;
    private readonly WorkingTime? _workingTime;
    private readonly NumberReader _numbers;
    private readonly int[] _points;
    private readonly int _units;
    private readonly string? _common;
    private readonly string?[] _headed;
    private readonly string _evidence = "the durations are";

    /// <param name="table">The tasks.</param>
    /// <param name="durations">The columns that set the unit.</param>
    /// <param name="others">Further columns of times.</param>
    /// <param name="mark">The user's decimal mark.</param>
    /// <param name="workingTime">The user's rule for converting units.</param>
    /// <param name="remarks">Receives what was assumed.</param>
    public DurationUnits(
        Table table, DurationColumns durations, int[] others, DecimalMark? mark, WorkingTime? workingTime, Remarks remarks)
    {
        (_table, _workingTime, _points) = (table, workingTime, durations.All);
        _units = table.Header.Find(["unit", "units", "timeunit", "durationunit", "durationunits"]);
        _headed =
            [.. table.Header.Cells.Select((heading, column) => InHeading(heading, _points is [var only] && only == column))];
        _common = _points.Select(column => _headed[column]).FirstOrDefault(unit => unit is not null);

        // Zero is the same in every unit.
        var used = table.Rows
            .SelectMany(row => _points.Select(column => (Row: row, Text: row[column], Unit: UnitOf(row, column) ?? "day")))
            .Where(cell => NumberReader.IsNumber(Split(cell.Text).Number) && cell.Text.Any(digit => digit is >= '1' and <= '9'))
            .DistinctBy(cell => cell.Unit)
            .ToList();
        Unit = used.Count > 1 && workingTime is not null ? "day" : used.FirstOrDefault().Unit ?? _common ?? "day";
        if (used.Count > 0)
        {
            _evidence = $"{Quote(used[0].Text)} in row {used[0].Row.Number} is";
        }

        int[] columns = [.. _points, .. others];
        Row[] bare = [.. table.Rows.Select(row => row.With(columns, cell => Split(cell).Number))];
        _numbers = new NumberReader(table with { Rows = bare }, columns, mark);
        Columns = table.Rows.Any(row => Named(row[_units]) is not null) ? [_units] : [];
        remarks.Notes.AddRange(_numbers.Notes);

        string likely = table.Header[durations.Likely];
        if (_common is null && Unit == "day" && Bracket().IsMatch(likely))
        {
            remarks.Warnings.Add(
                $"{Quote(likely)} names no known unit. The results are in the file's unit, though they are labelled days.");
        }
    }

    public string Unit { get; }

    /// <summary>The column of units, if there is one.</summary>
    public IReadOnlyList<int> Columns { get; }

    public static (string Number, string? Unit) Split(string cell)
    {
        Match match = Suffixed().Match(cell);
        string? unit = match.Success ? Named(match.Groups[2].Value) : null;
        return unit is null ? (cell, null) : (match.Groups[1].Value, unit);
    }

    public static string? InHeading(string heading, bool isOnlyDuration = false)
    {
        // "Min" is a point's own name, unless it is in brackets after another.
        bool minIsUnit = isOnlyDuration || DurationColumns.PointOf(heading.Split('(', '[')[0]) >= 0;
        string? asWord = Word().Matches(heading)
            .Where(word => Row.Key(word.Value) != "min" || (minIsUnit && heading[..word.Index].Contains('(')))
            .Select(word => Named(word.Value))
            .LastOrDefault(unit => unit is not null);
        bool EndsHeading(string unit) => Row.Key(heading).EndsWith(unit + "s", StringComparison.Ordinal);
        return asWord ?? Spellings.Select(names => names[0]).FirstOrDefault(EndsHeading);
    }

    /// <summary>A cell's time, from 0 up, in <see cref="Unit"/>.</summary>
    public double Read(Row row, int column, string what)
    {
        var bare = new Row(row.Number, [Split(row[column]).Number]);
        double time = _numbers.Read(bare, 0, what, $"Write a number of {Unit}s, or 0 for none.");
        if (time is < 0 or > Longest)
        {
            string fault = time < 0 ? "negative" : "too large";
            throw _table.Error(row, $"{what} {Quote(row[column])} is {fault}. Write a number of {Unit}s from 0 to 1e12.");
        }

        return Convert(time, UnitOf(row, column) ?? (_points.Contains(column) ? "day" : Unit), row, column, row[column]);
    }

    /// <summary>
    /// A lag such as "-2 days", which is the whole of a cell or a part. It may be a per cent of the predecessor.
    /// </summary>
    public double Lag(Row row, int column, string text, double predecessor)
    {
        (string number, string? unit) = Split(Proportions.WithoutSign(text));
        number = number.Replace(" ", "").Replace(',', '.').Replace('\u2212', '-');
        if (!double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double lag)
            || !(Math.Abs(lag) <= Longest))
        {
            throw _table.Error(row, $"the lag {Quote(text)} is not understood. Write a number of working {Unit}s.");
        }

        return Proportions.HasSign(text)
            ? lag / 100 * predecessor
            : Convert(lag, unit ?? _headed[column] ?? Named(row[_units]) ?? Unit, row, column, text);
    }

    private static string? Named(string word)
    {
        string singular = word.ToLowerInvariant().TrimEnd('s');
        return Array.Find(Spellings, names => names.Contains(singular))?[0];
    }

    private string? UnitOf(Row row, int column) => Split(row[column]).Unit
        ?? (_points.Contains(column) ? Named(row[_units]) ?? _headed[column] : _headed[column] ?? Named(row[_units]))
        ?? _common;

    private double Convert(double time, string unit, Row row, int column, string text)
    {
        if (time == 0 || unit == Unit)
        {
            return time;
        }

        string option = _workingTime is null ? ", or add --workweek 5,8 for five days of eight hours" : "";
        return time * _workingTime?.Days(unit) / _workingTime?.Days(Unit) ?? throw _table.Error(row,
            $"{Quote(text)} under {_table.Describe(column)} is in {unit}s, but {_evidence} in {Unit}s. "
            + $"Give every time in one unit{option}.");
    }

    // A lone capital is no unit: templates label the best and worst cases (B) and (W).
    [GeneratedRegex(@"\p{L}{2,}|(?<=[(\[])[dhw](?=[)\]])")]
    private static partial Regex Word();

    [GeneratedRegex(@"[(\[]\p{L}{3}")]
    private static partial Regex Bracket();

    // Microsoft Project marks an estimate with a question mark.
    [GeneratedRegex(@"^(.*[0-9])\s*(\p{L}+)[.?]?$")]
    private static partial Regex Suffixed();
}
