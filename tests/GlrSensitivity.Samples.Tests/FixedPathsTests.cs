using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

public class FixedPathsTests
{
    [Fact]
    public void Tasks_NoTie_AreTheOriginals()
    {
        const string Rows = "A,,1,2,3,\nB,,2,2,2,A\nM,,0,0,0,B\nC,,1,1,1,A\nD,,1,2,3,B M C";
        Project project = Project.Read(Input.Text(Input.TaskHeader + Rows), null);

        var paths = new FixedPaths(project.Tasks);

        paths.Tasks.Should().BeSameAs(project.Tasks);
        paths.Tied.Should().BeEmpty();
    }

    // With the uncertain durations drawn, a small cut gains its size exactly if the task is on every critical path.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void StandIns_RandomNetworks_GainWhatACutInTheOriginalGains(bool withAllLinks)
    {
        const double Cut = 1e-7;
        var random = new Random(1);
        int withTies = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            var tasks = new List<Activity>();
            for (int i = 0; i < 9; i++)
            {
                double days = random.Next(3) / 10.0;
                Link[] before = [.. tasks.Where(_ => random.Next(3) == 0).Select(task => withAllLinks
                    ? new Link(task.Id, (LinkType)Math.Max(0, random.Next(-4, 4)), random.Next(-1, 3) / 10.0)
                    : new Link(task.Id))];
                bool isUncertain = random.Next(4) == 0;
                tasks.Add(isUncertain
                    ? new Activity($"{i}", "", days, days + (random.NextDouble() / 3), 1, before)
                    : new Activity($"{i}", "", days, days, days, before));
            }

            var paths = new FixedPaths(tasks);
            double finish = Finish(tasks, null, 0);

            Finish(paths.Tasks, null, 0).Should().BeApproximately(finish, 1e-12);

            // Ties through a task that a path can cross backward are left to the library, which warns of them.
            Link[] links = [.. tasks.SelectMany(task => task.Links)];
            if (tasks.Any(
                task => task.Links.Any(link => link.ToFinish) && links.Any(link => link.FromStart && link.Id == task.Id)))
            {
                continue;
            }

            withTies += Math.Sign(paths.Tied.Count);
            foreach (Activity task in tasks.Where(task => !task.IsMilestone))
            {
                // Lengthening gives the same slope only where no tie is left.
                double delay = paths.StandIns[task.Id].Sum(id => Finish(paths.Tasks, id, Cut) - finish);
                delay.Should().BeApproximately(finish - Finish(tasks, task.Id, -Cut), 1e-12);
            }
        }

        withTies.Should().BeGreaterThan(100);
    }

    // Fixed paths join every pair of the uncertain tasks, but only the one from the task just before can decide a start.
    [Fact]
    public void Tasks_LongLadder_GrowWithItsLength()
    {
        const int Rungs = 50;
        List<Activity> tasks = [new("twin", "", 1, 1, 1, []), new("F0", "", 1, 1, 1, []), new("U0", "", 2, 3, 4, ["F0", "twin"])];
        for (int i = 1; i < Rungs; i++)
        {
            tasks.AddRange([new($"F{i}", "", 1, 1, 1, [$"F{i - 1}", $"U{i - 1}"]), new($"U{i}", "", 2, 3, 4, [$"F{i}"])]);
        }

        var paths = new FixedPaths(tasks);

        paths.Tied.Should().Equal("F0", "twin");
        paths.Tasks.Count(task => !task.IsMilestone).Should().Be(2 * Rungs);
        Finish(paths.Tasks, null, 0).Should().Be(4 * Rungs);
    }

    private static double Finish(IEnumerable<Activity> tasks, string? changed, double days)
    {
        Activity Change(Activity task) => task.Id == changed ? task with { Likely = task.Likely + days } : task;
        return new Project([.. tasks.Select(Change)], []).LikelyFinish;
    }
}
