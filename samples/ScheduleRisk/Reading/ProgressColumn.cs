using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Reads how much of each task is done, and leaves only the rest, so that time counts from now.</summary>
internal sealed partial class ProgressColumn
{
    private readonly Table _table;
    private readonly bool _isRemainingTime;

    public ProgressColumn(Table table, IReadOnlyList<int> taken)
    {
        _table = table;
        int[] numeric = [.. table.AllColumns
            .Except(taken)
            .Where(column => table.Rows.Any(row => Proportions.IsProportion(DurationUnits.Split(row[column]).Number)))];

        // Of "% Complete" and "% Work Complete", the shorter is about time.
        int Find(Regex heading) => numeric
            .Where(column => heading.IsMatch(Row.Phrase(table.Header[column])))
            .OrderBy(column => Row.Key(table.Header[column]).Length)
            .FirstOrDefault(-1);
        _isRemainingTime = Find(Remaining()) >= 0;
        Index = _isRemainingTime ? Find(Remaining()) : Find(Share());
    }

    /// <summary>The column, or -1.</summary>
    public int Index { get; }

    public int[] TimeColumns => _isRemainingTime ? [Index] : [];

    /// <summary>
    /// The work that is left of <paramref name="tasks"/>, which have the ids in the column <paramref name="id"/>.
    /// </summary>
    public IReadOnlyList<Activity> Apply(
        IReadOnlyList<Activity> tasks, int id, DurationUnits units, DecimalMark? mark, Remarks remarks)
    {
        if (Index < 0)
        {
            WarnOfStatus(remarks);
            return tasks;
        }

        Dictionary<string, Activity> byId = tasks.ToDictionary(task => task.Id);
        Row[] rows = [.. _table.Rows
            .Where(row => !Row.IsBlank(row[Index]) && byId.ContainsKey(row[id]))
            .DistinctBy(row => row[id])];
        bool inPercent = Proportions.LargestBare(rows.Select(row => row[Index])) > 1;
        var shares = new Proportions(_table, [Index], mark);
        double Left(Row row)
        {
            if (_isRemainingTime)
            {
                double likely = byId[row[id]].Likely, time = units.Read(row, Index, "the remaining duration");
                return likely > 0 ? time / likely : time == 0 ? 1 : throw _table.Error(row,
                    $"{Quote(row[Index])} remains of a task whose duration is 0. Give it a duration.");
            }

            const string Remedy = "Write a share from 0 to 100%.";
            double done = shares.Read(row, Index, inPercent, "the progress", Remedy);
            return done is >= 0 and <= 1 ? 1 - done : throw _table.Error(row,
                $"the progress {Quote(row[Index])} is out of range. {Remedy}");
        }

        Dictionary<string, double> left = rows.ToDictionary(row => row[id], Left);
        Activity[] remaining = [.. tasks.Select(task => Remainder(task, other => left.GetValueOrDefault(other, 1), byId))];
        if (left.Values.All(share => share == 1))
        {
            return tasks;
        }

        if (remaining.All(task => task.IsMilestone))
        {
            throw _table.Error(_table.Header,
                $"by {_table.Describe(Index)} every task is complete, so nothing is left to simulate. "
                + "Add --ignore-progress to simulate the whole project.");
        }

        bool isFraction = !_isRemainingTime && !inPercent && !rows.Any(row => Proportions.HasSign(row[Index]));
        remarks.Notes.Add($"By {_table.Describe(Index)}{(isFraction ? ", in which 1 was read as 100%" : "")}, "
            + $"{Numbers.Count(left.Values.Count(share => share == 0), "task")} finished and "
            + $"{Numbers.Fixed(left.Values.Count(share => share is > 0 and < 1), 0)} under way. "
            + "Only the remaining share of each is simulated, so times count from now. "
            + "Add --ignore-progress for the whole project.");
        return remaining;
    }

    private static Activity Remainder(Activity task, Func<string, double> left, Dictionary<string, Activity> byId)
    {
        double share = left(task.Id);
        double Lag(Link link)
        {
            // A wait is over once the end that it held back has passed. One from a start has run as long as that task has.
            bool hasPassed = link.ToFinish ? share == 0 : share < 1;
            double elapsed = link.FromStart ? Math.Max(0, 1 - left(link.Id)) * byId[link.Id].Likely : 0;
            return (hasPassed ? Math.Min(link.Lag, 0) : link.Lag) - elapsed;
        }

        return task with
        {
            Optimistic = share * task.Optimistic,
            Likely = share * task.Likely,
            Pessimistic = share * task.Pessimistic,
            Risks = share == 0 ? [] : task.Risks,
            Links = [.. task.Links.Select(link => link with { Lag = Lag(link) })],
        };
    }

    private void WarnOfStatus(Remarks remarks)
    {
        int status = _table.Columns(key => key.EndsWith("status", StringComparison.Ordinal) || key is "progress" or "state")
            .FirstOrDefault(
                column => _table.Rows.Any(row => Row.Key(row[column]) is "done" or "complete" or "completed" or "finished"), -1);
        if (status >= 0)
        {
            remarks.Warnings.Add($"{_table.Describe(status)} marks tasks as finished, but they were simulated in full. "
                + "Add a column \"% complete\" to simulate only what remains.");
        }
    }

    [GeneratedRegex(
        @"^(?!.*\b(date|day|time|week|hour|cost|plan|target|baseline|schedule|earl|late|expect|estimat|prob|to\b))"
        + @".*(complet|progress|\bdone\b)")]
    private static partial Regex Share();

    [GeneratedRegex(@"\b(rem|remain\w*) ?(dur|drtn|time|days)|\b(dur\w*|time|days) remaining")]
    private static partial Regex Remaining();
}
