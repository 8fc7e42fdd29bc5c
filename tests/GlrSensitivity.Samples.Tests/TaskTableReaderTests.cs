using System.Globalization;
using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

public class TaskTableReaderTests
{
    private const string Header = Input.TaskHeader;

    [Theory]
    [InlineData(Header + "A,Dig,1.5,2,4,\nB,Cure,3,3,3,A\nC,Done,0,0,0,A B\n")]
    [InlineData(Header + "C,Done,0,0,0, \"b, a, A\"\n\n,,,,,\nB,Cure,,3,,A\nA,Dig,1.5,2,4")]
    [InlineData("sep=;\nID;Name;Optimistic;Likely;Pessimistic;Predecessors\n"
        + "A;Dig;1,5;2;4;-\nB;Cure;3;3;3;A\nC;Done;0;0;0;\"A;B\"")]
    [InlineData("Plan, draft 2\n\nPredecessors\tMax (days)\tMost likely\tMin\tTask\tTask ID\tOwner\n"
        + "\t4\t2\t1.5\tDig\tA\tAnn\nA\t3\t3\t3\tCure\tB\nA,B\t0\t0\t0\tDone\tC")]
    public void Read_AsPeopleSaveIt_GivesTheSameTasks(string text)
    {
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." },
        };

        Project project = Project.Read(Input.Text(text), null);

        project.Tasks.Should().BeEquivalentTo(
            [
                new Activity("A", "Dig", 1.5, 2, 4, []),
                new Activity("B", "Cure", 3, 3, 3, ["A"]),
                new Activity("C", "Done", 0, 0, 0, ["A", "B"]),
            ],
            options => options.WithStrictOrdering());
        project.LikelyFinish.Should().Be(5);
    }

    [Fact]
    public void Read_IdsWithSpacesAndDots_AreKeptWhole()
    {
        const string Rows = "1.1,,1,1,1,\n1.10,,1,1,1,\nPhase 2,,1,1,1,\n7,,1,1,1,\nZ,12\" pipe,1,1,1,Phase 2; 1.10; 7.0";
        Project project = Project.Read(Input.Text(Header + Rows), null);

        project.Tasks[^1].Predecessors.Should().Equal("1.10", "7", "Phase 2");
        project.Tasks[^1].Name.Should().Be("12\" pipe");
    }

    [Theory]
    [InlineData(
        "Z,,1,2,3,A\nA,,1,2,3,C\nB,,1,2,3,A\nC,,1,2,3,B",
        "row 3: task \"A\" waits for itself through the cycle A -> B -> C -> A.")]
    [InlineData("A,,1,2,3,A", "row 2: task \"A\" waits for itself through the cycle A -> A.")]
    [InlineData("A,\"two\nlines\",1,2,3,\n\nB,,1,2,3,A X", "row 5: task \"B\" has the unknown predecessor \"X\".")]
    [InlineData("A,,1,2,3,\nA,,1,2,3,", "row 3: the id \"A\" is repeated from row 2.")]
    [InlineData("A,,2,10,4,", "row 2: the durations of task \"A\" are out of order: optimistic 2, likely 10, pessimistic 4.")]
    [InlineData("A,,3,2,4,", "row 2: the durations of task \"A\" are out of order")]
    [InlineData("A,,-1,2,4,", "row 2: the optimistic duration \"-1\" is negative.")]
    [InlineData("A,,1,2,,", "row 2: the pessimistic duration is empty.")]
    [InlineData("A,,1,soon,4,", "row 2: the likely duration \"soon\" is not a number.")]
    [InlineData(",Dig,1,2,4,", "row 2: the row with \"Dig\" has no id.")]
    [InlineData("A,,1,2,3,\nB,,1,2,3,\nC,,1,2,3,A,X", "row 4: \"X\" lies beyond the header's 6 columns.")]
    [InlineData("A,,1,2,3,\nB,\"Big,1,2,3,\nC,,1,2,3,\n", "row 3: a quote in")]
    [InlineData("A,\"Big,1,2,3,\nB,\"Small\",1,2,3,\n", "row 2: a quote in")]
    [InlineData("", "row 1: there are no rows below this header.")]
    public void Read_BadRow_NamesFileRowAndCause(string rows, string message) =>
        Input.Rejection(() => Project.Read(Input.Text(Header + rows), null)).Should().StartWith("in.csv, " + message);

    [Theory]
    [InlineData("id,name,optimistic,likely,pessimistic\nA,,1,2,3", "no column \"predecessors\"")]
    [InlineData("id,optimistic,likely,Likely,pessimistic,predecessors\nA,1,2,2,3,", "two columns are headed \"likely\"")]
    [InlineData("A,Dig,1,2,3,", "found no header")]
    [InlineData(
        "id,optimistic,likely,pessimistic,predecessors,\nA,1,2,3,,late\nB,1,2,3,,\nC,1,2,3,A,B",
        "\"B\" lies beside the predecessors")]
    public void Read_BadHeader_NamesTheCause(string text, string message) =>
        Input.Rejection(() => Project.Read(Input.Text(text), null)).Should().Contain(message);
}
