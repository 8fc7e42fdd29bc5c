using System.Diagnostics;
using System.Text.Json.Nodes;

namespace GlrSensitivity.Benchmarks;

/// <summary>Runs a Python peer, or this program again, and reads the one JSON line that it prints.</summary>
internal static class Children
{
    /// <summary>PYTHON names an interpreter with SciPy; by default the system's.</summary>
    public static JsonNode Peer(string workload, string script = "numpy_peer.py")
    {
        string systemPython = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
        string python = Environment.GetEnvironmentVariable("PYTHON") ?? systemPython;
        return Run(python, Path.Combine(AppContext.BaseDirectory, script), workload);
    }

    public static JsonNode Self(params string[] arguments) => Run("dotnet", [typeof(Children).Assembly.Location, .. arguments]);

    private static JsonNode Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(
                $"{program} {string.Join(' ', arguments)} failed; its error is above. The peers need NumPy, SciPy and OpenTURNS.");
        }

        return JsonNode.Parse(output)!;
    }
}
