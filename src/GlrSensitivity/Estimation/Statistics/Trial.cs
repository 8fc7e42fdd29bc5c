using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>A model on a sample: the main run, the pilot, or one batch.</summary>
/// <param name="derivation">The model.</param>
/// <param name="sample">The points.</param>
/// <param name="starts">The best quantile known for each level, shared by all the trials of a study.</param>
internal sealed class Trial(Derivation derivation, Sample sample, Dictionary<double, Trial.Start> starts) : IDisposable
{
    public const int FewestTailSamples = 20;

    private readonly Dictionary<long, Selection.Found> ranked = [];
    private Sample? view;

    public Derivation Derivation => derivation;

    public TracedModel Model => derivation.Model;

    public Sample Sample => sample;

    public Dictionary<double, Trial.Start> Starts => starts;

    public long Count => sample.Layout.Total;

    /// <summary>Whether small corrections may be left out, as on the pilot of a costly model.</summary>
    public bool IsRough { get; init; }

    public bool HasErrors => sample.Layout.Groups > 1;

    /// <summary>⌈level · count⌉, where a product that is whole but for rounding, as 0.07 · 100 is, counts as whole.</summary>
    public static long Rank(double level, long count) => Math.Clamp((long)Math.Ceiling(level * count * (1 - 4e-16)), 1, count);

    public static double Tail(double level) => Math.Min(level, 1 - level);

    public Trial On(Sample other, bool rough = false) => new(derivation, other, starts) { IsRough = rough };

    public Selection.Found[] OrderStatistics(IEnumerable<double> levels)
    {
        long[] ranks = [.. levels.Select(level => Rank(level, Count))];
        long[] missing = [.. ranks.Distinct().Where(rank => !ranked.ContainsKey(rank))];
        if (missing.Length > 0)
        {
            Selection.Found[] found = Selection.Of(sample, Model.Y, missing, () => derivation.Survey.Values)
                ?? throw Diagnosis.NotFinite(Model, sample);
            for (int k = 0; k < missing.Length; k++)
            {
                ranked[missing[k]] = found[k];
            }
        }

        return Array.ConvertAll(ranks, rank => ranked[rank]);
    }

    /// <summary>The points as a recipe reads them. It replaces the view given out before.</summary>
    public Sample ViewFor(Recipe recipe, Formulas formulas)
    {
        view?.Dispose();
        view = null;
        if (!recipe.PacksDimensions)
        {
            return sample;
        }

        // Formulas that read no coordinate are the same at every point, so one will do.
        Node[] used = Cone.Coordinates(formulas.All);
        view = used.Length > 0
            ? sample.Packed(used)
            : sample.With(sample.Layout with { Replicates = 1, Size = 1, Sections = 1 }, sample.Engine.Local);
        return view;
    }

    public void Dispose()
    {
        view?.Dispose();
        sample.Dispose();
    }

    /// <summary>A quantile found earlier, and its error as a probability.</summary>
    public readonly record struct Start(double Y, double Error);
}
