using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

/// <summary>Schedules as tools and textbooks write them. Each expected critical path was worked out by hand.</summary>
public class ScheduleShapesTests
{
    private const string Two = "id,duration,predecessors\n1,4,\n12,6,\n";
    private const string Points = "id,optimistic,likely,pessimistic,predecessors";

    private static readonly Assumptions Doubled = new(new Spread(0.5, 2));

    [Theory]
    [InlineData("12FS+2 days", "12 FS 2")]
    [InlineData("1SS,12FF-1.5d", "1 SS 0;12 FF -1.5")]
    [InlineData("1 SF + 2 days 12", "1 SF 2;12 FS 0")]
    [InlineData("1: SS 3, 12: FS", "1 SS 3;12 FS 0")]
    [InlineData("1(FF-1);12 (SS)", "1 FF -1;12 SS 0")]
    [InlineData("1SS+2;1FF+2", "1 SS 2;1 FF 2")]
    [InlineData("1FS+2,12", "1 FS 2;12 FS 0")]
    [InlineData("1AA+0,5 Tage;12EE", "1 SS 0.5;12 FF 0")]
    [InlineData("12SS+50%", "12 SS 3")]
    [InlineData("1+3d", "1 FS 3")]
    [InlineData("['1', '12']", "1 FS 0;12 FS 0")]
    [InlineData("1 and 12", "1 FS 0;12 FS 0")]
    public void Read_LinkInOneCell(string cell, string links) => LastLinks(Two + $"3,1,\"{cell}\"").Should().Be(links);

    [Theory]
    [InlineData("Type,Lag (days)", "1 12,Start-to-Start,2", "1 SS 2;12 SS 2")]
    [InlineData("Art,Lag", "1 12,FS;FF,0;-1", "1 FS 0;12 FF -1")]
    [InlineData("Relationship,Lead", "1,FS,2", "1 FS -2")]
    [InlineData("Relation", "1,SS+2", "1 SS 2")]
    [InlineData("Lag 1,Predecessor 2,Lag 2", "1,2,12,3", "1 FS 2;12 FS 3")]
    [InlineData("Predecessor Details", "1,1: SS 2", "1 SS 2")]
    [InlineData("Lag", "1,2\n3,1,12,3", "1 FS 2;12 FS 3")]
    public void Read_LinkOverSeveralCells(string headings, string cells, string links) =>
        LastLinks(Two.Replace("predecessors", "predecessors," + headings) + "3,1," + cells).Should().Be(links);

