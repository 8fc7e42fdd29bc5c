using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

/// <summary>Columns and rows that change what a table of tasks means, and harmless ones that resemble them.</summary>
public class TaskColumnsTests
{
    private const string Header = "id,optimistic,likely,pessimistic,predecessors";
    private const string TwoTasks = "\n1,1,2,4\n2,3,5,9\n";

    [Theory]
    [InlineData("id,min,likely,max,Predecessor,Predecessor 2" + TwoTasks + "3,1,1,1,1,2")]
    [InlineData("id,min,likely,max,Predecessor,Predecessor" + TwoTasks + "3,1,1,1,1,2")]
    [InlineData(Header + ",Depends on" + TwoTasks + "3,1,1,1,1,2")]
    [InlineData(Header + ",Dependencies" + TwoTasks + "3,1,1,1,1 2,good weather")]
    [InlineData("Activity,Best case,Most likely,Worst case,Immediate Predecessors" + TwoTasks + "3,1,1,1,\"1FS,2FS+0 days\"")]
    [InlineData("Task,Optimistic Time (a),Most likely Time (m),Pessimistic Time (b),Predecessor(s)\n"
        + "1,1,2,4,NA\n2,3,5,9,0\n3,1,1,1,1 2")]
    [InlineData("ID,Optimistic Dur.,Expected Dur.,Pessimistic Dur.,Predecessors\n1,1 day,2 days?,4d\n2,3,5,9\n3,1,1,1,1 FS;2")]
    [InlineData(Header + ",Lag,Type,Lead" + TwoTasks + "3,1,1,1,1 2,0 days,FS,Ann")]
    [InlineData(Header + ",Notes\n1,1,2,4,,see 2\n2,3,5,9,,1\n3,1,1,1,1 2,SS")]
    public void Read_OrdinarySpellings_GiveTheCleanTasks(string text)
    {
        Project project = Read(text);

        project.Tasks.Should().BeEquivalentTo(Read(Header + TwoTasks + "3,1,1,1,1 2").Tasks);
        (project.LikelyFinish, project.Unit, project.Warnings.Count).Should().Be((6, "day", 0));
    }

    [Fact]
    public void Read_TasksCalledZeroAndNa_ArePredecessors() =>
        Read(Header + "\n0,1,1,1\nNA,2,2,2,0\nB,4,4,4,NA").LikelyFinish.Should().Be(7);

    [Theory]
    [InlineData(Header + ",notes" + TwoTasks + "3,1,1,1,1,2", "row 4: \"2\" lies beside the predecessors, under \"notes\"")]
    [InlineData(Header + ",crew\n1,1,2,4,,2\n2,3,5,9,,1\n3,1,1,1,1,2,", "row 4: \"2\" lies beside the predecessors")]
    [InlineData(
        "id,predecessors,min,likely,max,notes\n1,,1,2,4,\n2,,1,2,4,\n3,1,2,3,5,9,",
        "row 4: \"2\" lies beside the predecessors")]
    [InlineData(
        Header + TwoTasks + "3,1 wk,2 wks,3 wks",
        "row 4: \"1 wk\" under \"optimistic\" is in weeks, but \"1\" in row 2 is in days.")]
    [InlineData(
        "id,min (hours),likely (days),max,predecessors" + TwoTasks,
        "row 2: \"2\" under \"likely (days)\" is in days, but \"1\" in row 2 is in hours.")]
    [InlineData(Header + ",name" + TwoTasks + "3,4,7,13,2,Sub-total:", "row 4: \"Sub-total:\" looks like a row of totals.")]
    [InlineData(Header + ",Summary\n0,4,7,13,,Yes" + TwoTasks + "3,1,1,1,0", "row 2: \"0\" is a summary row with links")]
    public void Read_WouldBeMisread_NamesTheCause(string text, string message) =>
        Input.Rejection(() => Read(text)).Should().StartWith("in.csv, " + message);

    [Theory]
    [InlineData(Header + ",owner" + TwoTasks + "3,1,1,1,1,2", "Row 4: \"2\" lies beside the predecessors*")]
    [InlineData(Header + ",name" + TwoTasks + "3,4,7,13,,Phase 1 total", "Row 4: *may be a total*")]
    [InlineData(Header + ",name" + TwoTasks + "3,4,7,13,,Whole job", "Row 4: *may be a total*")]
    [InlineData(Header + TwoTasks + "2.1,1,1,1", "*numbered under them: 2.*")]
    [InlineData("id,min,likely (Wochen),max,predecessors" + TwoTasks + "3,1,1,1", "*names no known unit*")]
    public void Read_Doubtful_Warns(string text, string warning) =>
        Read(text).Warnings.Should().ContainSingle().Which.Should().Match(warning);

    [Theory]
    [InlineData(Header + ",name" + TwoTasks + "3,1,1,1,1,Total recall")]
    [InlineData(Header + ",crew\n1,1,2,4,,4\n2,3,5,9,,1\n3,1,1,1,1,2")]
    [InlineData(Header + ",notes" + TwoTasks + "3,1,1,1,1,2 people")]
    [InlineData(Header + ",Summary,Type,Lead time" + TwoTasks + "3,1,1,1,1,Pour the slab,Civil,14")]
    public void Read_Lookalikes_AreOrdinaryTasks(string text)
    {
        Project project = Read(text);

        project.Tasks.Select(task => string.Join(' ', task.Predecessors)).Should().Equal("", "", "1");
        project.Warnings.Should().BeEmpty();
    }

    [Theory]
    [InlineData("Summary", "Yes", "No", "No")]
    [InlineData("Outline Level", "1", "2", "2")]
    [InlineData("WBS", "1", "1.1", "1.2")]
    [InlineData("WBS", "1.0", "1.1", "1.2")]
    public void Read_SummaryRow_IsLeftOut(string heading, string parent, string first, string second)
    {
        Project project = Read($"{heading},{Header}\n{parent},Phase,4,7,13\n{first},1,1,2,4\n{second},2,3,5,9");

        project.Tasks.Should().BeEquivalentTo(Read(Header + TwoTasks).Tasks);
        project.Warnings.Should().Equal("Left out as summary rows: Phase.");
    }

    [Theory]
    [InlineData("id,Min,Likely (weeks),Max,predecessors\nA,1,2,4", "week")]
    [InlineData("id,min_hours,likely_hours,max_hours,predecessors\nA,1,2,4", "hour")]
    [InlineData("id,Best (B),Likely (M),Worst (W),predecessors\nA,1,2,4", "day")]
    [InlineData(Header + "\nA,1 mon,2 mons,4 months\nB,0 days,0,0", "month")]
    [InlineData(Header + ",Unit\nA,1,2,4,,Weeks", "week")]
    public void Read_Unit_IsKeptWithoutConversion(string text, string unit) =>
        (Read(text).Unit, Read(text).LikelyFinish).Should().Be((unit, 2));

    [Fact]
    public void Read_ExtraColumns_AreNamed() =>
        Read(Header + ",Owner,Cost" + TwoTasks).Notes.Should().Equal("Columns ignored in in.csv: Owner, Cost.");

    private static Project Read(string text) => Project.Read(Input.Text(text), null);
}
