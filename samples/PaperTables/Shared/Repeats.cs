using GlrSensitivity.Estimation;

namespace GlrSensitivity.Experiments;

/// <summary>Independent runs of one experiment.</summary>
internal static class Repeats
{
    /// <summary>Runs on the seeds from 0 up. Each run is small, so threads take whole runs.</summary>
    public static T[] Run<T>(int count, EstimatorOptions options, Func<EstimatorOptions, T> experiment)
    {
        var results = new T[count];
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
            results[seed] = experiment(options with { Seed = seed, MaxDegreeOfParallelism = 1 }));
        return results;
    }

    /// <summary>The share of the runs in which something held.</summary>
    public static double Rate<T>(this T[] runs, Func<T, bool> holds) => (double)runs.Count(holds) / runs.Length;

    public static bool Covers(this Estimate estimate, double truth) => estimate.Lower <= truth && truth <= estimate.Upper;
}
