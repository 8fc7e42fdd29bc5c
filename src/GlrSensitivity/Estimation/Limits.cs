using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Sizes past which a run is refused before it starts.</summary>
internal static class Limits
{
    public const int Replicates = 65_536;
    public const int Measures = 10_000;
    public const int GridPoints = 100_000;

    private const double Gibibyte = 1 << 30;

    public static T[] Rows<T>(IReadOnlyList<T> rows, int most, string name)
    {
        ArgumentNullException.ThrowIfNull(rows, name);
        return rows.Count is 0 || rows.Count > most
            ? throw new ArgumentException($"There are {Text.Count(rows.Count)} {name}, but one call takes from 1 to {Text.Count(most)}.", name)
            : [.. rows];
    }

    /// <summary>For a method that must keep its samples.</summary>
    public static void RequireSamples(string method, long samples, long bytesEach) => RequireMemory(
        samples > Array.MaxLength ? -(double)samples * bytesEach : (double)samples * bytesEach,
        $"{method} keeps {Text.Count(bytesEach)} bytes for each of {Text.Count(samples)} samples",
        "Use fewer samples, or AutomaticMethod, whose memory does not grow with the sample");

    /// <summary>For the sums and results, of which each group has its own.</summary>
    public static void RequireResults(int rows, int parameters, int groups) => RequireMemory(
        64.0 * rows * (parameters + 2) * (groups + 8),
        $"{Text.Count(rows)} rows of {Text.Count(parameters)} parameters are summed for each of {Text.Count(groups)} replicates",
        "Ask for fewer rows in one call");

    /// <param name="bytes">The need; negative if it also exceeds the length of an array.</param>
    /// <param name="cause">Why.</param>
    /// <param name="remedy">What to do.</param>
    private static void RequireMemory(double bytes, string cause, string remedy)
    {
        double available = Math.Abs(bytes) < 1e8 ? 1e8 : 0.75 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (bytes < 0 || bytes > available)
        {
            throw new EstimationException(FormattableString.Invariant(
                $"{cause}: {Math.Abs(bytes) / Gibibyte:F1} GiB, where {available / Gibibyte:F1} GiB and at most {Array.MaxLength:N0} samples can be held. {remedy}."));
        }
    }
}
