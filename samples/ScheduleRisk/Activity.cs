namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>
/// A task with its three-point duration, in one unit for the whole project. It starts when all its predecessors have finished.
/// </summary>
internal sealed record Activity(
    string Id,
    string Name,
    double Optimistic,
    double Likely,
    double Pessimistic,
    IReadOnlyList<string> Predecessors)
{
    public bool IsFixed => Optimistic == Pessimistic;

    public bool IsMilestone => Pessimistic == 0;
}
