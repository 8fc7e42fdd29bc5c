using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>The columns of a three-point estimate. The outer two are -1 if there is only one duration.</summary>
internal sealed partial record DurationColumns(int Optimistic, int Likely, int Pessimistic)
{
    private static readonly string[][] Initials =
        [["o", "m", "p"], ["a", "m", "b"], ["to", "tm", "tp"], ["o", "ml", "p"], ["o", "l", "p"]];

    public bool IsSingle => Optimistic < 0 && Pessimistic < 0;

    public int[] All => [.. new[] { Optimistic, Likely, Pessimistic }.Where(column => column >= 0)];

    /// <summary>0, 1 or 2 for a heading that names the optimistic, likely or pessimistic point, or else -1.</summary>
    public static int PointOf(string heading) => new[] { heading.Split('(', '[')[0], heading }
        .Select(part => Array.FindIndex([Low(), Middle(), High()], (Regex point) => point.IsMatch(Row.Phrase(part))))
        .FirstOrDefault(point => point >= 0, -1);

    public static bool IsHeading(string heading) => Rank(heading) < int.MaxValue;

    /// <summary>The columns that the headings name, with -1 for each that they do not.</summary>
    public static DurationColumns ByHeading(Table table)
    {
        int Best(int point)
        {
            int[] fitting = [.. table.AllColumns
                .Where(column => PointOf(table.Header[column]) == point && IsHeading(table.Header[column]))
                .Where(column => point >= 0 || HoldsTimes(table, column))];
            int least = fitting.Select(column => Rank(table.Header[column])).DefaultIfEmpty().Min();
            int[] best = [.. fitting.Where(column => Rank(table.Header[column]) == least)];
            if (best is [var first, var second, ..] && point >= 0)
            {
                throw table.Error(table.Header, Row.Key(table.Header[first]) == Row.Key(table.Header[second])
                    ? $"two columns are headed {Quote(table.Header[first])}. Remove or rename one."
                    : $"{table.Describe(first)} and {table.Describe(second)} name the same duration. Remove or rename one.");
            }

            return best is [var only] ? only : -1;
        }

        var named = new DurationColumns(Best(0), Best(1), Best(2));
        int[]? initials = Initials
            .Select(keys => keys.Select(key => table.Header.Find([key])).ToArray())
            .FirstOrDefault(columns => !columns.Contains(-1));
        if (named.All.Length < 3 && initials is [var low, var likely, var high])
        {
            return new DurationColumns(low, likely, high);
        }

        // With no "Duration (max)" beside it, "Duration (min)" is in minutes.
        if (named.All is [var alone] && table.Header[alone].EndsWith("(min)", StringComparison.OrdinalIgnoreCase))
        {
            return new DurationColumns(-1, alone, -1);
        }

        return named.Likely < 0 ? named with { Likely = Best(-1) } : named;
    }

    /// <summary>Fills in what the headings left open from the values of the columns not yet <paramref name="taken"/>.</summary>
    public DurationColumns Complete(Table table, IReadOnlyList<int> taken, Remarks remarks)
    {
        if (All.Length == 3)
        {
            if (PointOf(table.Header[Likely]) != 1 && IsHeading(table.Header[Likely]))
            {
                remarks.Notes.Add($"{table.Describe(Likely)} was read as the likely duration.");
            }

            return this;
        }

        int[] free = [.. table.AllColumns
            .Except(taken)
            .Where(column => !OtherQuantity().IsMatch(Row.Phrase(table.Header[column])) && HoldsTimes(table, column))];
        List<DurationColumns> triples = [.. free
            .Where(first => free.Contains(first + 1) && free.Contains(first + 2))
            .Select(first => Ordered(table, [first, first + 1, first + 2]))
            .OfType<DurationColumns>()
            .Where(Agrees)];
        if (triples is [var triple])
        {
            remarks.Warnings.Add(
                $"Judging by their values, {table.Describe(triple.Optimistic)}, {table.Describe(triple.Likely)} and "
                + $"{table.Describe(triple.Pessimistic)} are the optimistic, likely and pessimistic durations.");
            return triple;
        }

        if (!IsSingle)
        {
            string missing = Optimistic < 0 ? "optimistic" : Likely < 0 ? "likely" : "pessimistic";
            throw table.Error(table.Header, $"the header has no column \"{missing}\". Give all three points, or one duration.");
        }

        int[] withUnits = [.. free.Where(column => table.Rows.Any(row => DurationUnits.Split(row[column]).Unit is not null))];
        if (Likely < 0 && (withUnits.Length > 0 ? withUnits : free) is [var only])
        {
            remarks.Warnings.Add($"Judging by its values, {table.Describe(only)} holds the durations.");
            return this with { Likely = only };
        }

        string choices = free.Length > 1 ? $" It could be {string.Join(" or ", free.Take(4).Select(table.Describe))}." : "";
        return Likely >= 0 ? this : throw table.Error(table.Header, $"it is not clear which column holds the durations.{choices} "
            + "Head one \"duration\", or three \"optimistic\", \"likely\" and \"pessimistic\".");
    }

