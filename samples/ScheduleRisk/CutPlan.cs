using GlrSensitivity.Estimation;
using GlrSensitivity.Modeling;
using GlrSensitivity.Optimization;
using GlrSensitivity.Samples.Common.Reading;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>The time to cut in all, and the share of its likely duration that one task may lose.</summary>
internal sealed record CutBudget(double Total, double Share)
{
    /// <summary>A cut comes off all three points, and must leave none below zero.</summary>
    public double Limit(Activity task) => Math.Min(Share * task.Likely, task.Optimistic);
}

/// <summary>Where to cut a total of time so that the project finishes soonest, at the level asked for.</summary>
internal sealed class CutPlan
{
    // In a larger project only the tasks that gain most at first are considered.
    private const int MostTasks = 500;

    private readonly CutBudget _budget;
    private readonly string _unit;
    private readonly bool _converged;
    private readonly TaskCut[] _cuts;
    private readonly BeforeAndAfter _finish;
    private readonly List<string> _warnings = [];

    public CutPlan(Project project, DurationDistribution distribution, CutBudget budget, Forecast before, Request request)
    {
        (_budget, _unit) = (budget, project.Unit);
        Activity[] tasks = Candidates(project, before, request);
        var model = new ScheduleModel(project.Tasks, distribution);
        EstimatorOptions options = Forecast.Effort(project, request.Level);
        double total = Math.Min(budget.Total, tasks.Sum(budget.Limit));
        Solution best = new RiskOptimizer(options with { Progress = request.Progress }).Minimize(
            model,
            RiskMeasure.Quantile(request.Level),
            [.. tasks.Select(task => new Decision(ScheduleModel.CutOf(task.Id), 0, budget.Limit(task)))],
            [new LinearConstraint(tasks.ToDictionary(task => ScheduleModel.CutOf(task.Id), _ => 1.0), total, total)],
            request.Token);

        _converged = best.Converged;
        _cuts = [.. tasks.Select(task => new TaskCut(task.Id, task.Name, best.Parameters[ScheduleModel.CutOf(task.Id)], budget.Limit(task)))
            .Where(task => task.Cut > 0)
            .OrderByDescending(task => task.Cut)];
        SensitivityReport after = TailRisk.Estimate(model.At(best.Parameters), request, options);
        _finish = new(new(before.Finish, before.Shortfall), new(after[0].Risk, after[1].Risk));
        _warnings.AddRange(best.Converged ? [] : ["The search for the best cuts did not settle, so others may gain more."]);
    }

    public IReadOnlyList<string> Warnings => _warnings;

    public object Json => new { _budget.Total, _budget.Share, Converged = _converged, _finish.Before, _finish.After, Tasks = _cuts };

    public IEnumerable<Section> Sections(string level, int decimals)
    {
        string Time(double time) => Numbers.Fixed(time, decimals);
        yield return new Section($"Where to cut {Time(_budget.Total)} {_unit}s for the earliest {level} finish. A task's limit is "
            + $"{Numbers.Percent(_budget.Share)} of its likely duration, or its optimistic one if that is less:")
        {
            Columns = [new("Id", IsNumeric: false), new("Task", IsNumeric: false), new($"Cut ({_unit}s)", IsNumeric: true), new("Limit", IsNumeric: true)],
            Rows = [.. _cuts.Where(task => Time(task.Cut) != Time(0)).Select(task => (string[])[task.Id, task.Name, Time(task.Cut), Time(task.Limit)])],
        };
        yield return _finish.Table($"The finish with those cuts, in {_unit}s", level, $"Average beyond {level}", decimals);
    }

    private Activity[] Candidates(Project project, Forecast before, Request request)
    {
        Dictionary<string, Activity> byId = project.Tasks.ToDictionary(task => task.Id);
        Activity[] all = [.. before.Tasks.Select(gain => byId[gain.Id]).Where(task => _budget.Limit(task) > 0)];
        Activity[] tasks = [.. all.Take(MostTasks)];
        double room = tasks.Sum(_budget.Limit);
        string which = tasks.Length < all.Length ? $"the {MostTasks} tasks that gain most" : "the tasks";
        if (_budget.Total > room * (1 + 1e-12))
        {
            throw new InputException(request.File,
                $"--cut asks for {Numbers.Fixed(_budget.Total, 2)} {_unit}s, but the limits of {which} add up to {Numbers.Fixed(room, 2)}. "
                + "Cut less, or raise the per cent.");
        }

        _warnings.AddRange(tasks.Length < all.Length ? [$"Cuts were sought only among {which}."] : []);
        return tasks;
    }

    private sealed record TaskCut(string Id, string Name, double Cut, double Limit);
}
