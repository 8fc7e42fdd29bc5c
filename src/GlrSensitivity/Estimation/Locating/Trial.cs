using GlrSensitivity.Execution;
using GlrSensitivity.Graphs;
using GlrSensitivity.Methods;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Estimation;

/// <summary>
/// A model on a sample under a measure: the main run, the pilot, or one batch. Every mean and rank goes through it, and so
/// carries the measure's weights.
/// </summary>
/// <param name="derivation">The model.</param>
/// <param name="sample">The points.</param>
/// <param name="survey">The measure, and rough quantiles.</param>
/// <param name="starts">The best quantile known for each level, shared by all the trials of a call.</param>
internal sealed class Trial(Derivation derivation, Sample sample, TailSurvey survey, Dictionary<double, Trial.Start> starts) : IDisposable
{
    public const int FewestTailSamples = 20;

    /// <summary>Under a measure that is made for a tail, about one sample in this many does the work of one in that tail.</summary>
    private const double SamplesPerHit = 10;

    private const int MostGuides = 512;

    private readonly Dictionary<double, Selection.Found> ranked = [];
    private Node[]? ranks;
    private (Node[] Coordinates, double Dither, Sample Sample)? view;

    public Derivation Derivation => derivation;

    public TracedModel Model => derivation.Model;

    public Sample Sample => sample;

    public TailSurvey Survey => survey;

    public Dictionary<double, Trial.Start> Starts => starts;

    public long Count => sample.Layout.Total;

    /// <summary>Whether small corrections may be left out, as on the pilot of a costly model.</summary>
    public bool IsRough { get; init; }

    /// <summary>Whether it serves the automatic method, rather than one of the papers' as they give it.</summary>
    public bool IsAutomatic { get; init; }

    /// <summary>The form of the CDF that keeps this trial's tail precise.</summary>
    public Target Cdf { get; init; } = Target.Cdf;

    /// <summary>What that form lacks of the CDF.</summary>
    public double Anchor => Cdf == Target.Cdf ? 0 : 1;

    public bool HasErrors => sample.Layout.Groups > 1;

    /// <summary>Whether its scrambles may all agree on a wrong count.</summary>
    public bool MayAgree => HasErrors && !sample.Points.IsIndependent && sample.Layout.Dither == 0;

    /// <summary>The output at the measure's samples.</summary>
    public Node Output => field ??= survey.Measure.IsPlain ? Model.Y : Reweighting.MoveOutputs([Model.Y], derivation.Survey.Quantile(0.5))[0];

    public Node Weight => Reweighting.Weight;

    private Reweighting Reweighting => derivation.Under(survey.Measure);

    /// <summary>⌈level · count⌉, where a product that is whole but for rounding, as 0.07 · 100 is, counts as whole.</summary>
    public static long Rank(double level, long count) => Math.Clamp((long)Math.Ceiling(level * count * (1 - 4e-16)), 1, count);

    public static double Tail(double level) => Math.Min(level, 1 - level);

    /// <summary>The value of that form of the CDF at a quantile.</summary>
    public double Aim(double level) => level - Anchor;

    /// <summary>The probability that one sample stands for at a level.</summary>
    public double Grain(double level) =>
        Math.Min(1 / survey.Measure.UnshiftedShare, survey.Serves(level) ? SamplesPerHit * Tail(level) : double.PositiveInfinity) / Count;

    /// <summary>How many samples a level's tail is worth.</summary>
    public double TailSamples(double level) => Tail(level) / Grain(level);

    public Trial On(Sample other) => new(derivation, other, survey, starts) { IsAutomatic = IsAutomatic, Cdf = Cdf };

    public Formulas Formulas(Recipe recipe, Target target) => recipe.For(target, survey.Measure);

    /// <summary>Expressions of the model, turned into ones that have the same means on these points.</summary>
    public Node[] Weigh(params IReadOnlyList<Node> nodes) => Reweighting.Weigh(nodes);

