using GlrSensitivity.Samples.ScheduleRisk;

namespace GlrSensitivity.Samples.Tests;

public sealed class SampleCommandTests : IDisposable
{
    private const string Tasks = Input.TaskHeader + "A,Dig,1,2,4,\n";

    private readonly Workspace _workspace = new(() => new ScheduleCommand());

    [Theory]
    [InlineData("--level 95", 2, "--level is \"95\", but takes a number above 0 and below 1")]
    [InlineData("--level NaN", 2, "--level is \"NaN\"")]
    [InlineData("--level", 2, "--level")]
    [InlineData("--distribution 1", 2, "takes triangular or pert")]
    [InlineData("--levle", 2, "no option --levle")]
    [InlineData("--levle 0.9", 2, "no option --levle.")]
    [InlineData("in.csv --levle 0.9", 2, "no option --levle.")]
    [InlineData("--levle=0.9 in.csv", 2, "no option --levle.")]
    [InlineData("-level 0.9", 2, "no option -level.")]
    [InlineData("--report --json", 2, "--report")]
    [InlineData("@absent.csv", 1, "@absent.csv: there is no such file")]
    [InlineData(".", 1, "this is a folder")]
    public async Task RunAsync_BadArguments_GetOneLine(string args, int expected, string message)
    {
        (int code, string output, string error) = await _workspace.Run(args.Split(' '));

        (code, output).Should().Be((expected, ""));
        error.TrimEnd().Should().Contain(message).And.NotContain("\n");
    }

    [Fact]
    public async Task RunAsync_ControlCharactersInABadRow_StayOnOneLine()
    {
        string file = _workspace.Write("in.csv", Tasks + "B,,1,\"x\n\u001B[2J\",3,");

        (int code, string output, string error) = await _workspace.Run([file, "--json"]);

        (code, output).Should().Be((1, ""));
        error.TrimEnd().Should().StartWith($"{file}, row 3: ").And.NotContainAny("\n", "\u001B");
    }

    [Theory]
    [InlineData("in.csv", "overwrite the input")]
    [InlineData("other.csv", "not a web page")]
    [InlineData("absent/out.html", "folder does not exist")]
    [InlineData("", "this is a folder")]
    public async Task RunAsync_UnusableReportPath_FailsBeforeTheRun(string name, string message)
    {
        string file = _workspace.Write("in.csv", Tasks), other = _workspace.Write("other.csv", "kept");

        (int code, string output, string error) = await _workspace.Run([file, "--report", _workspace.PathOf(name)]);

        (code, output, File.ReadAllText(file), File.ReadAllText(other)).Should().Be((1, "", Tasks, "kept"));
        error.Should().Contain(message);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("an earlier report")]
    public async Task RunAsync_Cancelled_LeavesTheReportAsItWas(string? earlier)
    {
        string report = earlier is null ? _workspace.PathOf("out.html") : _workspace.Write("out.html", earlier);

        (int code, string output, _) = await _workspace.Run(["--report", report], new CancellationToken(canceled: true));

        (code, output).Should().Be((130, ""));
        (File.Exists(report) ? File.ReadAllText(report) : null).Should().Be(earlier);
    }

    [Theory]
    [InlineData("--json")]
    [InlineData("--level=0.8")]
    [InlineData("--help")]
    public async Task RunAsync_OutputCannotBeWritten_GetsOneLine(string option)
    {
        using StringWriter error = new();
        using FullDisk output = new();

        int code = await new ScheduleCommand().RunAsync([_workspace.Write("in.csv", Tasks), option], output, error);

        code.Should().Be(1);
        error.ToString().TrimEnd()
            .Should().StartWith("Standard output cannot be written.").And.Contain("No space").And.NotContain("\n");
    }

    public void Dispose() => _workspace.Dispose();

    private sealed class FullDisk : TextWriter
    {
        public override System.Text.Encoding Encoding => System.Text.Encoding.UTF8;

        public override void Write(char value) => throw new IOException("No space left on device");
    }
}
