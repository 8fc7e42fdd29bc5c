using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Reads risk events: each column of chances with the delay, or the three points of one, that goes with it.</summary>
internal sealed partial class RiskColumns
{
    private readonly Table _table;
    private readonly List<(int Chance, int[] Delay)> _events = [];
    private readonly Proportions _chances;
    private readonly HashSet<int> _inPercent = [];

    public RiskColumns(Table table, IReadOnlyList<int> taken, DecimalMark? mark, Remarks remarks)
    {
        _table = table;
        int[] free = [.. table.AllColumns.Except(taken)];
        int[] chances = [.. free.Where(column => ChanceHeading().IsMatch(Words(column)) || IsRiskInPercent(column))];
        int[] delays = [.. free.Except(chances).Where(IsDelay)];
        foreach (int chance in chances)
        {
            // Numbered events pair up by their numbers.
            int[] own = [.. delays.Where(delay => chances.Length == 1 || Digits(delay) == Digits(chance))];
            if (!own.Append(chance).Any(column => table.Rows.Any(row => Applies(row, column))))
            {
                continue;
            }

            int[] delay = Delay(own);
            double[] values = Values(chance);
            bool isScore = values.Length == 0
                || (!IsPercent(chance) && values.Max() > 1 && values.All(value => value is 0 or 1 or 2 or 3 or 4 or 5));
            if (delay.Length == 0 || isScore || chances.Count(other => Digits(other) == Digits(chance)) > 1)
            {
                remarks.Warnings.Add(
                    $"{table.Describe(chance)} was ignored, so the result leaves out any risk events. For one, give "
                    + "a chance such as 30% under \"risk probability\" and a delay under \"risk delay\".");
                continue;
            }

            // Under a heading in per cent, a spreadsheet still saves 30% as 0.3.
            double largest = Proportions.LargestBare(table.Rows.Select(row => row[chance]));
            if (largest > 1 || (largest == 1 && Proportions.SaysPercent(table.Header[chance])))
            {
                _inPercent.Add(chance);
            }

            _events.Add((chance, delay));
            int count = table.Rows.Count(row => Applies(row, chance));
            (delay.All(NamesTime) ? remarks.Notes : remarks.Warnings).Add(
                $"{Numbers.Count(count, "independent risk event")}: with the chance under {table.Describe(chance)}"
                + $"{(_inPercent.Contains(chance) ? ", in per cent" : "")}, a task takes longer by the time under "
                + $"{string.Join(", ", delay.Select(table.Describe))}.");
        }

        _chances = new Proportions(table, [.. _events.Select(risk => risk.Chance)], mark);
    }

    public int[] DelayColumns => [.. _events.SelectMany(risk => risk.Delay)];

    public int[] Columns => [.. _events.Select(risk => risk.Chance), .. DelayColumns];

    public RiskEvent[] Read(Row row, DurationUnits units)
    {
        const string Remedy = "Write a chance from 0 to 100%.";
        var risks = new List<RiskEvent>();
        foreach ((int column, int[] delay) in _events)
        {
            if (Row.IsBlank(row[column]) && delay.Any(point => Applies(row, point)))
            {
                throw _table.Error(row, $"the delay has no chance under {_table.Describe(column)}. {Remedy}");
            }

            double chance = Row.IsBlank(row[column])
                ? 0
                : _chances.Read(row, column, _inPercent.Contains(column), "the chance", Remedy);
            if (chance is < 0 or > 1)
            {
                throw _table.Error(row, $"the chance {Quote(row[column])} is out of range. {Remedy}");
            }

            double[] points = chance == 0 ? [0] : [.. delay.Select(point => units.Read(row, point, "the risk's delay"))];
            if (!points.SequenceEqual(points.Order()))
            {
                throw _table.Error(row, $"the delays {string.Join(", ", delay.Select(point => row[point]))} are out of order. "
                    + "Make optimistic <= likely <= pessimistic.");
            }

            if (points[^1] > 0)
            {
                risks.Add(new RiskEvent(chance, points[0], points[points.Length / 2], points[^1]));
            }
        }

        return [.. risks];
    }

    private static bool Applies(Row row, int column) =>
        !Row.IsBlank(row[column]) && NumberReader.Glance([DurationUnits.Split(row[column]).Number])[0] != 0;

    private int[] Delay(int[] columns)
    {
        int[] Headed(int point) => [.. columns.Where(column => Point(column) == point)];
        if (columns.Any(column => Point(column) >= 0))
        {
            return (Headed(0), Headed(1) is [] ? Headed(-1) : Headed(1), Headed(2)) switch
            {
                ([var low], [var likely], [var high]) => [low, likely, high],
                ([], [var likely], []) => [likely],
                _ => [],
            };
        }

        // A bare "Impact" of at most 1 is a score.
        int[] timed = [.. columns.Where(NamesTime)];
        int[] single = timed.Length > 0 ? timed : [.. columns.Where(column => Values(column).Max() > 1)];
        return single.Length == 1 ? single : [];
    }

    private int Point(int column) => DurationColumns.PointOf(_table.Header[column]);

    private string Words(int column) => Row.Phrase(_table.Header[column]);

    private string Digits(int column) => string.Concat(_table.Header[column].Where(char.IsAsciiDigit));

    private double[] Values(int column) =>
        [.. NumberReader.Glance(_table.Rows.Select(row => DurationUnits.Split(row[column]).Number)).Where(double.IsFinite)];

    private bool IsPercent(int column) =>
        Proportions.SaysPercent(_table.Header[column]) || _table.Rows.Any(row => Proportions.HasSign(row[column]));

    private bool IsRiskInPercent(int column) => Words(column) is "risk" or "risk pct" or "risk percent" && IsPercent(column);

    private bool NamesTime(int column) => DurationUnits.InHeading(_table.Header[column]) is not null
        || TimeHeading().IsMatch(Words(column))
        || _table.Rows.Any(row => DurationUnits.Split(row[column]).Unit is not null);

    private bool IsDelay(int column) => DelayHeading().IsMatch(Words(column)) && Values(column).Length > 0 && !IsMoney(column);

    private bool IsMoney(int column) => _table.Rows.Prepend(_table.Header).Any(row => Money().IsMatch(row[column]));

    [GeneratedRegex(@"prob(?!able|lem)|chance|likelihood|^risk p$|^p risk$")]
    private static partial Regex ChanceHeading();

    [GeneratedRegex("risk|impact|delay|consequence")]
    private static partial Regex DelayHeading();

    [GeneratedRegex("delay|dur|time|schedule")]
    private static partial Regex TimeHeading();

    [GeneratedRegex(@"\p{Sc}|%|cost|usd|eur|score|rating|level|\bid\b|_id", RegexOptions.IgnoreCase)]
    private static partial Regex Money();
}