    // A takes 2, B 3 and C 4 after A, and D 5 after B and C.
    [Theory]
    [InlineData("Activity,Time,Preceded by\nA,2,-\nB,3,A\nC,4,A\nD,5,BC")]
    [InlineData("ac,pr,du\nA,-,2\nB,A,3\nC,A,4\nD,B-C,5")]
    [InlineData("Task,Days,Predecessor\nA,2,NA\nB,3,A\nC,4,A\nD,5,B,C")]
    [InlineData("Task,Duration,Successors\nA,2,B C\nB,3,D\nC,4,D\nD,5,")]
    [InlineData("Nr.;Vorgang;Dauer;Vorgänger\n1;A;2 Tage;\n2;B;3 Tage;1\n3;C;4 Tage;1\n4;D;5 Tage;\"2;3\"")]
    [InlineData("任务,工期,前置任务\nA,2,\nB,3,A\nC,4,A\nD,5,B、C")]
    [InlineData(
        "ID,Task Name,Duration,Depends on\n1,Dig it,2,\n2,Pipe it,3,Dig it\n3,Wire it,4,Dig it\n4,Fill it,5,Pipe it; Wire it")]
    [InlineData("Task Name,Duration,Predecessors\nA,2d,\nB,3d,1\nC,4d,1\nD,5d,2 3")]
    [InlineData("Activity,Duration\n1-2,2\n2-3,3\n2-4,4\n3-4,0\n4-5,5")]
    [InlineData("| Task | Duration | After |\n|---|--:|---|\n| A | 2 | |\n| B | 3 | A |\n| C | 4 | A |\n| D | 5 | B, C |")]
    [InlineData(
        "Task,Normal Time,Crash Time,Normal Cost,Predecessors\nA,2,1,90,\nB,3,2,80,A\nC,4,2,70,A\nD,5,4,60,B C\nTotal,14,9,300,")]
    [InlineData("id,name,duration,predecessors\n,Groundwork,,\nA,,2,\nB,,3,A\nC,,4,A\nD,,5,B C")]
    [InlineData(
        "ID,Name,Duration,Predecessors\n1,House,11,\n2,   A,2,\n3,   Services,4,2\n4,      B,3,\n5,      C,4,\n6,   D,5,3")]
    [InlineData("ID,Outline Level,Duration,Predecessors\n2,1,2,\n3,1,4,2\n4,2,3,\n5,2,4,\n6,1,5,3")]
    [InlineData("ID,Name,Duration,Predecessors\n1,House,11,\n2,A,2,\n3,B,3,2\n4,C,4,2\n5,D,5,3 4")]
    [InlineData("act;duration;cost;prev1;prev2\n1;2;100\n2;3;200;1\n3;4;50;1\n4;5;100;2;3")]
    [InlineData("ID,Duration,Predecessors\n0,2,\n1,3,0\nID,Duration,Predecessors\n2,4,0\n5,5,1;2-FS=P0D\nID,Name,Role\n0,Crew,x")]
    [InlineData("Activity ID,WBS,Original Duration(d),Predecessors\nA,P.1,2,\nB,P.1,3,A\nC,P.1.1,4,A\nD,P.2,5,B C")]
    [InlineData("id,parent,duration,predecessors\nA,,2,\nS,,,A\nB,S,3,\nC,S,4,\nD,,5,S")]
    [InlineData("id,duration,predecessors,Earliest Completion\nA,2,,2\nB,3,A,5\nC,4,A,6\nD,5,B C,11")]
    [InlineData("id,duration,predecessors\nA,2,\nB,3,A\nC,4,A\nD,5,B C\nProject length,11,")]
    [InlineData("id,duration,predecessors\n1.0,2,\n2.0,3,1\n3.0,4,1FS\n4.0,5,2 3")]
    public void Read_OneDuration_IsSpread(string text)
    {
        Project project = Read(text, Doubled);

        project.LikelyFinish.Should().Be(11);
        project.Tasks.Where(task => !task.IsMilestone).Select(task => (task.Optimistic, task.Likely, task.Pessimistic))
            .Should().BeEquivalentTo([(1.0, 2.0, 4.0), (1.5, 3.0, 6.0), (2.0, 4.0, 8.0), (2.5, 5.0, 10.0)]);
    }

    [Theory]
    [InlineData("Activity,Predecessor,a,m,b,Expected time\nA,,3,5,9,5.3\nB,A,8,10,16,10.7")]
    [InlineData("Code,Prerequisites,Duration (Min),Duration (Most Likely),Duration (Max),Min Cost\nA,,3,5,9,1\nB,A,8,10,16,1")]
    [InlineData("Zadanie;Poprzednik;Najdłużej;Najkrócej;Zwykle\nA;;9;3;5\nB;A;16;8;10")]
    [InlineData("i,j,to,tm,tp\n1,2,3,5,9\n2,3,8,10,16")]
    public void Read_ThreePointsUnderOtherHeadings(string text)
    {
        Project project = Read(text);

        (project.LikelyFinish, project.Unit).Should().Be((15, "day"));
        project.Tasks.Select(task => (task.Optimistic, task.Pessimistic)).Should().Equal((3, 9), (8, 16));
    }

    [Fact]
    public void Read_MixedUnitsWithAWorkweek_AreInDays() =>
        Read("id,duration,predecessors\n1,2 wks,\n2,4 hrs,1FS+1 mon",
            Doubled with { WorkingTime = new(5, 8) }).LikelyFinish.Should().Be(30.5);

    [Theory]
    [InlineData("% Complete", "100%", "25%")]
    [InlineData("percent_complete", "100", "25")]
    [InlineData("Done", "100%", "0.25")]
    [InlineData("Progress", "1", "0.25")]
    [InlineData("Remaining Duration", "0", "6 days")]
    public void Read_Progress_LeavesWhatRemains(string heading, string first, string second)
    {
        Project project = Read($"{Points},{heading}\nA,3,5,9,,{first}\nB,4,8,16,A FS+2,{second}\nC,1,1,1,B SS+9,");

        project.Tasks.Select(task => (task.Optimistic, task.Likely, task.Pessimistic))
            .Should().Equal((0, 0, 0), (3, 6, 12), (1, 1, 1));
        project.LikelyFinish.Should().Be(8, "B's wait is over, and 2 of C's 9 days of lag have passed");
    }

