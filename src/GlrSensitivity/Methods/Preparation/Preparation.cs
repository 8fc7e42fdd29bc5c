using GlrSensitivity.Execution;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>Rewrites a traced model so that every method sees its jumps and ties alike. Ties may move by a hair.</summary>
internal static class Preparation
{
    /// <summary>The model to derive from, and what its user should know of it.</summary>
    public static (TracedModel Model, List<string> Warnings) Run(TracedModel model, Engine engine, long samples)
    {
        var warnings = new List<string>();
        void Warn(string[] parameters, Func<string, string> warning)
        {
            if (parameters.Length > 0)
            {
                warnings.Add(warning(Text.Names(parameters)));
            }
        }

        model = Poles.Expose(model, engine);
        Warn(Comparisons.TiedIn(model, engine), names =>
            $"A comparison is an exact tie in some samples, and {names} would break it, so the result jumps there and has "
            + "no derivative. The one reported holds on the side where the tie stands. Move the parameter off the tie, "
            + "such as from 3 to 2.5.");

        (model, string[] tied) = Ties.Settle(model, engine, probes: (int)Math.Clamp(samples / 32, 256, 4096));
        Warn(tied, names =>
            $"Two branches tie exactly in some samples, and {names} would break the tie, so the result may have a kink "
            + "here. The gradient is the one found just beside it, at slightly larger parameters.");

        (model, string[] parted) = Comparisons.Part(model, engine);
        Warn(parted, names =>
            $"Two conditions share a boundary, and {names} would part them, so the result may have a kink here. "
            + "The gradient is one found just beside it. Move a parameter a little to choose the side.");

        return (model, warnings);
    }
}
