using GlrSensitivity.Samples.Common.Reading;
using static GlrSensitivity.Samples.Common.Reading.InputException;

namespace GlrSensitivity.Samples.ScheduleRisk.Reading;

/// <summary>
/// Checks that tasks, whose links name known ids, form a network, and puts them in an order in which they can be done.
/// </summary>
internal static class Network
{
    public static IReadOnlyList<Activity> Sort(string file, IReadOnlyList<(Activity Task, int Row)> entries)
    {
        var byId = new Dictionary<string, (Activity Task, int Row)>();
        foreach ((Activity task, int row) in entries)
        {
            if (!byId.TryAdd(task.Id, (task, row)))
            {
                throw new InputException(file, row,
                    $"the id {Quote(task.Id)} is repeated from row {byId[task.Id].Row}. Give each task its own id.");
            }
        }

        if (entries.FirstOrDefault(entry => entry.Task.Links.Any(link => double.IsNaN(link.Lag))) is ({ } vague, int line))
        {
            throw new InputException(file, line,
                $"task {Quote(vague.Id)} has a lag in per cent of a summary row. Write the lag as a time.");
        }

        // Ready tasks go in order of id, so that the order of the rows cannot change the result.
        var ready = new SortedSet<string>(byId.Keys.Where(id => byId[id].Task.Links.Count == 0), StringComparer.Ordinal);
        var waiting = entries.ToDictionary(entry => entry.Task.Id, entry => entry.Task.Predecessors.Count());
        ILookup<string, string> successors = entries
            .SelectMany(entry => entry.Task.Predecessors, (entry, before) => (Before: before, After: entry.Task.Id))
            .ToLookup(link => link.Before, link => link.After);
        var sorted = new List<Activity>();
        while (ready.Min is { } next)
        {
            ready.Remove(next);
            sorted.Add(byId[next].Task);
            foreach (string successor in successors[next])
            {
                waiting[successor]--;
                if (waiting[successor] == 0)
                {
                    ready.Add(successor);
                }
            }
        }

        if (sorted.Count == entries.Count)
        {
            return sorted;
        }

        // Every task left waits for another one left, so walking back must come round.
        var path = new List<string>();
        var seen = new HashSet<string>();
        string current = entries.First(entry => waiting[entry.Task.Id] > 0).Task.Id;
        while (seen.Add(current))
        {
            path.Add(current);
            current = byId[current].Task.Predecessors.First(id => waiting[id] > 0);
        }

        string[] cycle = [.. path.SkipWhile(id => id != current).Append(current).Reverse()];
        string shown = string.Join(" -> ", cycle.Length <= 12 ? cycle : [.. cycle[..6], "...", .. cycle[^5..]]);
        throw new InputException(file, byId[current].Row,
            $"task {Quote(current)} waits for itself through the cycle {shown}. Remove one of these predecessors.");
    }
}
