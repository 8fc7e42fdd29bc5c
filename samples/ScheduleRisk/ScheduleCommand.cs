using System.CommandLine;
using GlrSensitivity.Estimation;
using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Reads a project, estimates its finish and words the result.</summary>
internal sealed class ScheduleCommand(Option<DurationDistribution?> shape) : SampleCommand(
    "When a project will finish, and which tasks to shorten.",
    "A CSV of tasks (id, name, optimistic, likely, pessimistic, predecessors) or a PSPLIB .sm file.",
    example: "tasks.csv",
    level: 0.9,
    shape)
{
    public ScheduleCommand()
        : this(Options.Choice<DurationDistribution>("--distribution", "The shape of the durations. [default: triangular]"))
    {
    }

    protected override Summary Analyse(Request request, ParseResult parsed)
    {
        Project project = Project.Read(TextFile.Read(request.File), request.DecimalMark);
        var paths = new FixedPaths(project.Tasks);
        var model = new ScheduleModel(paths.Tasks, parsed.GetValue(shape) ?? DurationDistribution.Triangular);
        SensitivityReport report = TailRisk.Estimate(model, request);
        Figure finish = report[0].Risk;
        Figure shortfall = report[1].Risk;
        var overrun = new Overrun(shortfall, finish);
        List<TaskGain> ranked = [.. project.Tasks
            .Where(task => !task.IsMilestone)
            .Select(task => TaskGain.Of(task, paths, report))
            .OrderByDescending(task => Math.Round(task.Gain.Value, 6))];

        int decimals = Math.Max(2, Numbers.Decimals(finish.Value, digits: 3));
        string level = Numbers.Percent(request.Level);
        string unit = project.Unit;
        string units = $"{char.ToUpperInvariant(unit[0])}{unit[1..]}s";
        List<string> notes = [.. Notes(project, paths, model.Distribution, decimals)];
        List<string> warnings = [.. project.Warnings, .. report.Warnings];

        DensityChart? density = null;
        if (request.WantsDensity
            && TailRisk.Density(model with { WithCuts = false }, finish.Value, request, warnings) is { } curve)
        {
            string label = $"{level}: {Numbers.Fixed(finish.Value, decimals)} {unit}s";
            density = new DensityChart("When the project finishes", units, curve, finish.Value, label);
        }

        return new Summary
        {
            Title = $"Schedule risk of {Path.GetFileName(request.File)}",
            Headlines =
            [
                new(
                    $"Finish at {level}",
                    $"{finish.Format(decimals)} {unit}s",
                    $"The project is done by then in at least {level} of outcomes."),
                overrun.Describe(request.Level, decimals, unit),
            ],
            Caption = $"{units} gained on the {level} finish per {unit} cut from a task (± is a 95% interval):",
            Columns = [new("Id", IsNumeric: false), new("Task", IsNumeric: false), new($"Gain per {unit} cut", IsNumeric: true)],
            Rows = [.. ranked.Select(task => (string[])[task.Id, task.Name, task.Gain.Format(3)])],
            Notes = [.. notes, $"Method: {report.Method}"],
            Warnings = warnings,
            Tornado = new(
                "Which tasks to shorten",
                $"{units} gained on the {level} finish per {unit} cut",
                [.. ranked.Select(task => (Label(task), task.Gain))]),
            Density = density,
            Json = new
            {
                request.Level,
                Quantile = finish.Value,
                ExpectedShortfall = shortfall.Value,
                ExpectedOverrun = overrun.Figure.Value,
                CriticalPathLength = project.LikelyFinish,
                project.Unit,
                Estimates = new { Quantile = finish, ExpectedShortfall = shortfall, ExpectedOverrun = overrun.Figure },
                Tasks = ranked,
                Distribution = model.Distribution.ToString().ToLowerInvariant(),
                report.Method,
                Notes = notes,
                Warnings = warnings,
            },
        };
    }

    private static string Label(TaskGain task)
    {
        if (task.Name.Length == 0)
        {
            return task.Id;
        }

        return task.Name == $"Job {task.Id}" ? task.Name : $"{task.Name} ({task.Id})";
    }

    private static IEnumerable<string> Notes(Project project, FixedPaths paths, DurationDistribution distribution, int decimals)
    {
        int milestones = project.Tasks.Count(task => task.IsMilestone);
        string law = distribution == DurationDistribution.Pert ? "PERT" : "triangular";
        yield return $"{Numbers.Count(project.Tasks.Count, "task")} with independent {law} durations"
            + (milestones == 0 ? "." : $", including {Numbers.Count(milestones, "milestone")} (not ranked).");
        yield return "With every task at its likely duration, "
            + $"the critical path takes {Numbers.Fixed(project.LikelyFinish, decimals)} {project.Unit}s.";
        if (paths.Tied.Count > 0)
        {
            yield return $"Fixed tasks on parallel paths of equal length: {UserText.List(paths.Tied)}. "
                + "Cutting one such path gains nothing unless the others are cut too.";
        }

        foreach (string note in project.Notes)
        {
            yield return note;
        }
    }
}
