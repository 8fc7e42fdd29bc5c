using System.Collections.Immutable;
using Paths = System.Collections.Generic.Dictionary<
    GlrSensitivity.Samples.ScheduleRisk.FixedPaths.Moment, GlrSensitivity.Samples.ScheduleRisk.FixedPaths.Stretch>;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>
/// Removes ties between parallel paths of fixed tasks and lags. At a tie the finish has no derivative: lengthening one path
/// delays it, while cutting one gains nothing. A planner asks about cutting. So all the fixed paths between two
/// uncertain tasks become one task, and its gain is credited to the tasks that lie on every longest one of them.
/// </summary>
internal sealed class FixedPaths
{
    // No id is empty, so this can stand for the start or the end of the project.
    private static readonly Moment Edge = new("", IsStart: false);

    private readonly List<(string Task, string StandIn)> _credits = [];
    private readonly SortedSet<string> _tied = new(StringComparer.Ordinal);
    private readonly List<Activity> _folded = [];
    private readonly Dictionary<(Moment, Stretch), string> _made = [];
    private readonly HashSet<string> _ids;

    public FixedPaths(IReadOnlyList<Activity> tasks)
    {
        _ids = [.. tasks.Select(task => task.Id)];
        List<Arrival> arrivals = tasks.Any(task => task.IsFixed && !task.IsMilestone) ? Trace(tasks) : [];
        bool hasTies = _tied.Count > 0;
        foreach ((Activity task, Paths ready, Paths due) in hasTies ? arrivals : [])
        {
            Link[] links = [.. Fold(ready, toFinish: false), .. Fold(due, toFinish: true)];
            _folded.Add(task with { Id = task.Id == Edge.Task ? Unused("end") : task.Id, Links = links });
        }

        Tasks = hasTies ? _folded : tasks;
        IEnumerable<Activity> kept = Tasks.Where(task => !task.IsMilestone && !task.IsStandIn);
        StandIns = _credits.Concat(kept.Select(task => (Task: task.Id, StandIn: task.Id)))
            .ToLookup(credit => credit.Task, credit => credit.StandIn);
    }

    /// <summary>A network with the same finish and no ties. It is the original if that has none.</summary>
    public IReadOnlyList<Activity> Tasks { get; }

    /// <summary>For each original task, the members of <see cref="Tasks"/> that a cut in it shortens.</summary>
    public ILookup<string, string> StandIns { get; }

    /// <summary>The original tasks that run beside a fixed path of the same length.</summary>
    public IReadOnlyCollection<string> Tied => _tied;

    // The tasks that stay, and the end, each with the longest fixed path to it from each such task before it.
    private List<Arrival> Trace(IReadOnlyList<Activity> tasks)
    {
        Link[] links = [.. tasks.SelectMany(task => task.Links)];
        HashSet<string> startAwaited = [.. links.Where(link => link.FromStart).Select(link => link.Id)];
        IEnumerable<string> last = _ids.Except(links.Where(link => link.Outlasts).Select(link => link.Id));
        var end = new Activity(Edge.Task, "", 0, 0, 0, [.. last.Select(id => new Link(id))]);

        var reach = new Dictionary<Moment, Paths>();
        IEnumerable<KeyValuePair<Moment, Stretch>> Along(Link link) => reach[new Moment(link.Id, link.FromStart)]
            .Select(path => KeyValuePair.Create(path.Key, path.Value with { Days = path.Value.Days + link.Lag }));

        var arrivals = new List<Arrival>();
        foreach (Activity task in tasks.Append(end))
        {
            Paths floor = task.Links.Any(link => link.HoldsStart) ? [] : From(Edge);
            Paths ready = Merge(task.Links.Where(link => !link.ToFinish).SelectMany(Along).Concat(floor));
            Paths due = Merge(task.Links.Where(link => link.ToFinish).SelectMany(Along));
            Moment start = new(task.Id, IsStart: true), finish = new(task.Id, IsStart: false);

            // A path that enters a task at its finish and leaves at its start grows when the task is cut. Such a task stays.
            if (due.Count > 0 && startAwaited.Contains(task.Id) && !task.IsMilestone)
            {
                arrivals.Add(new Arrival(task, ready, due));
                (reach[start], reach[finish]) = (From(start), From(finish));
                continue;
            }

            // A path from start to start, or from finish to finish, misses the duration, even an uncertain one.
            bool stays = !task.IsFixed || task == end;
            Paths worked = stays ? From(finish) : ready.ToDictionary(path => path.Key, path => path.Value.Then(task));
            reach[finish] = Merge(worked.Concat(due));
            reach[start] = task.IsMilestone ? reach[finish] : ready;
            if (stays)
            {
                arrivals.Add(new Arrival(task, ready, []));
            }
        }

        return arrivals;
    }

