using System.CommandLine;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;
using GlrSensitivity.Samples.ScheduleRisk.Reading;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Reads a project, estimates its finish and words the result.</summary>
internal sealed class ScheduleCommand(ScheduleOptions options) : SampleCommand(
    "When a project will finish, and which tasks to shorten.",
    "A CSV or .xlsx of tasks (id, name, optimistic, likely, pessimistic, predecessors) or a PSPLIB .sm file.",
    example: "tasks.csv",
    level: 0.9,
    options.All)
{
    public ScheduleCommand()
        : this(new ScheduleOptions())
    {
    }

    protected override Summary Analyse(Request request, ParseResult parsed)
    {
        PlanningFormats.RefuseByName(request.File);
        Project project = Project.Read(request.Open(), request.DecimalMark, options.Assumptions(parsed));
        DurationDistribution distribution = options.Distribution(parsed);
        double? deadline = options.Deadline(parsed);
        var forecast = new Forecast(project, distribution, deadline, request);
        CutPlan? cuts = options.Cut(parsed) is { } budget ? new CutPlan(project, distribution, budget, forecast, request) : null;
        return new ScheduleSummary(project, forecast, distribution, deadline, request) { Cuts = cuts }.Build();
    }
}
