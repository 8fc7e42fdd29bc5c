using GlrSensitivity.Modeling;

namespace GlrSensitivity.Samples.ScheduleRisk;

internal enum DurationDistribution
{
    Triangular,
    Pert,
}

/// <summary>The day on which a project finishes. The gradient has one entry a task: the effect of a day cut from it.</summary>
/// <param name="Tasks">The tasks, each after its predecessors.</param>
/// <param name="Distribution">The shape of the durations.</param>
/// <param name="WithCuts">False leaves the parameters out, which is cheaper where no gradient is wanted.</param>
internal sealed record ScheduleModel(IReadOnlyList<Activity> Tasks, DurationDistribution Distribution, bool WithCuts = true)
    : IStochasticModel
{
    public Real Simulate(ModelBuilder m)
    {
        var finish = new Dictionary<string, Real>();
        foreach (Activity task in Tasks)
        {
            Real duration = Distribution == DurationDistribution.Pert
                ? m.Pert($"duration of {task.Id}", task.Optimistic, task.Likely, task.Pessimistic)
                : m.Triangular($"duration of {task.Id}", task.Optimistic, task.Likely, task.Pessimistic);

            // A cut moves all three points alike. A milestone has nothing to cut.
            Real cut = WithCuts && !task.IsMilestone ? m.Parameter(CutOf(task.Id), 0) : 0;
            Real start = task.Predecessors.Count == 0 ? 0 : Real.Max(task.Predecessors.Select(id => finish[id]).ToArray());
            finish[task.Id] = start + duration - cut;
        }

        // Only a task that nothing waits for can be the last to finish.
        IEnumerable<string> last = finish.Keys.Except(Tasks.SelectMany(task => task.Predecessors));
        return Real.Max(last.Select(id => finish[id]).ToArray());
    }

    /// <summary>The name of a task's parameter.</summary>
    public static string CutOf(string id) => $"days cut from {id}";
}