    [Theory]
    [InlineData("Risk Probability (%),Risk Impact (days),Risk Cost", "30,10,500")]
    [InlineData("Likelihood,Delay", "30%,10 days")]
    [InlineData("risk1_prob,risk1_days,risk2_prob,risk2_days", "0.3,10,0,0")]
    [InlineData("Chance,Delay", "0.3,10\nC,1,1,1,A,50%,0")]
    public void Read_RiskEvent(string headings, string cells) =>
        Read($"{Points},{headings}\nA,3,5,9,,{cells}\nB,1,1,1,A").Tasks.SelectMany(task => task.Risks)
            .Should().Equal(new RiskEvent(0.3, 10, 10, 10));

    [Theory]
    [InlineData("Probability,Impact", "4,5", "*\"Probability\" was ignored*")]
    [InlineData("Probability", "0.3", "*\"Probability\" was ignored*")]
    [InlineData("Likelihood,Delay", "High,5", "*\"Likelihood\" was ignored*")]
    [InlineData("Status", "Done", "*simulated in full*")]
    public void Read_UnusableRiskOrProgress_Warns(string headings, string cells, string warning)
    {
        Project project = Read($"{Points},{headings}\nA,3,5,9,,{cells}");

        project.Tasks.Should().BeEquivalentTo([new Activity("A", "", 3, 5, 9, [])]);
        project.Warnings.Should().ContainSingle().Which.Should().Match(warning);
    }

    [Theory]
    [InlineData(Two + "3,1,1-12", "row 4: task \"3\" has the unknown predecessor \"1-12\"")]
    [InlineData(Two + "3,1,1+12", "row 4: task \"3\" has the unknown predecessor \"1+12\"")]
    [InlineData(Two + "3,1,1FS+2 edays", "row 4: the lag \"+2 edays\" is not understood")]
    [InlineData(
        Two + "3,1,1FS+2 wks", "is in weeks, but \"4\" in row 2 is in days. Give every time in one unit, or add --workweek")]
    [InlineData("id,duration,predecessors,lag\n1,4\n2,6\n3,1,1 2,1;2;3", "lists 3 values for 2 links")]
    [InlineData("id,duration,predecessors,type\n1,4\n2,6,1SS,FF", "disagrees with the type or lag")]
    [InlineData("id,x,y,predecessors\nA,4,90,\nB,6,2,A", "It could be \"x\" or \"y\"")]
    [InlineData("id,optimistic,duration,predecessors\nA,4,5,", "no column \"pessimistic\"")]
    [InlineData(Points + ",% complete\nA,1,2,3,,120%", "the progress \"120%\" is out of range")]
    [InlineData(Points + ",% complete\nA,1,2,3,,100", "every task is complete")]
    [InlineData(Points + ",chance,delay\nA,1,2,3,,130%,4", "the chance \"130%\" is out of range")]
    [InlineData(Points + ",chance,delay\nA,1,2,3,,30%,4\nB,1,2,3,,,4", "row 3: the delay has no chance")]
    [InlineData(Points + ",chance,delay\nA,1,2,3,,0,0\nB,1,2,3,,n/a,4", "row 3: the delay has no chance")]
    [InlineData(Points + ",chance,delay\nA,1,2,3,,0,0\nB,1,2,3,,#REF!,4", "row 3: the chance \"#REF!\" is not a number")]
    [InlineData("id,duration,predecessors,lag\n1,4\n2,6,1,#REF!", "row 3: the lag \"#REF!\" is not understood")]
    [InlineData("id,duration,predecessors,type\n1,4\n2,6,1,SS\n3,1,2,FX", "row 4: \"FX\" is not a type of link")]
    public void Read_Doubtful_NamesTheCause(string text, string message) =>
        Input.Rejection(() => Read(text, Doubled)).Should().Contain(message);

    private static Project Read(string text, Assumptions? assumptions = null) =>
        Project.Read(Input.Text(text), null, assumptions);

    private static string LastLinks(string text) =>
        string.Join(';', Read(text, Doubled).Tasks.Single(task => task.Id == "3").Links.Select(Show));

    private static string Show(Link link) =>
        FormattableString.Invariant($"{link.Id} {(link.FromStart ? 'S' : 'F')}{(link.ToFinish ? 'F' : 'S')} {link.Lag}");
}
