using System.Text.Json.Nodes;
using GlrSensitivity.Samples.Common.Reporting;
using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

public sealed class ScheduleCommandTests : IDisposable
{
    private readonly Workspace _workspace = new(() => new ScheduleCommand());

    // Triangular(0, 0, 10) has the tail (1 - x/10)², whose mean beyond x lies a third of the way to 10.
    [Fact]
    public async Task Run_Chain_MatchesTheClosedForm()
    {
        JsonNode json = await Estimate("S,,0,0,0,\nA,,0,0,10,S\nB,,3,3,3,A\nC,,1,1,2,S\nE,,0,0,0,B C", "--level", "0.96");

        json["estimates"]!["quantile"]!.ShouldEstimate(11, 0.005);
        json["estimates"]!["expectedOverrun"]!.ShouldEstimate(2.0 / 3, 0.01);
        ((double)json["quantile"]!).Should().BeApproximately(11, 0.025);
        ((double)json["criticalPathLength"]!).Should().Be(3);
        json["tasks"]!.AsArray().Select(task => (string)task!["id"]!).Should().Equal("A", "B", "C");
        GainsShouldBe(json, ("A", 1), ("B", 1), ("C", 0));
    }

    // Triangular(0, b, b) has the CDF (x/b)², so the finish has x⁴/(10·12)² up to 10, and each task's hazard f/F is 2/x.
    [Fact]
    public async Task Run_ParallelTasks_ShareTheGain()
    {
        JsonNode json = await Estimate("A,,0,10,10,\nB,,0,12,12,", "--level", "0,25");

        json["estimates"]!["quantile"]!.ShouldEstimate(Math.Sqrt(60), 0.005);
        GainsShouldBe(json, ("A", 0.5), ("B", 0.5));
    }

    // S precedes both others, so it is cut to its limit. A and B differ only by a shift of 1, which the rest evens out.
    // The finish is then 3 + 8 + the larger of two Triangular(0, 2, 2), which has the CDF (x/2)⁴.
    [Fact]
    public async Task Run_Cut_EvensOutParallelTasks()
    {
        JsonNode cuts = (await Estimate("S,,4,4,4,\nA,,10,12,12,S\nB,,9,11,11,S\nC,,1,2,3,", "--cut", "4,25"))["cuts"]!;

        cuts["tasks"]!.AsArray().Select(task => ((string)task!["id"]!, Math.Round((double)task["cut"]!, 2)))
            .Should().BeEquivalentTo([("S", 1.0), ("A", 2.0), ("B", 1.0)]);
        cuts["after"]!["quantile"]!.ShouldEstimate(11 + (2 * Math.Pow(0.9, 0.25)), 0.002);
        cuts["before"]!["quantile"]!.ShouldEstimate(14 + (2 * Math.Sqrt(0.9)), 0.002);
    }

    [Fact]
    public async Task Run_CutBeyondTheLimits_SaysWhatTheyAllow()
    {
        (int code, _, string error) = await _workspace.Run([_workspace.Write("in.csv", Input.TaskHeader + "A,,1,8,9,\nB,,4,4,5,A"), "--cut", "5,50"]);

        code.Should().Be(1);
        error.Should().Contain("add up to 3.00");
    }

    // PERT(0, 0, 10) is 10 × Beta(1, 5), with the tail (1 - x/10)⁵.
    [Fact]
    public async Task Run_Pert_MatchesTheClosedForm()
    {
        JsonNode json = await Estimate("A,,0,0,10,", "--distribution", "PERT");

        json["estimates"]!["quantile"]!.ShouldEstimate(10 * (1 - Math.Pow(0.1, 0.2)), 0.005);
    }

    [Fact]
    public async Task Run_TiedFixedPaths_GainOnlyWhereTheyJoin()
    {
        JsonNode json = await Estimate("A,,0,0,10,\nB,,2,2,2,A\nC,,1,1,1,B\nD,,3,3,3,A\nE,,4,4,4,C D", "--level", "0.96");

        json["estimates"]!["quantile"]!.ShouldEstimate(15, 0.005);
        GainsShouldBe(json, ("A", 1), ("B", 0), ("C", 0), ("D", 0), ("E", 1));
        json["notes"]!.ToString().Should().Contain("equal length: B, C, D");
    }

    [Theory]
    [InlineData("A,,2,2,2,\nB,,5,5,5,A\nC,,4,4,4,A", 7)]
    [InlineData("A,,2,2,2,\nB,,5,5,5,A\nC,,5,5,5,A", 7)]
    [InlineData("A,,0,0,0,", 0)]
    public async Task Run_NothingUncertain_GivesTheCriticalPath(string rows, double days)
    {
        JsonNode json = await Estimate(rows, "--report", _workspace.PathOf("out.html"));

        ((double)json["quantile"]!).Should().BeApproximately(days, 1e-9);
        ((double)json["expectedOverrun"]!).Should().BeApproximately(0, 1e-9);
        File.ReadAllText(_workspace.PathOf("out.html")).Should().Contain("no density chart");
    }

    [Fact]
    public async Task Run_FixedTaskOftenDecides_SaysWhatTheCurveLeavesOut()
    {
        JsonNode json = await Estimate("A,,0,0,10,\nB,,5,5,5,", "--report", _workspace.PathOf("out.html"));

        json["warnings"]!.ToString().Should().Contain("75% of outcomes are exactly 5.00");
    }

    [Fact]
    public async Task Run_NoFile_ReportsOnTheExample()
    {
        (int code, string output, _) = await _workspace.Run(["--report", _workspace.PathOf("out.html")]);

        code.Should().Be(0);
        output.Should().Contain("made-up").And.Contain("Building permit");
        File.ReadAllText(_workspace.PathOf("out.html"))
            .Should().Contain("When the project finishes").And.Contain("Which tasks to shorten");
    }

    [Fact]
    public async Task Run_Weeks_NeverSaysDays()
    {
        string file = _workspace.Write("in.csv", "id,min,likely (weeks),max,predecessors\nA,0,0,10,");
        string page = _workspace.PathOf("out.html");

        (_, string output, _) = await _workspace.Run([file, "--level", "0.96", "--report", page]);

        output.Should().MatchRegex(@"96% \(P96\): 8\.00 weeks \(simulation error ± ");
        (output + File.ReadAllText(page)).Should().NotContainEquivalentOf("day");
    }

    [Theory]
    [InlineData(2, "up to 1.50 days later")]
    [InlineData(0.1, "not resolved")]
    public void Overrun_NegativeEstimate_IsNotShownAsAValue(double margin, string shown)
    {
        var overrun = new Overrun(new Figure(9.5, margin / 2, 9.5 - margin, 9.5 + margin), new Figure(10, 0, 10, 10));

        (overrun.Figure.Value, overrun.Figure.Lower).Should().Be((0, 0));
        overrun.Describe(0.9, 2, "day").Value.Should().Be(shown);
    }

    public void Dispose() => _workspace.Dispose();

    private static void GainsShouldBe(JsonNode json, params (string Id, double Gain)[] expected)
    {
        foreach ((string id, double gain) in expected)
        {
            json["tasks"]!.Single("id", id)["gain"]!.ShouldEstimate(gain, 0.005);
        }
    }

    private Task<JsonNode> Estimate(string rows, params string[] options) =>
        _workspace.Json([_workspace.Write("in.csv", Input.TaskHeader + rows), .. options]);
}
