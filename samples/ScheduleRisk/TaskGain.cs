using GlrSensitivity.Estimation;
using GlrSensitivity.Samples.Common.Reporting;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>What a unit of time cut from a task gains on the finish's quantile and on its expected shortfall.</summary>
internal sealed record TaskGain(string Id, string Name, Figure Gain, Figure ShortfallGain)
{
    public static TaskGain Of(Activity task, FixedPaths paths, SensitivityReport report)
    {
        // The gradient is the change in the finish, so the gain is its negative.
        Figure gain = default, shortfallGain = default;
        foreach (string cut in paths.StandIns[task.Id].Select(ScheduleModel.CutOf))
        {
            gain -= report[0].Gradient[cut];
            shortfallGain -= report[1].Gradient[cut];
        }

        return new TaskGain(task.Id, task.Name, gain, shortfallGain);
    }
}
