using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

public class PsplibReaderTests
{
    private const string MadeUp = """
        ****
        PRECEDENCE RELATIONS:
        jobnr.    #modes  #successors   successors
           1        1          2           2   3
           2        1          1           4
           3        1          1           5
           4        1          1           5
           5        1          0
        ****
        REQUESTS/DURATIONS:
        jobnr. mode duration  R 1
        -------------------------
          1      1     0       0
          2      1     4      50
          3      1    11      60
          4      1     8      70
          5      1     0       0
        ****
        """;

    [Theory]
    [InlineData("plan.sm")]
    [InlineData("plan.txt")]
    public void Read_MadeUpNetwork(string name)
    {
        Project project = Project.Read(Input.Text(MadeUp, name), null);

        project.LikelyFinish.Should().Be(12);
        project.Tasks.Single(task => task.Id == "4").Should().BeEquivalentTo(new Activity("4", "Job 4", 6, 8, 14, ["2"]));
        project.Notes.Should().ContainSingle().Which.Should().Contain("resources are ignored");
    }

    [Theory]
    [InlineData("2        1          1           4", "2 3 1 4", "row 5: job 2 has 3 modes")]
    [InlineData("2        1          1           4", "2 1 2 4", "row 5: job 2 declares 2 successors but lists 1")]
    [InlineData("2        1          1           4", "2 1 1 9", "row 5: job 2 has the unknown successor 9")]
    [InlineData(
        "4        1          1           5",
        "4 1 1 2",
        "row 5: task \"2\" waits for itself through the cycle 2 -> 4 -> 2")]
    [InlineData("4      1     8      70", "", "row 7: job 4 has no duration")]
    [InlineData("4      1     8      70", "3 1 8", "row 16: job 3 is repeated")]
    [InlineData("4      1     8      70", "4 1 -8", "row 16: \"-8\" does not belong")]
    [InlineData("4      1     8      70", "4 1", "row 16: \"4 1\" is cut short")]
    [InlineData("REQUESTS/DURATIONS:", "", "no jobs under REQUESTS/DURATIONS")]
    public void Read_Damaged_NamesTheCause(string line, string replacement, string message) =>
        Input.Rejection(() => Project.Read(Input.Text(MadeUp.Replace(line, replacement), "plan.sm"), null))
            .Should().Contain(message);
}
