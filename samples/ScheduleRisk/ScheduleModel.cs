using GlrSensitivity.Modeling;

namespace GlrSensitivity.Samples.ScheduleRisk;

internal enum DurationDistribution
{
    Triangular,
    Pert,
}

/// <summary>
/// The day on which a project finishes. The gradient has the effect of a day cut from each task, and that of stretching
/// each uncertain task's departures from its likely duration.
/// </summary>
/// <param name="Tasks">The tasks, each after its predecessors.</param>
/// <param name="Distribution">The shape of the durations.</param>
/// <param name="WithGradient">False leaves the parameters out, which is cheaper where no gradient is wanted.</param>
internal sealed record ScheduleModel(IReadOnlyList<Activity> Tasks, DurationDistribution Distribution, bool WithGradient = true)
    : IStochasticModel
{
    public Real Simulate(ModelBuilder m)
    {
        var times = new Dictionary<string, (Real Start, Real Finish)>();
        Real Bound(Link link) => (link.FromStart ? times[link.Id].Start : times[link.Id].Finish) + link.Lag;
        foreach (Activity task in Tasks)
        {
            Real duration = Duration(m, task);
            IEnumerable<Real> starts = task.Links.Where(link => !link.ToFinish).Select(Bound);
            Real ready = Real.Max(task.Links.Any(link => link.HoldsStart) ? starts : starts.Append(0));
            Real[] due = [.. task.Links.Where(link => link.ToFinish).Select(Bound)];
            Real start = Real.Max([ready, .. due.Select(finish => finish - duration)]);
            times[task.Id] = (start, Real.Max([ready + duration, .. due]));
        }

        IEnumerable<Link> outlasting = Tasks.SelectMany(task => task.Links).Where(link => link.Outlasts);
        return Real.Max(times.Keys.Except(outlasting.Select(link => link.Id)).Select(id => times[id].Finish));
    }

    /// <summary>The name of the parameter, at 0, that moves all three of a task's points alike.</summary>
    public static string CutOf(string id) => $"days cut from {id}";

    /// <summary>The name of the parameter, at 1, that scales a task's departures from its likely duration.</summary>
    public static string UncertaintyOf(string id) => $"uncertainty of {id}";

    private Real Duration(ModelBuilder m, Activity task)
    {
        Real Draw(string name, double low, double likely, double high) => Distribution == DurationDistribution.Pert
            ? m.Pert(name, low, likely, high)
            : m.Triangular(name, low, likely, high);

        Real duration = Draw($"duration of {task.Id}", task.Optimistic, task.Likely, task.Pessimistic);
        foreach ((int i, RiskEvent risk) in task.Risks.Index())
        {
            Real delay = Draw($"delay {i} of {task.Id}", risk.Optimistic, risk.Likely, risk.Pessimistic);
            duration += m.Bernoulli($"risk {i} of {task.Id}", risk.Chance) * delay;
        }

        if (WithGradient && !task.IsFixed)
        {
            duration = task.Likely + (m.Parameter(UncertaintyOf(task.Id), 1) * (duration - task.Likely));
        }

        // A milestone has nothing to cut.
        return WithGradient && !task.IsMilestone ? duration - m.Parameter(CutOf(task.Id), 0) : duration;
    }
}
