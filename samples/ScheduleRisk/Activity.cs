namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>
/// A task with its three-point duration, in one unit for the whole project. It starts as early as its links allow.
/// </summary>
internal sealed record Activity(
    string Id,
    string Name,
    double Optimistic,
    double Likely,
    double Pessimistic,
    IReadOnlyList<Link> Links)
{
    public IReadOnlyList<RiskEvent> Risks { get; init; } = [];

    /// <summary>True for a path folded into one task. Its leads may make it as short as a milestone, or shorter.</summary>
    public bool IsStandIn { get; init; }

    public IEnumerable<string> Predecessors => Links.Select(link => link.Id).Distinct();

    public bool IsFixed => Optimistic == Pessimistic && Risks.Count == 0;

    public bool IsMilestone => Pessimistic == 0 && Risks.Count == 0 && !IsStandIn;
}

/// <summary>A chance that a task takes longer by a three-point delay.</summary>
internal sealed record RiskEvent(double Chance, double Optimistic, double Likely, double Pessimistic);

/// <summary>Which end of the predecessor holds back which end of the task.</summary>
internal enum LinkType
{
    FinishToStart,
    StartToStart,
    FinishToFinish,
    StartToFinish,
}

/// <summary>A link from the predecessor <paramref name="Id"/>. A negative lag is a lead.</summary>
internal sealed record Link(string Id, LinkType Type = LinkType.FinishToStart, double Lag = 0)
{
    public bool FromStart => Type is LinkType.StartToStart or LinkType.StartToFinish;

    public bool ToFinish => Type is LinkType.FinishToFinish or LinkType.StartToFinish;

    /// <summary>Whether the task cannot start before the project does, whatever its other links.</summary>
    public bool HoldsStart => !ToFinish && Lag >= 0;

    /// <summary>Whether the predecessor cannot finish after the task.</summary>
    public bool Outlasts => !FromStart && Lag >= 0;

    public static implicit operator Link(string id) => new(id);
}
