using GlrSensitivity.Samples.Common;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>Words a forecast for the terminal, the page and JSON.</summary>
internal sealed class ScheduleSummary(
    Project project, Forecast forecast, DurationDistribution distribution, double? deadline, Request request)
{
    private readonly int _decimals = Math.Max(2, Numbers.Decimals(forecast.Finish.Value, digits: 3));
    private readonly string _level = Name(request.Level);
    private readonly string _unit = project.Unit;
    private readonly string _units = $"{char.ToUpperInvariant(project.Unit[0])}{project.Unit[1..]}s";
    private readonly double _plan = project.LikelyFinish;
    private readonly Overrun _overrun = new(forecast.Shortfall, forecast.Finish);

    public CutPlan? Cuts { get; init; }

    public Summary Build()
    {
        string[] notes = [.. Notes(), .. project.Notes];
        string[] warnings = [.. project.Warnings, .. forecast.Warnings, .. Cuts?.Warnings ?? []];

        // Many tasks gain a whole day for a day, and among those the most uncertain matter most.
        IEnumerable<TaskGain> ranked = forecast.Tasks
            .OrderByDescending(task => Math.Round(task.Gain.Value, 2))
            .ThenByDescending(task => Math.Round(task.Uncertainty.Value, _decimals));
        return new Summary
        {
            Title = $"Schedule risk of {Path.GetFileName(request.File)}",
            Headlines = [.. Headlines()],
            Sections = [Percentiles(), Uncertainty(), .. Cuts?.Sections(_level, _decimals) ?? []],
            Caption = $"What a {_unit} cut from each task gains on the {_level} finish, and what its uncertainty adds to it "
                + "(± is simulation error):",
            Columns =
            [
                new("Id", IsNumeric: false),
                new("Task", IsNumeric: false),
                new($"Gain per {_unit} cut", IsNumeric: true),
                new($"Uncertainty adds ({_unit}s)", IsNumeric: true),
            ],
            Rows = [.. ranked.Select(
                task => (string[])[task.Id, task.Name, task.Gain.Format(3), task.Uncertainty.Format(_decimals)])],
            Notes = notes,
            Warnings = warnings,
            Tornado = new("Which tasks to shorten", $"Gain per {_unit} cut", [.. ranked.Select(task => (Label(task), task.Gain))])
            {
                Meaning = $"{_units} gained on the {_level} finish per {_unit} cut from a task.",
            },
            Density = forecast.Curve is not { } curve ? null : new DensityChart(
                "When the project finishes",
                _units,
                [.. curve.Select(row => (row.Point, (Figure)row.Density))],
                forecast.Finish.Value,
                $"{_level}: {Time(forecast.Finish.Value)}"),
            Json = Json(notes, warnings),
        };
    }

    private static string Name(double level) => "P" + Numbers.Percent(level).TrimEnd('%');

    private static string Label(TaskGain task)
    {
        if (task.Name.Length == 0)
        {
            return task.Id;
        }

        return task.Name.EndsWith($" {task.Id}", StringComparison.Ordinal) ? task.Name : $"{task.Name} ({task.Id})";
    }

    // A simulation cannot tell a very small chance from none.
    private Headline Chance(string label, Figure chance, string meaning) => chance.Value switch
    {
        _ when project.Tasks.All(task => task.IsFixed) => new(label, Numbers.Percent(Math.Round(chance.Value)), meaning),
        < 0.001 => new(label, "under 0.1%", meaning),
        > 0.999 => new(label, "over 99.9%", meaning),
        _ => Headline.Of(label, 100 * chance, 1, "%", meaning),
    };

    private string Time(double time) => $"{Numbers.Fixed(time, _decimals)} {_unit}s";

    private IEnumerable<Headline> Headlines()
    {
        string level = Numbers.Percent(request.Level);
        yield return Headline.Of($"Finish at {level} ({_level})", forecast.Finish, _decimals, $" {_unit}s",
            $"The project is done by then in at least {level} of outcomes.");
        yield return Chance("Chance of meeting the plan", forecast.PlanChance,
            $"The plan is {Time(_plan)}: the critical path with every task at its likely duration.");
        if (deadline is double time && forecast.DeadlineChance is Figure chance)
        {
            yield return Chance("Chance of meeting the deadline", chance, $"The deadline is {Time(time)}.");
        }

        yield return _overrun.Describe(request.Level, _decimals, _unit);
    }

    private Section Percentiles()
    {
        (double Level, Figure Finish)[] levels =
            [.. forecast.Percentiles
                .Append((Level: request.Level, forecast.Finish))
                .DistinctBy(p => p.Level)
                .OrderBy(p => p.Level)];
        List<(string, double, double)> targets = [("Plan", _plan, forecast.PlanChance.Value)];
        if (deadline is double time && forecast.DeadlineChance is Figure chance)
        {
            targets.Add(("Deadline", time, chance.Value));
        }

        return new Section("The finish at each level of confidence (± is simulation error):")
        {
            Columns =
            [
                new("Confidence", IsNumeric: false),
                new($"Finish ({_unit}s)", IsNumeric: true),
                new("Over the plan", IsNumeric: true),
            ],
            Rows = [.. levels.Select(p =>
                (string[])[Name(p.Level), p.Finish.Format(_decimals), Numbers.Fixed(p.Finish.Value - _plan, _decimals)])],
            Charts = forecast.Curve is not { } curve ? [] :
            [
                new CumulativeChart(
                    "The chance of finishing in time",
                    _units,
                    "The S-curve: the share of outcomes in which the project is done by each time.",
                    [.. curve.Select(row => (row.Point, row.Cdf.Value))],
                    [.. levels.Select(
                        p => ($"{Name(p.Level)}: {Numbers.Fixed(p.Finish.Value, _decimals)}", p.Finish.Value, p.Level))],
                    targets),
            ],
        };
    }

    private Section Uncertainty()
    {
        (string, Figure)[] bars = [.. forecast.Tasks
            .Where(task => task.Uncertainty.Value != 0)
            .Select(task => (Label(task), task.Uncertainty))];
        var chart = new TornadoChart("Whose uncertainty matters most", $"{_units} added to {_level}", bars)
        {
            Meaning = $"The time that each task's range and risk events add to the {_level} finish.",
        };
        return new Section("") { Charts = [chart] };
    }

    private IEnumerable<string> Notes()
    {
        TaskGain[] uncertain = [.. forecast.Tasks
            .Where(task => task.Uncertainty.Lower > 0)
            .OrderByDescending(t => t.Uncertainty.Value)];
        if (forecast.Tasks.Count > TerminalReport.TopRows && uncertain.Length > 0)
        {
            // The top rows by gain need not include these.
            IEnumerable<string> top = uncertain.Take(3).Select(
                t => $"{UserText.Shorten(Label(t), 40)}, {Time(t.Uncertainty.Value)}");
            yield return $"The uncertainty that adds most: {string.Join("; ", top)}.";
        }

        int milestones = project.Tasks.Count(task => task.IsMilestone);
        string law = distribution == DurationDistribution.Pert ? "PERT" : "triangular";
        yield return $"{Numbers.Count(project.Tasks.Count, "task")} with independent {law} durations"
            + (milestones == 0 ? "." : $", including {Numbers.Fixed(milestones, 0)} with no time to run (not ranked).");
        if (forecast.Tied.Count > 0)
        {
            yield return $"Fixed tasks on parallel paths of equal length: {UserText.List(forecast.Tied)}. "
                + "Cutting one such path gains nothing unless the others are cut too.";
        }
    }

    private object Json(string[] notes, string[] warnings)
    {
        Figure[] usual = [.. forecast.Percentiles.Select(percentile => percentile.Finish)];
        return new
        {
            request.Level,
            Quantile = forecast.Finish.Value,
            ExpectedShortfall = forecast.Shortfall.Value,
            ExpectedOverrun = _overrun.Figure.Value,
            P50 = usual[0].Value,
            P80 = usual[1].Value,
            P90 = usual[2].Value,
            CriticalPathLength = _plan,
            PlanChance = forecast.PlanChance.Value,
            Deadline = deadline,
            DeadlineChance = forecast.DeadlineChance?.Value,
            project.Unit,
            Estimates = new
            {
                Quantile = forecast.Finish,
                ExpectedShortfall = forecast.Shortfall,
                ExpectedOverrun = _overrun.Figure,
                P50 = usual[0],
                P80 = usual[1],
                P90 = usual[2],
                forecast.PlanChance,
                forecast.DeadlineChance,
            },
            forecast.Tasks,
            Cuts = Cuts?.Json,
            Distribution = distribution.ToString().ToLowerInvariant(),
            forecast.Method,
            forecast.Diagnostics,
            Notes = notes,
            Warnings = warnings,
        };
    }
}