    private static Paths From(Moment source) => new() { [source] = Stretch.None };

    private List<Link> Fold(Paths arriving, bool toFinish)
    {
        var links = new List<Link>();
        foreach ((Moment source, Stretch stretch) in Contenders(arriving))
        {
            if (stretch.Unavoidable.IsEmpty && source != Edge)
            {
                links.Add(Join(source, toFinish, stretch.Days));
            }
            else if (!stretch.Unavoidable.IsEmpty || stretch.Days > 0)
            {
                links.Add(Join(new Moment(StandIn(source, stretch), IsStart: false), toFinish, 0));
            }
        }

        return links;
    }

    // Tasks at the end of the same path share its stand-in, which saves a parameter for each.
    private string StandIn(Moment source, Stretch stretch)
    {
        if (!_made.TryGetValue((source, stretch), out string? id))
        {
            _made[(source, stretch)] = id = Unused($"fixed path {_folded.Count}");
            Link[] from = source == Edge ? [] : [Join(source, toFinish: false, 0)];
            _folded.Add(new Activity(id, "", stretch.Days, stretch.Days, stretch.Days, from) { IsStandIn = true });
            _credits.AddRange(stretch.Unavoidable.Select(member => (member, id)));
        }

        return id;
    }

    private static Link Join(Moment source, bool toFinish, double lag) => (source.IsStart, toFinish) switch
    {
        (false, false) => new Link(source.Task, LinkType.FinishToStart, lag),
        (true, false) => new Link(source.Task, LinkType.StartToStart, lag),
        (false, true) => new Link(source.Task, LinkType.FinishToFinish, lag),
        (true, true) => new Link(source.Task, LinkType.StartToFinish, lag),
    };

    private string Unused(string id) => _ids.Contains(id) ? Unused(id + "'") : id;

    // Most fixed paths are outlasted by a detour through uncertain tasks, even at their shortest.
    // Keeping those would give the model a parameter for nearly every pair of uncertain tasks.
    private IEnumerable<KeyValuePair<Moment, Stretch>> Contenders(Paths arriving)
    {
        if (arriving.Count < 2 || arriving.Values.All(stretch => stretch.Unavoidable.IsEmpty))
        {
            return arriving;
        }

        var detour = new Dictionary<Moment, double>();
        double Detour(Moment from) => detour.GetValueOrDefault(from, double.NegativeInfinity);

        // No detour passes through what precedes the earliest source.
        HashSet<string> unmet = [.. arriving.Keys.Select(source => source.Task)];
        IEnumerable<Activity> between = Enumerable.Range(1, _folded.Count).Select(back => _folded[^back])
            .TakeWhile(task => !unmet.Remove(task.Id) || unmet.Count > 0);
        foreach (Activity task in between.Where(task => task.IsStandIn || task.Optimistic < task.Pessimistic))
        {
            var finish = new Moment(task.Id, IsStart: false);
            double days = task.Optimistic + Math.Max(Detour(finish), arriving.GetValueOrDefault(finish)?.Days ?? Detour(finish));
            foreach (Link link in task.Links.Where(link => !link.ToFinish).DefaultIfEmpty(Edge.Task))
            {
                var from = new Moment(link.Id, link.FromStart);
                detour[from] = Math.Max(Detour(from), days + link.Lag);
            }
        }

        return arriving.Where(path => path.Value.Days > Detour(path.Key));
    }

    private Paths Merge(IEnumerable<KeyValuePair<Moment, Stretch>> paths)
    {
        var longest = new Paths();
        foreach ((Moment source, Stretch path) in paths)
        {
            Stretch best = longest.GetValueOrDefault(source, path);

            // The tolerance makes 0.1 + 0.2 tie with 0.3.
            if (best != path && Math.Abs(path.Days - best.Days) <= 1e-12 * Math.Abs(best.Days))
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

    /// <summary>One end of a task.</summary>
    internal readonly record struct Moment(string Task, bool IsStart);

    /// <summary>The longest fixed paths between two moments: their length, and the tasks that all of them share.</summary>
    internal sealed record Stretch(double Days, ImmutableHashSet<string> Unavoidable)
    {
        public static readonly Stretch None = new(0, []);

        public Stretch Then(Activity task) => task.IsMilestone ? this : new(Days + task.Likely, Unavoidable.Add(task.Id));
    }

    private sealed record Arrival(Activity Task, Paths Ready, Paths Due);
}