    private bool Agrees(DurationColumns other) => (Optimistic < 0 || Optimistic == other.Optimistic)
        && (Likely < 0 || Likely == other.Likely)
        && (Pessimistic < 0 || Pessimistic == other.Pessimistic);

    // Three points are in the same order in every row, and of one size. A crew, a duration and a cost are not.
    private static DurationColumns? Ordered(Table table, int[] columns)
    {
        const double WidestRatio = 8;
        var points = columns
            .Select(column =>
                (Column: column, Values: NumberReader.Glance(table.Rows.Select(row => DurationUnits.Split(row[column]).Number))))
            .Select(point => (point.Column, point.Values, Sum: point.Values.Where(double.IsFinite).Sum()))
            .OrderBy(point => point.Sum)
            .ToList();
        bool Below(int i) => points[i].Sum < points[i + 1].Sum
            && !points[i].Values.Zip(points[i + 1].Values).Any(pair => pair.First > pair.Second);
        return Below(0) && Below(1) && points[2].Sum <= WidestRatio * points[0].Sum
            ? new DurationColumns(points[0].Column, points[1].Column, points[2].Column)
            : null;
    }

    private static bool HoldsTimes(Table table, int column) =>
        2 * table.Rows.Count(row => NumberReader.IsNumber(DurationUnits.Split(row[column]).Number)) >= table.Rows.Count;

    // Lower is surer: a heading with nothing but a point's name and words of time, before one with other words.
    private static int Rank(string heading)
    {
        string words = Row.Phrase(heading), outside = Row.Phrase(heading.Split('(', '[')[0]);
        bool isPoint = PointOf(heading) >= 0;
        if (OtherQuantity().IsMatch(outside) || heading.Any(c => c is '$' or '€' or '£' or '%')
            || !(isPoint || Time().IsMatch(words)))
        {
            return int.MaxValue;
        }

        int strangers = outside.Split(' ').Count(word => PointOf(word) < 0 && !Time().IsMatch(word));
        return isPoint ? strangers : strangers + (Duration().IsMatch(words) ? 0 : 10);
    }

    [GeneratedRegex(
        @"\b(optimis\w*|opt|(min|minimum|best|bestcase)(dur\w*|time|estimate|days|hours|weeks|months)?|low|shortest)\b")]
    private static partial Regex Low();

    // "Expected Dur." is Microsoft Project's likely value. A textbook's "expected time" is the mean, so it is not here.
    [GeneratedRegex(
        @"\b((most)?likely\w*|mode(dur\w*|time|estimate|days|hours|weeks|months)?|most probable|realistic|expected ?dur)\b")]
    private static partial Regex Middle();

    [GeneratedRegex(
        @"\b(pess?imis\w*|pess?|(max|maximum|worst|worstcase)(dur\w*|time|estimate|days|hours|weeks|months)?|high|longest)\b")]
    private static partial Regex High();

    [GeneratedRegex(@"\b(dur\w*|drtn|dauer)")]
    private static partial Regex Duration();

    [GeneratedRegex(@"\b(dur\w*|drtn|dauer|time|days?|weeks?|hours?|hrs|months?|estimate|case|most)\b")]
    private static partial Regex Time();

    [GeneratedRegex(
        @"cost|price|budget|risk|impact|delay|prob(?!able)|remain|actual|crash|start|finish|float|slack|varia|resource|crew"
        + @"|\b(end|due|date|lag|lead|early|earliest|late|latest|[el][sf]"
        + @"|sd|std|dev|level|priority|complete|progress|wbs|units?)\b")]
    private static partial Regex OtherQuantity();
}
