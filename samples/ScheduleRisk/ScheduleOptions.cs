using System.CommandLine;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.ScheduleRisk;

/// <summary>The options that only this command has.</summary>
internal sealed class ScheduleOptions
{
    private readonly Option<Spread?> _spread = Options.Numbers(
        "--spread",
        "LOW,HIGH",
        "For tasks with one duration: the factors that give the optimistic and the pessimistic one, such as 0.75,1.75.",
        "two factors, the first from 0 to 1 and the second from 1 to 100, such as 0.75,1.75",
        numbers => numbers is [>= 0 and <= 1 and var low, >= 1 and <= 100 and var high] ? new Spread(low, high) : null);

    private readonly Option<Target?> _deadline = Options.Numbers(
        "--deadline",
        "TIME",
        "Also give the chance of finishing within this time, in the unit of the durations.",
        "the time from the start in the unit of the durations, such as 120; there is no calendar",
        numbers => numbers is [>= 0 and <= 1e15 and var time] ? new Target(time) : null);

    private readonly Option<DurationDistribution?> _distribution =
        Options.Choice<DurationDistribution>("--distribution", "The shape of the durations. [default: triangular]");

    private readonly Option<WorkingTime?> _workweek = Options.Numbers(
        "--workweek",
        "DAYS,HOURS",
        "For a file that mixes units: the working days in a week and hours in a day, such as 5,8.",
        "the days in a week, from 1 to 7, and the hours in a day, from 1 to 24, such as 5,8",
        numbers => numbers is [>= 1 and <= 7 and var days, >= 1 and <= 24 and var hours] ? new WorkingTime(days, hours) : null);

    private readonly Option<bool> _ignoreProgress =
        new("--ignore-progress") { Description = "Simulate every task in full, however much of it is complete." };

    private readonly Option<CutBudget?> _cut = Options.Numbers(
        "--cut",
        "TIME,PERCENT",
        "Also find where to cut this much time in all, and at most this per cent of any task's likely duration, such as 10,25.",
        "the time to cut, above 0, and the limit for each task as a per cent from 1 to 100, such as 10,25",
        numbers => numbers is [> 0 and <= 1e15 and var time, >= 1 and <= 100 and var percent] ? new CutBudget(time, percent / 100) : null);

    public Option[] All => [_spread, _deadline, _distribution, _workweek, _ignoreProgress, _cut];

    public CutBudget? Cut(ParseResult parsed) => parsed.GetValue(_cut);

    public Assumptions Assumptions(ParseResult parsed) =>
        new(parsed.GetValue(_spread), parsed.GetValue(_workweek), parsed.GetValue(_ignoreProgress));

    public DurationDistribution Distribution(ParseResult parsed) =>
        parsed.GetValue(_distribution) ?? DurationDistribution.Triangular;

    public double? Deadline(ParseResult parsed) => parsed.GetValue(_deadline)?.Time;

    private sealed record Target(double Time);
}
