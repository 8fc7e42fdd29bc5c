using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Finds rows of column sums, each of which would pass for one very long task.</summary>
internal static partial class TotalRows
{
    /// <summary>Refuses a row that is plainly a total, and returns a warning for one that may be.</summary>
    public static List<string> Check(string file, IReadOnlyList<(Activity Task, int Row)> entries)
    {
        Activity[] tasks = [.. entries.Select(entry => entry.Task)];
        HashSet<string> awaited = [.. tasks.SelectMany(task => task.Predecessors)];
        var warnings = new List<string>();
        foreach ((int i, (Activity task, int row)) in entries.Index().Where(entry => !entry.Item.Task.IsMilestone))
        {
            bool alone = task.Predecessors.Count == 0 && !awaited.Contains(task.Id);
            string? label = new[] { task.Id, task.Name }.FirstOrDefault(text => OnlyTotal().IsMatch(Row.Key(text)));
            bool worded = MentionsTotal().IsMatch($"{task.Id} {task.Name}");
            int summed = 0;
            if (alone || worded)
            {
                summed = Math.Max(RowsSummed(task, tasks[..i].Reverse()), RowsSummed(task, tasks[(i + 1)..]));
            }

            if (label is not null && (alone || summed > 1))
            {
                throw new InputException(file, row,
                    $"{Quote(label)} looks like a row of totals. Remove it, or rename it if it is a task.");
            }

            bool sumsAllOthers = summed > 1 && summed == tasks.Length - 1;
            if ((worded && (alone || summed > 1)) || sumsAllOthers)
            {
                string name = task.Name.Length > 0 ? task.Name : task.Id;
                warnings.Add($"Row {row}: {Quote(name)} was counted as a task, but may be a total of other rows. "
                    + "Remove it if so.");
            }
        }

        return warnings;
    }

    // How many neighbours in a row add up to the task at all three points, or 0.
    private static int RowsSummed(Activity task, IEnumerable<Activity> neighbours)
    {
        double low = task.Optimistic, likely = task.Likely, high = task.Pessimistic;
        foreach ((int i, Activity other) in neighbours.Index())
        {
            low -= other.Optimistic;
            likely -= other.Likely;
            high -= other.Pessimistic;
            if (Math.Abs(low) + Math.Abs(likely) + Math.Abs(high) <= 1e-9 * task.Pessimistic)
            {
                return i + 1;
            }
        }

        return 0;
    }

    [GeneratedRegex("^(sum|(grand|sub|project|overall)?totals?(project)?(duration|time|days|weeks|hours)?)$")]
    private static partial Regex OnlyTotal();

    [GeneratedRegex(@"\b((sub)?totals?|sum|summary|overall)\b", RegexOptions.IgnoreCase)]
    private static partial Regex MentionsTotal();
}
