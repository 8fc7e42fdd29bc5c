using GlrSensitivity.Graphs;
using GlrSensitivity.Modeling;

namespace GlrSensitivity.Methods;

/// <summary>The unbiased estimators that the automatic method considers, the most promising first. Any may yet be refused.</summary>
/// <param name="book">The model.</param>
/// <param name="measure">Where it will be sampled.</param>
/// <param name="threshold">The part of its range that matters.</param>
internal sealed class Candidates(RecipeBook book, SamplingMeasure measure, double threshold)
{
    private const int MostSingles = 4;
    private const int LargeNetwork = 40;
    private const int ManyChoices = 32;
    private const int MostGlrInputs = 12;

    /// <summary>Inputs with less than this share of the strongest one's influence barely move the output.</summary>
    private const double SlightShare = 0.1;

    /// <summary>An input that cuts a network on its own moves the output in more than this share of the samples.</summary>
    private const double MostSamples = 0.5;

    private readonly TracedModel model = book.Derivation.Model;
    private Influence? influence;
    private List<Node[]>? sets;
    private Candidate? direction;

    private Influence Influence => influence ??= new Influence(book.Derivation, measure, threshold);

    /// <param name="target">What is to be estimated.</param>
    /// <param name="found">Whether one is valid already, so that inputs which barely move the output need not be tried.</param>
    public IEnumerable<Candidate> For(Target target, Func<bool> found)
    {
        // A pathwise derivative needs no smoothing for these, and nothing can smooth an output that takes few values.
        if (target is Target.Excess or Target.Mean || !model.Y.Has(Traits.Varies))
        {
            yield return new Candidate.Pathwise();
        }

        if (!model.Y.Has(Traits.Random))
        {
            yield break;
        }

        // A short sum inside a large network is one path among many.
        if (book.HeavyTerms is { } heavy && (heavy.Count > LargeNetwork || !IsLargeNetwork()))
        {
            yield return new Candidate.LargestTerm();
        }

        if (target is Target.Cdf or Target.CdfLessOne && book.LayeredTerms is not null)
        {
            yield return new Candidate.FreeTerm();
        }

        if (book.Stopping is not null)
        {
            yield return new Candidate.Survival();
        }

        if (target != Target.Mean || !measure.IsPlain || Discontinuities.Find([model.Y], seams: false).Count > 0)
        {
            foreach (Candidate candidate in Smoothings(found))
            {
                yield return candidate;
            }
        }
    }

    /// <summary>For a small network, each smoothing again with GLR weights on its first activities.</summary>
    public IEnumerable<Candidate> Complements(IEnumerable<Candidate> valid)
    {
        bool suitsGlr = model.Theta.Length > 0 && model.Y.Has(Traits.Piecewise) && Cone.Coordinates(model.Y).Length <= MostGlrInputs;
        int[] first = suitsGlr ? Indices(new Cuts(model.Y).First()) : [];
        bool Spares(Candidate candidate) =>
            candidate is Candidate.Direction || (candidate is Candidate.Conditional cut && !first.Intersect(cut.Inputs).Any());

        return valid.Where(candidate => first.Length > 1 && Spares(candidate)).Select(candidate => new Candidate.Scored(candidate, first));
    }

    private static int[] Indices(Node[] set) => Array.ConvertAll(set, coordinate => coordinate.Index);

    private static Candidate.Conditional Integrating(Node[] set) => new(Indices(set));

    private IEnumerable<Candidate> Smoothings(Func<bool> found)
    {
        // Among many choices, an input under any of them either splits the event into too many cases or smooths little of it.
        List<Node> choices = Cone.Random(model.Y).FindAll(node => node.Op == Op.Select && node.A.Op != Op.Seam);
        HashSet<Node> chosen = choices.Count > ManyChoices ? [.. Cone.Coordinates(choices)] : [];

        // On a large network only its natural cuts give formulas that grow in proportion to it.
        bool isLarge = IsLargeNetwork();
        if (isLarge)
        {
            var cuts = new Cuts(model.Y);
            Node[][] natural = [cuts.Last([]), cuts.First()];
            foreach (Node[] set in natural.Where(set => !chosen.Overlaps(set) && (set.Length > 1 || (set.Length == 1 && Influence.Reach(set[0]) > MostSamples))))
            {
                yield return Integrating(set);
            }

            if (found())
            {
                yield break;
            }
        }

        if (chosen.Count > 0)
        {
            Node[] clear = [.. Cone.Moving(model.Y).Where(input => !chosen.Contains(input))];
            foreach (Node input in clear.Length > 1 ? clear.OrderByDescending(Influence.Of).Take(isLarge ? 1 : MostSingles) : clear)
            {
                yield return Integrating([input]);
            }

            yield break;
        }

        if (Influence.Direction is { Count: > 1 } unit)
        {
            yield return direction ??= new Candidate.Direction(unit);
        }

        // The input that the measure shifts furthest decides the rare event, even if the output is flat in it.
        IEnumerable<Node> shifted = measure.Components.OrderByDescending(component => component.Share).Take(1).SelectMany(component => component.Shifts)
            .OrderByDescending(shift => Math.Abs(shift.Mean)).Select(shift => model.Graph.Sources[shift.Input]);
        foreach (Node input in shifted.Where(input => model.InputOf(input) is { IsDiscrete: false }).Take(1).Where(input => Influence.Of(input) == 0))
        {
            yield return Integrating([input]);
        }

        double slight = SlightShare * Influence.Ranked.Select(Influence.Of).FirstOrDefault();
        sets ??= Sets();
        foreach (Node[] set in sets)
        {
            bool suffices = !isLarge || set.Sum(Influence.Reach) > MostSamples;
            if (suffices && (set.Sum(Influence.Of) >= slight || !found()))
            {
                yield return Integrating(set);
            }
        }
    }

    private bool IsLargeNetwork() =>
        model.Y.Has(Traits.Piecewise) && Cone.Random(model.Y).Count(node => node.Op is Op.Max or Op.Min) > LargeNetwork;

    private List<Node[]> Sets()
    {
        var cuts = new Cuts(model.Y);
        Node[] last = cuts.Last([]);
        Node[] second = cuts.Last([.. last]);
        Node[] third = cuts.Last([.. last, .. second]);

        // Where shared terms defeat the search for a cut, the input declared last usually has the least built on it.
        Node[] newest = last.Length > 0 ? last : [.. Influence.Ranked.OrderBy(coordinate => coordinate.Id).TakeLast(1)];
        IEnumerable<Node[]> singles = Influence.Ranked.Take(MostSingles).Select(coordinate => new[] { coordinate });
        Node[][] all = [cuts.Heaviest(Influence.Of), newest, cuts.First(), second, third, .. singles];
        return [.. all.Where(set => set.Length > 0).DistinctBy(Integrating)];
    }
}
