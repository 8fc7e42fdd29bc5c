using GlrSensitivity.Estimation;
using GlrSensitivity.Samples.Common.Reporting;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>A task's effects on the finish.</summary>
/// <param name="Id">The task's id.</param>
/// <param name="Name">Its name.</param>
/// <param name="Gain">What a unit of time cut from it gains on the quantile.</param>
/// <param name="ShortfallGain">The same for the expected shortfall.</param>
/// <param name="Uncertainty">The time that its departures from its likely duration add to the quantile.</param>
internal sealed record TaskGain(string Id, string Name, Figure Gain, Figure ShortfallGain, Figure Uncertainty)
{
    public static TaskGain Of(Activity task, FixedPaths paths, SensitivityRow finish, SensitivityRow shortfall)
    {
        // The gradient is the change in the finish, so the gain is its negative.
        Figure gain = default, shortfallGain = default;
        foreach (string cut in paths.StandIns[task.Id].Select(ScheduleModel.CutOf))
        {
            gain -= finish.Gradient[cut];
            shortfallGain -= shortfall.Gradient[cut];
        }

        Figure uncertainty = task.IsFixed ? Figure.Exact(0) : finish.Gradient[ScheduleModel.UncertaintyOf(task.Id)];
        return new TaskGain(task.Id, task.Name, gain, shortfallGain, uncertainty);
    }
}
