namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>What the user supplies where a file is silent.</summary>
internal sealed record Assumptions(Spread? Spread = null, WorkingTime? WorkingTime = null, bool IgnoresProgress = false);

/// <summary>The factors that turn one duration into an optimistic and a pessimistic one.</summary>
internal sealed record Spread(double Low, double High)
{
    public Activity Apply(Activity task) => task with { Optimistic = Low * task.Likely, Pessimistic = High * task.Likely };

    public override string ToString() => FormattableString.Invariant($"the three points {Low}d, d and {High}d");
}

/// <summary>What converts one unit of time to another.</summary>
internal sealed record WorkingTime(double DaysInWeek, double HoursInDay)
{
    /// <summary>The days in a unit, or null for one of no fixed length.</summary>
    public double? Days(string unit) => unit switch
    {
        "minute" => 1 / (60 * HoursInDay),
        "hour" => 1 / HoursInDay,
        "day" => 1,
        "week" => DaysInWeek,

        // As in Microsoft Project, whose month is 20 days of a five-day week.
        "month" => 4 * DaysInWeek,
        _ => null,
    };
}
