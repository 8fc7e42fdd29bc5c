using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Finds the one unit of a table's durations. Nothing is converted: a week may be five days or seven.</summary>
internal sealed partial class DurationUnits
{
    private static readonly string[][] Spellings =
    [
        ["day", "d", "dy", "workday"],
        ["week", "w", "wk"],
        ["hour", "h", "hr"],
        ["month", "mo", "mon", "mth"],
        ["year", "yr"],
        ["minute", "min"],
        ["sprint"],
    ];

    public DurationUnits(Table table, int[] points)
    {
        int units = table.Header.Find(["unit", "units", "timeunit", "durationunit", "durationunits"]);
        Dictionary<int, string?> headed = points.ToDictionary(column => column, column => InHeading(table.Header[column]));
        string? common = headed.Values.FirstOrDefault(unit => unit is not null);
        Duration? first = null;
        foreach ((Row row, int column) in table.Rows.SelectMany(row => points.Select(column => (row, column))))
        {
            // Zero is the same in every unit.
            (string number, string? written) = Split(row[column]);
            if (NumberReader.IsNumber(number) && number.Any(digit => digit is >= '1' and <= '9'))
            {
                string unit = written ?? Named(row[units]) ?? headed[column] ?? common ?? "day";
                first ??= new Duration(row[column], unit, row.Number);
                if (unit != first.Unit)
                {
                    throw table.Error(row, $"{Quote(row[column])} under {Quote(table.Header[column])} is in {unit}s, "
                        + $"but {Quote(first.Text)} in row {first.Row} is in {first.Unit}s. Give every duration in one unit.");
                }
            }
        }

        Unit = first?.Unit ?? common ?? "day";
        Columns = table.Rows.Any(row => Named(row[units]) is not null) ? [units] : [];
        Bare = table with { Rows = [.. table.Rows.Select(row => WithoutUnits(row, points))] };

        string likely = table.Header[points[1]];
        if (common is null && Unit == "day" && Bracket().IsMatch(likely))
        {
            const string Consequence = "The results are in the file's unit, though they are labelled days.";
            Warnings = [$"{Quote(likely)} names no known unit. {Consequence}"];
        }
    }

    public string Unit { get; }

    /// <summary>The table with plain numbers for durations.</summary>
    public Table Bare { get; }

    /// <summary>The column of units, if there is one.</summary>
    public IReadOnlyList<int> Columns { get; }

    public IReadOnlyList<string> Warnings { get; } = [];

    private static string? Named(string word)
    {
        string singular = word.ToLowerInvariant().TrimEnd('s');
        return Array.Find(Spellings, names => names.Contains(singular))?[0];
    }

    private static string? InHeading(string heading)
    {
        // The first word is the point's own name, and may be "Min".
        string? asWord = Word().Matches(heading)
            .Skip(1)
            .Select(word => Named(word.Value))
            .LastOrDefault(unit => unit is not null);
        bool EndsHeading(string unit) => Row.Key(heading).EndsWith(unit + "s", StringComparison.Ordinal);
        return asWord ?? Spellings.Select(names => names[0]).FirstOrDefault(EndsHeading);
    }

    private static Row WithoutUnits(Row row, int[] points) =>
        row with { Cells = [.. row.Cells.Select((cell, column) => points.Contains(column) ? Split(cell).Number : cell)] };

    private static (string Number, string? Unit) Split(string cell)
    {
        Match match = Suffixed().Match(cell);
        string? unit = match.Success ? Named(match.Groups[2].Value) : null;
        return unit is null ? (cell, null) : (match.Groups[1].Value, unit);
    }

    // A lone capital is no unit: templates label the best and worst cases (B) and (W).
    [GeneratedRegex(@"\p{L}{2,}|(?<=[(\[])[dhw](?=[)\]])")]
    private static partial Regex Word();

    [GeneratedRegex(@"[(\[]\p{L}{3}")]
    private static partial Regex Bracket();

    // Microsoft Project marks an estimate with a question mark.
    [GeneratedRegex(@"^(.*[0-9])\s*(\p{L}+)[.?]?$")]
    private static partial Regex Suffixed();

    private sealed record Duration(string Text, string Unit, int Row);
}
