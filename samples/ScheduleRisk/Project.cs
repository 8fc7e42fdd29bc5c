using GlrSensitivity.Samples.Common.Reading;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>A checked network, with every task after its predecessors.</summary>
internal sealed record Project(IReadOnlyList<Activity> Tasks, IReadOnlyList<string> Notes)
{
    /// <summary>The unit of every duration, in the singular.</summary>
    public string Unit { get; init; } = "day";

    /// <summary>Reasons to doubt that the file was read as it was meant.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The length of the critical path when every task takes its likely time.</summary>
    public double LikelyFinish
    {
        get
        {
            var finish = new Dictionary<string, double>();
            foreach (Activity task in Tasks)
            {
                finish[task.Id] = task.Predecessors.Select(id => finish[id]).DefaultIfEmpty().Max() + task.Likely;
            }

            return finish.Values.Max();
        }
    }

    public static Project Read(TextFile file, DecimalMark? mark)
    {
        Project project = PsplibReader.Recognises(file) ? PsplibReader.Read(file) : TaskTableReader.Read(file, mark);
        return project with { Notes = [.. project.Notes, .. file.Notes] };
    }
}
