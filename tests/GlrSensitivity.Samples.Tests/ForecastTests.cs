using System.Text.Json.Nodes;
using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

public sealed class ForecastTests : IDisposable
{
    private readonly Workspace _workspace = new(() => new ScheduleCommand());

    // Triangular(0, 0, 10) has the CDF 1 - (1 - x/10)². All of the finish beyond the fixed 3 days is A's uncertainty.
    [Fact]
    public async Task Run_OneUncertainTask_MatchesTheClosedForms()
    {
        JsonNode json = await Estimate("A,,0,0,10,\nB,,3,3,3,A", "--level", "0.96", "--deadline", "8");

        foreach (int level in new[] { 50, 80, 90 })
        {
            json["estimates"]![$"p{level}"]!.ShouldEstimate(13 - Math.Sqrt(100 - level), 0.005);
        }

        json["estimates"]!["deadlineChance"]!.ShouldEstimate(0.75, 0.001);
        ((double)json["planChance"]!).Should().BeApproximately(0, 1e-6);
        Task(json, "A")["uncertainty"]!.ShouldEstimate(8, 0.005);
        Task(json, "B")["uncertainty"]!.ShouldEstimate(0, 1e-12);
    }

    // 0.1 + 0.2 is the plan, which is met whenever A takes at most 0.3: 1 - 0.7².
    [Fact]
    public async Task Run_FixedPathEndsOnThePlan_MeetsIt() =>
        (await Estimate("A,,0,0,1,\nB,,0.1,0.1,0.1,\nC,,0.2,0.2,0.2,B"))["estimates"]!["planChance"]!.ShouldEstimate(0.51, 0.001);

    // From NumPy, with 2^22 Sobol points and central differences. Cutting B delays its start, and so the finish.
    [Fact]
    public async Task Run_AllFourLinkTypes_MatchNumPy()
    {
        JsonNode json = await Estimate("A,,3,5,9,\nB,,2,4,10,A FF+1\nC,,1,2,6,B SS+2\nD,,4,6,7,C SF+5", "--deadline", "12");

        string[] keys = ["p50", "p80", "p90", "planChance", "deadlineChance"];
        keys.Select(key => (double)json[key]!)
            .Should().Equal([8.6795, 10.1774, 11.0395, 0.5773, 0.9645], (a, b) => Math.Abs(a / b - 1) < 0.002);
        ((double)Task(json, "A")["gain"]!["value"]!).Should().BeApproximately(1, 0.01);
        ((double)Task(json, "B")["gain"]!["value"]!).Should().BeApproximately(-1, 0.01);
        ((double)Task(json, "A")["uncertainty"]!["value"]!).Should().BeApproximately(1.81, 0.03);
        ((double)Task(json, "C")["uncertainty"]!["value"]!).Should().BeApproximately(0.197, 0.03);
    }

    [Fact]
    public async Task Run_FixedTaskBesideAnEqualLag_GainsNothing()
    {
        JsonNode json = await Estimate("A,,0,0,10,\nB,,2,2,2,A\nC,,1,1,1,A+2;B", "--level", "0.96");

        json["estimates"]!["quantile"]!.ShouldEstimate(11, 0.005);
        Task(json, "B")["gain"]!.ShouldEstimate(0, 1e-9);
        Task(json, "C")["gain"]!.ShouldEstimate(1, 0.005);
    }

    // The worst tenth is the last quarter of a delay that has a chance of 0.4, and Triangular(0, 0, 10) has 5 at 0.75.
    [Fact]
    public async Task Run_RiskWithAThreePointDelay_CountsAsUncertainty()
    {
        string file = _workspace.Write(
            "in.csv", "id,duration,predecessors,chance,delay min,delay likely,delay max\nA,2,,40%,0,0,10");

        JsonNode json = await _workspace.Json(file);

        json["estimates"]!["quantile"]!.ShouldEstimate(7, 0.01);
        json["estimates"]!["planChance"]!.ShouldEstimate(0.6, 0.001);
        Task(json, "A")["uncertainty"]!.ShouldEstimate(5, 0.02);
    }

    [Fact]
    public async Task Run_LibraryWarns_InTheCommandsOwnWords()
    {
        string file = _workspace.Write("in.csv", Input.TaskHeader.TrimEnd() + ",chance,delay\nA,,1,2,4,,10%,20");

        (int code, string output, _) = await _workspace.Run([file, "--level", "0.9"]);

        code.Should().Be(0);
        output.Should().Match("*jump between two groups*").And.NotContainAny("sample", "gradient", "Monte Carlo", "Method", "overrun");
    }

    [Theory]
    [InlineData(20)]
    [InlineData(25, "--all")]
    public async Task Run_ManyTasks_PrintsTheTopUnlessAsked(int shown, params string[] options)
    {
        string rows = string.Join('\n', Enumerable.Range(1, 25).Select(i => $"{i},Step,2,2,2,{i - 1}"));

        (_, string output, _) = await _workspace.Run([_workspace.Write("in.csv", Input.TaskHeader + rows), .. options]);

        output.Split("Step").Should().HaveCount(shown + 1);
        output.Contains("top 20 of 25 rows. Add --all").Should().Be(shown == 20);
    }

    public void Dispose() => _workspace.Dispose();

    private static JsonNode Task(JsonNode json, string id) => json["tasks"]!.Single("id", id);

    private Task<JsonNode> Estimate(string rows, params string[] options) =>
        _workspace.Json([_workspace.Write("in.csv", Input.TaskHeader + rows), .. options]);
}
