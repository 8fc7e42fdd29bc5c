using System.Text.RegularExpressions;
using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>Finds totals and unmarked summary rows by their values. Each would pass for one very long task.</summary>
internal static partial class TotalRows
{
    public static bool IsLabel(string text) => OnlyTotal().IsMatch(Row.Key(text));

    /// <summary>
    /// The tasks in the order of the network. What is plainly no task is left out or refused; the rest gets a warning.
    /// </summary>
    public static IReadOnlyList<Activity> Remove(
        string file, IReadOnlyList<(Activity Task, int Row)> entries, bool haveOneDuration, Remarks remarks)
    {
        IReadOnlyList<Activity> sorted = Network.Sort(file, entries);
        Dictionary<string, (double Start, double Finish)> plan = Project.Plan(sorted);
        Activity[] tasks = [.. entries.Select(entry => entry.Task)];
        HashSet<string> awaited = [.. tasks.SelectMany(task => task.Predecessors)];
        bool[] alone = [.. tasks.Select(task => task.Links.Count == 0 && !awaited.Contains(task.Id))];
        double linkedFinish = tasks.Where((_, i) => !alone[i]).Select(task => plan[task.Id].Finish).DefaultIfEmpty().Max();
        var summaries = new List<string>();
        foreach ((int i, (Activity task, int row)) in entries.Index().Where(entry => !entry.Item.Task.IsMilestone))
        {
            bool isFooter = i == tasks.Length - 1 && Math.Abs(task.Likely - linkedFinish) <= 1e-9 * linkedFinish;
            bool spans = alone[i] && (isFooter || SpansNextRows(i, tasks, alone, plan));
            if (spans && haveOneDuration)
            {
                summaries.Add(task.Id);
                continue;
            }

            bool worded = MentionsTotal().IsMatch($"{task.Id} {task.Name}");
            int summed = alone[i] || worded
                ? Math.Max(RowsSummed(task, tasks.Take(i).Reverse()), RowsSummed(task, tasks.Skip(i + 1)))
                : 0;
            if (summed > 1 && new[] { task.Id, task.Name }.FirstOrDefault(IsLabel) is { } label)
            {
                throw new InputException(file, row,
                    $"{Quote(label)} looks like a row of totals. Remove it, or rename it if it is a task.");
            }

            bool sumsAllOthers = summed > 1 && summed == tasks.Length - 1;
            if ((worded && (alone[i] || summed > 1)) || sumsAllOthers || spans)
            {
                string name = task.Name.Length > 0 ? task.Name : task.Id;
                remarks.Warnings.Add($"Row {row}: {Quote(name)} was counted as a task, but may be a total of other rows. "
                    + "Remove it if so.");
            }
        }

        if (summaries.Count > 0)
        {
            remarks.Warnings.Add("Left out as summary rows, having no links and lasting just as long as the rows beside them: "
                + $"{UserText.List(summaries)}. Link any that is a task.");
        }

        return [.. sorted.ExceptBy(summaries, task => task.Id)];
    }

    // A summary lasts from the first start to the last finish of the rows down to another summary, or to the end.
    private static bool SpansNextRows(
        int index, Activity[] tasks, bool[] alone, Dictionary<string, (double Start, double Finish)> plan)
    {
        double start = double.PositiveInfinity, finish = 0, length = tasks[index].Likely;
        for (int i = index + 1; i < tasks.Length && finish - start <= length * (1 + 1e-9); i++)
        {
            if (!alone[i])
            {
                (start, finish) = (Math.Min(start, plan[tasks[i].Id].Start), Math.Max(finish, plan[tasks[i].Id].Finish));
                if ((i + 1 == tasks.Length || alone[i + 1]) && Math.Abs(finish - start - length) <= 1e-9 * length)
                {
                    return true;
                }
            }
        }

        return false;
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

            if (high < 0)
            {
                break;
            }
        }

        return 0;
    }

    [GeneratedRegex("^(sum|(grand|sub|project|overall)?totals?(project)?(duration|time|days|weeks|hours)?)$")]
    private static partial Regex OnlyTotal();

    [GeneratedRegex(@"\b((sub)?totals?|sum|summary|overall)\b", RegexOptions.IgnoreCase)]
    private static partial Regex MentionsTotal();
}
