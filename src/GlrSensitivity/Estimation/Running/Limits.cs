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
        if (rows.Count == 0 || rows.Count > most)
        {
            throw new ArgumentException(
                $"There are {Text.Count(rows.Count)} {name}, but one call takes from 1 to {Text.Count(most)}.", name);
        }

        return [.. rows];
    }

    /// <summary>For a method that must keep its samples.</summary>
    public static void RequireSamples(string method, long samples, long bytesEach) => RequireMemory(
        (double)samples * bytesEach,
        $"{method} keeps {Text.Count(bytesEach)} bytes for each of {Text.Count(samples)} samples",
        "Use fewer samples, or AutomaticMethod, whose memory does not grow with the sample",
        exceedsArray: samples > Array.MaxLength);

    /// <summary>For the sums and results, of which each group has its own.</summary>
    public static void RequireResults(int rows, int parameters, int groups) => RequireMemory(
        64.0 * rows * (parameters + 2) * (groups + 8),
        $"{Text.Count(rows)} rows of {Text.Count(parameters)} parameters are summed for each of {Text.Count(groups)} replicates",
        "Ask for fewer rows in one call");

    private static void RequireMemory(double bytes, string cause, string remedy, bool exceedsArray = false)
    {
        const double AlwaysAvailable = 1e8;
        double available = bytes < AlwaysAvailable ? AlwaysAvailable : 0.75 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (exceedsArray || bytes > available)
        {
            string most = FormattableString.Invariant($"{available / Gibibyte:F1} GiB and at most {Array.MaxLength:N0} samples");
            throw new EstimationException(
                FormattableString.Invariant($"{cause}: {bytes / Gibibyte:F1} GiB, where {most} can be held. {remedy}."));
        }
    }
}
