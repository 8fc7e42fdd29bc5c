using System.Collections.Immutable;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>
/// Removes ties between parallel paths of fixed tasks. At a tie the finish has no derivative: lengthening one path
/// delays it, while cutting one gains nothing. A planner asks about cutting. So all the fixed paths between two
/// uncertain tasks become one task, and its gain is credited to the tasks that lie on every longest one of them.
/// </summary>
internal sealed class FixedPaths
{
    // No id is empty, so this can stand for the start or the end of the project.
    private const string Edge = "";

    private readonly List<(string Task, string StandIn)> _credits = [];
    private readonly SortedSet<string> _tied = new(StringComparer.Ordinal);

    public FixedPaths(IReadOnlyList<Activity> tasks)
    {
        var byId = tasks.ToDictionary(task => task.Id);
        var end = new Activity(Edge, "", 0, 0, 0, [.. byId.Keys.Except(tasks.SelectMany(task => task.Predecessors))]);

        // For each task, the longest fixed path to its finish from each uncertain task before it.
        var reach = new Dictionary<string, Dictionary<string, Stretch>>();
        var folded = new List<Activity>();
        foreach (Activity task in tasks.Append(end))
        {
            Dictionary<string, Stretch> arriving = task.Predecessors.Count == 0
                ? new() { [Edge] = Stretch.None }
                : Merge(task.Predecessors.SelectMany(id => reach[id]));
            if (task.IsFixed && task != end)
            {
                reach[task.Id] = task.IsMilestone
                    ? arriving
                    : arriving.ToDictionary(pair => pair.Key, pair => pair.Value.Then(task));
                continue;
            }

            var before = new List<string>();
            foreach ((string source, Stretch stretch) in Contenders(arriving, folded))
            {
                string[] from = source == Edge ? [] : [source];
                if (stretch.Days == 0)
                {
                    before.AddRange(from);
                    continue;
                }

                string id = Unused($"fixed path {folded.Count}", byId);
                folded.Add(new Activity(id, "", stretch.Days, stretch.Days, stretch.Days, from));
                _credits.AddRange(stretch.Unavoidable.Select(member => (member, id)));
                before.Add(id);
            }

            folded.Add(task with { Id = task == end ? Unused("end", byId) : task.Id, Predecessors = before });
            reach[task.Id] = new() { [task.Id] = Stretch.None };
        }

        bool hasTies = _tied.Count > 0;
        Tasks = hasTies ? folded : tasks;
        IEnumerable<Activity> kept = tasks.Where(task => hasTies ? !task.IsFixed : !task.IsMilestone);
        List<(string Task, string StandIn)> credits = [.. hasTies ? _credits : [], .. kept.Select(task => (task.Id, task.Id))];
        StandIns = credits.ToLookup(credit => credit.Task, credit => credit.StandIn);
    }

    /// <summary>A network with the same finish and no ties. It is the original if that has none.</summary>
    public IReadOnlyList<Activity> Tasks { get; }

    /// <summary>For each original task, the members of <see cref="Tasks"/> that a cut in it shortens.</summary>
    public ILookup<string, string> StandIns { get; }

    /// <summary>The original tasks that run beside a fixed path of the same length.</summary>
    public IReadOnlyCollection<string> Tied => _tied;

    private static string Unused(string id, Dictionary<string, Activity> taken) =>
        taken.ContainsKey(id) ? Unused(id + "'", taken) : id;

    // Most fixed paths are outlasted by a detour through uncertain tasks, even at their shortest.
    // Keeping those would give the model a parameter for nearly every pair of uncertain tasks.
    private static IEnumerable<KeyValuePair<string, Stretch>> Contenders(
        Dictionary<string, Stretch> arriving, List<Activity> earlier)
    {
        if (arriving.Values.All(stretch => stretch.Days == 0))
        {
            return arriving;
        }

        var detour = new Dictionary<string, double>();
        double Detour(string id) => detour.GetValueOrDefault(id, double.NegativeInfinity);
        foreach (Activity task in Enumerable.Reverse(earlier))
        {
            double direct = arriving.GetValueOrDefault(task.Id)?.Days ?? double.NegativeInfinity;
            double days = task.Optimistic + Math.Max(Detour(task.Id), direct);
            foreach (string id in task.Predecessors.DefaultIfEmpty(Edge))
            {
                detour[id] = Math.Max(Detour(id), days);
            }
        }

        return arriving.Where(path => path.Value.Days > Detour(path.Key));
    }

    private Dictionary<string, Stretch> Merge(IEnumerable<KeyValuePair<string, Stretch>> paths)
    {
        var longest = new Dictionary<string, Stretch>();
        foreach ((string source, Stretch path) in paths)
        {
            Stretch best = longest.GetValueOrDefault(source, path);

            // The tolerance makes 0.1 + 0.2 tie with 0.3.
            if (best != path && Math.Abs(path.Days - best.Days) <= 1e-12 * best.Days)
            {
                _tied.UnionWith(best.Unavoidable.SymmetricExcept(path.Unavoidable));
                longest[source] = best with { Unavoidable = best.Unavoidable.Intersect(path.Unavoidable) };
            }
            else
            {
                longest[source] = path.Days > best.Days ? path : best;
            }
        }

        return longest;
    }

    /// <summary>The longest fixed paths between two points: their length, and the tasks that all of them share.</summary>
    private sealed record Stretch(double Days, ImmutableHashSet<string> Unavoidable)
    {
        public static readonly Stretch None = new(0, []);

        public Stretch Then(Activity task) => new(Days + task.Likely, Unavoidable.Add(task.Id));
    }
}
