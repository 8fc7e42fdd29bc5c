using GlrSensitivity.Estimation;
using GlrSensitivity.Experiments;
using GlrSensitivity.Modeling;
using GlrSensitivity.Tests.Automatic;
using GlrSensitivity.Tests.Known;

namespace GlrSensitivity.Coverage;

/// <summary>One run on each of many models, listing every one that is wrong, refused or warned of.</summary>
internal static class SweepStudy
{
    /// <summary>With 16 replicates, a sound estimate is this many standard errors out once in 6,000 times.</summary>
    private const double Wrong = 5;

    public static void PrintSystems(int count, string only) => Sweep("Random systems", count, only, (seed, options) =>
    {
        KnownAnswer known = RandomSystem.Draw(seed);
        return (known, () => Judge(known, options));
    });

    public static void PrintModels(int count, string only) => Sweep("Random models", count, only, (seed, options) =>
    {
        var model = new AwkwardModel(seed);
        Outcome Run()
        {
            SensitivityReport report = new RiskSensitivityEstimator(options with { SampleSize = 1024 }).Estimate(model, [model.Measure]);
            return new(report, model.Disagreements(report), []);
        }

        return (model, Run);
    });

    public static void PrintSums(string only)
    {
        Markdown.Heading("Random sums", "At default settings: each relative standard error, and how many of them the estimate is from the truth.");
        Markdown.Table(["question", "value", "in the mean count", "in the claims' parameter"], CompoundSums.Short.Concat(CompoundSums.Long)
            .Where(known => known.Name.Contains(only)).Select(Row));

        static string[] Row(KnownAnswer known)
        {
            SensitivityRow row = known.Estimate(new())[0];
            return [known.Name, .. KnownAnswer.Entries(row).Zip(known.Distances(row), (entry, distance) => $"{Relative(entry):0e0}, {distance:F1}")];
        }
    }

    private static double Relative(Estimate entry) => entry.StandardError / Math.Abs(entry.Value);

    private static Outcome Judge(KnownAnswer known, EstimatorOptions options)
    {
        SensitivityReport report = known.Estimate(options);
        Estimate[] entries = KnownAnswer.Entries(report[0]);
        IEnumerable<string> misses = known.Distances(report[0]).Index().Where(entry => entry.Item > Wrong)
            .Select(entry => $"entry {entry.Index} is {entries[entry.Index]}, against {known.Truth[entry.Index]:G7}");
        return new(report, [.. misses], [Relative(entries[0]), Relative(entries[1])]);
    }

    /// <param name="title">Of the section.</param>
    /// <param name="count">The seeds are those below it.</param>
    /// <param name="only">Some of them, between commas; or empty for all.</param>
    /// <param name="draw">A seed's model, and how to judge it.</param>
    private static void Sweep(string title, int count, string only, Func<int, EstimatorOptions, (object Model, Func<Outcome> Run)> draw)
    {
        int[] seeds = [.. Enumerable.Range(0, count).Where(seed => only.Length == 0 || only.Split(',').Contains($"{seed}"))];
        Markdown.Heading(title, $"{seeds.Length:N0} models.");
        int started = 0;
        Outcome?[] outcomes = Repeats.Run(seeds.Length, new(), options =>
        {
            int seed = seeds[options.Seed];
            Console.Error.Write(Interlocked.Increment(ref started) is var done && done % 100 == 0 ? $"At model {done:N0}.\n" : "");
            (object model, Func<Outcome> run) = draw(seed, options with { Seed = seed });
            try
            {
                Outcome outcome = run();
                if (outcome.Misses.Count > 0 || outcome.Report.Warnings.Count > 0 || only.Length > 0)
                {
                    Console.Error.WriteLine($"{(outcome.Misses.Count > 0 ? "Wrong" : "Right")}: {model}\n{string.Join("; ", outcome.Misses)}\n{outcome.Report}\n");
                }

                return outcome;
            }
            catch (Exception refusal) when (refusal is ModelException or EstimationException)
            {
                Console.Error.WriteLine($"Refused: {model}\n{refusal.Message}\n");
                return null;
            }
        });

        Outcome[] answered = [.. outcomes.OfType<Outcome>()];
        Console.WriteLine($"Wrong: {answered.Count(one => one.Misses.Count > 0)}. Refused: {seeds.Length - answered.Length}. "
            + $"With a warning: {answered.Count(one => one.Report.Warnings.Count > 0)}. "
            + $"With an estimator refuted: {answered.Count(one => Cell.Result.Of(one.Report, []).Alarm)}.");
        foreach (int k in Enumerable.Range(0, answered.FirstOrDefault()?.Errors.Length ?? 0))
        {
            double[] errors = [.. answered.Select(one => one.Errors[k]).Order()];
            Console.WriteLine($"Relative standard error of entry {k}: median {errors[errors.Length / 2]:0.0e0}, largest {errors[^1]:0.0e0}.");
        }

        Console.WriteLine();
    }

    private sealed record Outcome(SensitivityReport Report, List<string> Misses, double[] Errors);
}
