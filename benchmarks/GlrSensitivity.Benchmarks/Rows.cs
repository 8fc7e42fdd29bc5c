using System.Text.Json.Nodes;

namespace GlrSensitivity.Benchmarks;

/// <summary>The comparison's rows, and the check that comes before each.</summary>
internal static class Rows
{
    public static void Print(string name, string measured, double ratio) =>
        Console.WriteLine($"| {name} | {measured} | {ratio.ToString(ratio < 10 ? "F2" : "N0", null)} |");

    public static string Time(double seconds) => seconds < 1 ? $"{seconds * 1e3:G3} ms" : $"{seconds:G3} s";

    public static string Against(double seconds, double otherSeconds) => $"{Time(seconds)} against {Time(otherSeconds)}";

    public static double[] Numbers(JsonNode array) => [.. array.AsArray().Select(number => (double)number!)];

    public static void Agree(string peer, double[] ours, double[] theirs, double tolerance)
    {
        foreach ((double a, double b) in ours.Zip(theirs))
        {
            // Negated, so that NaN fails too.
            if (!(Math.Abs(a - b) <= tolerance))
            {
                throw new InvalidOperationException($"The answers differ: ours is {a}, and that of {peer} is {b}.");
            }
        }
    }
}
