using System.Text.Json.Nodes;
using GlrSensitivity.Samples.Common.Running;

namespace GlrSensitivity.Samples.Tests;

/// <summary>A scratch folder in which to run a command.</summary>
internal sealed class Workspace(Func<SampleCommand> command) : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("samples");

    public string PathOf(string name) => Path.Combine(_folder.FullName, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public async Task<(int Code, string Output, string Error)> Run(string[] args, CancellationToken token = default)
    {
        StringWriter output = new(), error = new();
        int code = await command().RunAsync(args, output, error, token);
        return (code, output.ToString(), error.ToString());
    }

    public async Task<JsonNode> Json(params string[] args)
    {
        (int code, string output, string error) = await Run([.. args, "--json"]);
        (code, error).Should().Be((0, ""));
        return JsonNode.Parse(output)!;
    }

    public void Dispose() => _folder.Delete(recursive: true);
}

internal static class JsonFigures
{
    /// <summary>Within five standard errors of the truth, with the error itself below <paramref name="largestError"/>.</summary>
    public static void ShouldEstimate(this JsonNode figure, double truth, double largestError)
    {
        double error = (double)figure["standardError"]!;
        error.Should().BeLessThan(largestError);
        ((double)figure["value"]!).Should().BeApproximately(truth, (5 * error) + (1e-7 * Math.Abs(truth)) + 1e-12);
    }

    public static JsonNode Single(this JsonNode list, string field, string value) =>
        list.AsArray().Single(item => (string?)item![field] == value)!;
}