    public Means Run(Means.Query query, Sample points, double[] rows) => query.Run(points, rows, y => NotFinite(y));

    /// <summary>Keeps the columns that ranks need, and with them those of some formulas if all fit, so that one pass serves both.</summary>
    public void Keep(IEnumerable<Node> formulas)
    {
        ranks ??= [Output, Weight, .. Reweighting.Move([Model.Y])];
        sample.Keep([.. ranks, .. formulas]);
        sample.Keep(ranks);
    }

    /// <summary>The smallest value with at least each level of the weight at or below it.</summary>
    public Selection.Found[] OrderStatistics(IEnumerable<double> levels)
    {
        double[] wanted = [.. levels], missing = [.. wanted.Distinct().Where(level => !ranked.ContainsKey(level))];
        foreach (IGrouping<bool, double> side in missing.GroupBy(level => !survey.Measure.IsPlain && level > 0.5))
        {
            Selection.Found[] found = Select([.. side], fromTop: side.Key) ?? throw NotFinite(null);
            foreach ((double level, Selection.Found one) in side.Zip(found))
            {
                ranked[level] = one;
            }
        }

        return Array.ConvertAll(wanted, level => ranked[level]);
    }

    /// <summary>The points as a recipe reads them. It replaces the view given out before, unless they are the same.</summary>
    public Sample ViewFor(Recipe recipe, Formulas formulas)
    {
        double dither = sample.Layout.Dither > 0 && Means.HasSteps(formulas.All) ? sample.Layout.Dither : 0;

        // Where only the choice of a component steps, all the points meet that step.
        bool onlyChoiceSteps = recipe.PacksDimensions && !survey.Measure.IsPlain && !Cone.Random(formulas.All).Exists(node => node.Rules.Continuity.Jumps);
        dither /= onlyChoiceSteps ? Dither.InMixture : 1;
        if (!recipe.PacksDimensions && dither == sample.Layout.Dither)
        {
            return sample;
        }

        // The coordinates that a method adds, such as the one that chooses a component, matter most.
        Node[] used = [.. Cone.Coordinates(formulas.All).OrderBy(u => u.Op == Op.Data || Model.InputOf(u) is not null)];
        if (view is not { } last || last.Dither != dither || !last.Coordinates.SequenceEqual(used))
        {
            // Formulas that read no coordinate are the same at every point, so one will do.
            view?.Sample.Dispose();
            view = (used, dither, used.Length > 0
                ? sample.Packed(used).With(sample.Layout with { Dither = dither })
                : sample.With(sample.Layout with { Replicates = 1, Size = 1, Sections = 1 }, sample.Engine.Local));
        }

        return view.Value.Sample;
    }

    public void Dispose()
    {
        view?.Sample.Dispose();
        view = null;
        sample.Dispose();
    }

    private Exception NotFinite(double? y) => Diagnosis.NotFinite(Model, sample, y, Reweighting);

    /// <summary>Weights are added up from the nearer end, where they are precise.</summary>
    private Selection.Found[]? Select(double[] levels, bool fromTop)
    {
        if (survey.Measure.IsPlain)
        {
            return Selection.Of(sample, Output, Array.ConvertAll(levels, level => Rank(level, Count)), () => derivation.Survey.Values);
        }

        Keep([]);
        double sign = fromTop ? -1 : 1;
        double[] masses = Array.ConvertAll(levels, level => fromTop ? Math.BitIncrement((1 - level) * Count) : level * Count);
        double[] seen = [.. survey.Values.Order()];
        double[] guide = [.. seen.Where((_, k) => k % ((seen.Length / MostGuides) + 1) == 0).Append(seen[^1]).Select(value => sign * value)];
        return HistogramSelection.Of(sample, sign * Output, Weight, masses, guide)
            ?.Select(found => found with { Value = (sign * found.Value) + 0.0 }).ToArray();
    }

    /// <summary>A quantile found earlier, and its error as a probability.</summary>
    public readonly record struct Start(double Y, double Error);
}
