using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.ScheduleRisk.Reading;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>A checked network, with every task after its predecessors.</summary>
internal sealed record Project(IReadOnlyList<Activity> Tasks, IReadOnlyList<string> Notes)
{
    /// <summary>The unit of every duration, in the singular.</summary>
    public string Unit { get; init; } = "day";

    /// <summary>Reasons to doubt that the file was read as it was meant.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The length of the critical path when every task takes its likely time and no risk event occurs.</summary>
    public double LikelyFinish => Plan(Tasks).Values.Max(times => times.Finish);

    /// <summary>When each task starts and finishes if all take their likely time.</summary>
    public static Dictionary<string, (double Start, double Finish)> Plan(IEnumerable<Activity> sorted)
    {
        var times = new Dictionary<string, (double Start, double Finish)>();
        foreach (Activity task in sorted)
        {
            double start = task.Links
                .Select(link => (link.FromStart ? times[link.Id].Start : times[link.Id].Finish)
                    + link.Lag - (link.ToFinish ? task.Likely : 0))
                .Append(0)
                .Max();
            times[task.Id] = (start, start + task.Likely);
        }

        return times;
    }

    public static Project Read(TextFile file, DecimalMark? mark, Assumptions? assumptions = null)
    {
        assumptions ??= new Assumptions();
        PlanningFormats.RefuseByContent(file);
        Project project = PsplibReader.Recognises(file)
            ? PsplibReader.Read(file, assumptions.Spread)
            : TaskTableReader.Read(file, mark, assumptions);
        return project with { Notes = [.. project.Notes, .. file.Notes] };
    }
}
