using GlrSensitivity.Execution;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>Rewrites a traced model so that every method sees its jumps and ties alike. Ties may move by a hair.</summary>
internal static class Preparation
{
    /// <summary>The model to derive from, and what its user should know of it.</summary>
    public static (TracedModel Model, List<Finding> Warnings) Run(TracedModel model, Engine engine, long samples)
    {
        var warnings = new List<Finding>();
        void Warn(string[] parameters, Func<string[], Finding> warning) => warnings.AddRange(parameters.Length > 0 ? [warning(parameters)] : []);

        model = Poles.Expose(model, engine);
        Warn(Comparisons.TiedIn(model, engine), Finding.TiedComparison);
        (model, string[] tied) = Ties.Settle(model, engine, probes: (int)Math.Clamp(samples / 32, 256, 4096));
        Warn(tied, Finding.TiedBranches);
        (model, string[] parted) = Comparisons.Part(model, engine);
        Warn(parted, Finding.SharedBoundary);
        return (model, warnings);
    }
}
