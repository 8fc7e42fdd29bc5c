using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using GlrSensitivity.Execution;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>Sizes past which a run is refused before it starts.</summary>
internal static class Limits
{
    public const int Replicates = 65_536;
    public const int Measures = 10_000;
    public const int GridPoints = 100_000;

    /// <summary>Whether it was built for NativeAOT's default instruction set, which the program cannot widen when it runs.</summary>
    public static bool IsSlowBuild => !RuntimeFeature.IsDynamicCodeCompiled && X86Base.IsSupported && !Avx2.IsSupported;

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

    /// <summary>For a shortage that was foreseen, which has its figure, or one that the runtime met.</summary>
    public static EstimationException Exceeded(OutOfMemoryException shortage)
    {
        string cause = shortage is InsufficientMemoryException ? shortage.Message : "This estimate ran out of memory";
        return new EstimationException(
            $"{cause}; the process may use {Footprint.Text(MemoryBudget.OfProcess.Available)} in all. "
            + "Use a smaller model, run fewer estimates at once, or raise the memory limit.",
            shortage);
    }

    private static void RequireMemory(double bytes, string cause, string remedy, bool exceedsArray = false)
    {
        double available = 0.75 * MemoryBudget.OfProcess.Available;
        if (exceedsArray || bytes > available)
        {
            string most = Footprint.Text(available) + (exceedsArray ? $" and at most {Text.Count(Array.MaxLength)} samples" : "");
            var refusal = new EstimationException($"{cause}: {Footprint.Text(bytes)}, where {most} can be held. {remedy}.");
            throw new MachineryException(refusal, runner: null);
        }
    }
}
